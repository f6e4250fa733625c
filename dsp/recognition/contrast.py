"""What tells two makams apart, in words, from the theory table."""

from seyir.dsp.tuning.makams import MAKAMS, Makam
from seyir.dsp.tuning.perdes import perde_name

_WORDS = {
    "en": {
        "instead": "{makam} has {perde} where {other} has {other_perde}",
        "lacks": "{makam} uses {perde}, which {other} seldom does",
        "guclu": "{makam} dwells on {perde}, {other} on {other_perde}",
        "karar": "{makam} ends on {perde}, {other} on {other_perde}",
        "favours": "{makam} makes more of {perde}, {other} of {other_perde}",
        "higher": "{makam} spends more time in the upper register than {other}",
        "ascending": "{makam} rises from its karar",
        "descending": "{makam} starts high and descends",
        "both": "{makam} starts in the middle, around its güçlü",
        "same": "{makam} and {other} share their scale and seyir; only their phrases differ",
    },
    "tr": {
        "instead": "{makam} {perde} perdesini, {other} ise {other_perde} perdesini kullanır",
        "lacks": "{makam} {perde} perdesini kullanır, {other} pek kullanmaz",
        "guclu": "{makam} {perde} perdesinde, {other} ise {other_perde} perdesinde durur",
        "karar": "{makam} {perde} perdesinde, {other} ise {other_perde} perdesinde karar verir",
        "favours": "{makam} {perde} perdesine, {other} ise {other_perde} perdesine ağırlık verir",
        "higher": "{makam} tizlerde daha çok gezinir, {other} daha pestte kalır",
        "ascending": "{makam} karardan yükselir",
        "descending": "{makam} tizden başlayıp iner",
        "both": "{makam} ortadan, güçlü civarından başlar",
        "same": "{makam} ile {other} dizide ve seyirde ortaktır; yalnız ezgi kalıpları ayrılır",
    },
}
_NEIGHBOUR_COMMAS = 5
# Pairs that the table cannot part, with the shared degree that each of the two prefers.
_FAVOURITES = {
    ("neva", "beyati"): (39, 35),
    ("hicaz", "hicaz_humayun"): (39, 35),
    ("muhayyer", "tahir"): (31, 22),
}


def contrast(a: str, b: str, language: str) -> str:
    """A sentence on the two plainest differences. Empty if the table lacks either makam."""
    if a not in MAKAMS or b not in MAKAMS:
        return ""
    words, one, two = _WORDS[language], MAKAMS[a], MAKAMS[b]

    def say(key: str, makam: Makam, other: Makam, commas: int = 0, other_commas: int = 0) -> str:
        return words[key].format(
            makam=makam.name,
            other=other.name,
            perde=_perde(makam, commas),
            other_perde=_perde(other, other_commas),
        )

    only_one, only_two = _own_degrees(one, two), _own_degrees(two, one)
    swaps = [(x, y) for x in only_one for y in only_two if abs(x - y) <= _NEIGHBOUR_COMMAS]
    clauses = []
    if swaps:
        clauses.append(say("instead", one, two, *swaps[0]))
    if one.seyir != two.seyir:
        clauses.append(f"{say(one.seyir, one, two)}, {say(two.seyir, two, one)}")
    if one.karar_commas != two.karar_commas:
        clauses.append(say("karar", one, two))
    elif one.guclu_commas != two.guclu_commas:
        clauses.append(say("guclu", one, two, one.guclu_commas, two.guclu_commas))
    for makam, other in ((one, two), (two, one)):
        if favourites := _FAVOURITES.get((makam.slug, other.slug)):
            clauses.append(say("favours", makam, other, *favourites))
    if not swaps and (only_one or only_two):
        richer, plainer = (one, two) if only_one else (two, one)
        clauses.append(say("lacks", richer, plainer, (only_one or only_two)[0]))
    if not clauses and one.centre_commas != two.centre_commas:
        lower, higher = sorted((one, two), key=lambda makam: makam.centre_commas)
        clauses.append(say("higher", higher, lower))
    return "; ".join(clauses[:2] or [say("same", one, two)]) + "."


def _own_degrees(makam: Makam, other: Makam) -> list[int]:
    return [degree for degree in makam.degrees_commas if degree not in other.degrees_commas]


def _perde(makam: Makam, commas: int) -> str:
    return perde_name(makam.karar_commas + commas).replace("I", "ı").lower()
