"""What tells two makams apart, in words, from the theory table."""

from seyir.dsp.languages import phrases
from seyir.dsp.tuning.makams import MAKAMS, Makam
from seyir.dsp.tuning.perdes import perde_name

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
    words, one, two = phrases("contrast", language), MAKAMS[a], MAKAMS[b]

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
