"""What tells two makams apart, in words, from the theory table."""

from collections.abc import Iterator

from seyir.dsp.languages import phrases
from seyir.dsp.tuning.commas import OCTAVE_COMMAS
from seyir.dsp.tuning.makams import MAKAMS, Makam
from seyir.dsp.tuning.perdes import perde_name

_NEIGHBOUR_COMMAS = 5
# A perde is one makam's own when it fills this much of its scores' time, and this many times
# more than of the other's, where it is no degree.
_OWN_PERCENT = 4
_OWN_RATIO = 4
_HEARD_STEP_COMMAS = 3
_HEARD_REGISTER_COMMAS = 5
_ORDINALS = ("second", "third", "fourth", "fifth", "sixth", "seventh")
# Pairs that the table cannot part, with the shared degree that each of the two prefers.
_FAVOURITES = {
    ("neva", "beyati"): (39, 35),
    ("hicaz", "hicaz_humayun"): (39, 35),
    ("muhayyer", "tahir"): (31, 22),
}


def contrast(a: str, b: str, language: str) -> str:
    """A sentence on the two plainest differences, or none if the table knows of none."""
    if a not in MAKAMS or b not in MAKAMS:
        return ""
    clauses = list(_differences(MAKAMS[a], MAKAMS[b], language))
    return "; ".join(clauses[:2]) + "." if clauses else ""


def _differences(one: Makam, two: Makam, language: str) -> Iterator[str]:
    words = phrases("contrast", language)

    def say(key: str, makam: Makam, other: Makam, commas: int = 0, other_commas: int = 0) -> str:
        return words[key].format(
            makam=makam.name,
            other=other.name,
            perde=_perde(makam, commas),
            other_perde=_perde(other, other_commas),
        )

    same_karar = one.karar_commas == two.karar_commas
    if not same_karar:
        yield say("karar", one, two)
    if one.few_scores or two.few_scores:
        return
    only_one, only_two = _own_degrees(one, two), _own_degrees(two, one)
    swaps = [(x, y) for x in only_one for y in only_two if abs(x - y) <= _NEIGHBOUR_COMMAS]
    if same_karar and swaps:
        yield say("instead", one, two, *max(swaps, key=lambda swap: _weight(one, two, *swap)))
    elif not same_karar:
        # On two karars the perdes' names mislead: what is heard is the distance from the karar.
        steps = zip(_ORDINALS, one.ascending_commas[1:], two.ascending_commas[1:], strict=False)
        for ordinal, x, y in steps:
            if abs(x - y) >= _HEARD_STEP_COMMAS and (x in only_one or y in only_two):
                yield words["step"].format(
                    degree=words[ordinal], makam=one.name, other=two.name, commas=x, other_commas=y
                )
                break
    if one.seyir and two.seyir and one.seyir != two.seyir:
        yield f"{say(one.seyir, one, two)}, {say(two.seyir, two, one)}"
    if same_karar:
        if one.guclu_commas and two.guclu_commas and one.guclu_commas != two.guclu_commas:
            yield say("guclu", one, two, one.guclu_commas, two.guclu_commas)
        for makam, other, own in ((one, two, only_one), (two, one, only_two)):
            if favourites := _FAVOURITES.get((makam.slug, other.slug)):
                yield say("favours", makam, other, *favourites)
            elif own and not swaps:
                yield say("lacks", makam, other, own[0])
        if abs(one.centre_commas - two.centre_commas) >= _HEARD_REGISTER_COMMAS:
            lower, higher = sorted((one, two), key=lambda makam: makam.centre_commas)
            yield say("higher", higher, lower)


def _weight(one: Makam, two: Makam, degree: int, other_degree: int) -> int:
    """How plainly a swap of two perdes is heard: by its size, and by how much both are used."""
    percent = min(dict(one.shares)[degree], dict(two.shares)[other_degree])
    return min(abs(degree - other_degree), _HEARD_STEP_COMMAS) * percent


def _own_degrees(makam: Makam, other: Makam) -> list[int]:
    others = dict(other.shares)
    scales = {d % OCTAVE_COMMAS for d in (*other.ascending_commas, *other.descending_commas)}
    return [
        degree
        for degree, percent in makam.shares
        if percent >= max(_OWN_PERCENT, _OWN_RATIO * others.get(degree, 0))
        and degree not in (*other.degrees_commas, *scales)
    ]


def _perde(makam: Makam, commas: int) -> str:
    return perde_name(makam.karar_commas + commas).replace("I", "ı").lower()
