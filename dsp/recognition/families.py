"""Which makams share a karar and a scale, so that only their seyir tells them apart."""

from functools import cache

from seyir.dsp.recognition.guess import Candidate
from seyir.dsp.tuning.commas import OCTAVE_COMMAS, commas_between, wrap_octave
from seyir.dsp.tuning.makams import MAKAMS

SAME_KARAR_COMMAS = 1.5

_FOURTH_COMMAS = 22


def same_karar(one: Candidate, other: Candidate) -> bool:
    """Whether they stand on one pitch, in any octave."""
    return abs(wrap_octave(commas_between(one.tonic_hz, other.tonic_hz))) < SAME_KARAR_COMMAS


@cache
def same_names(one: str, other: str) -> bool:
    """Whether on one karar they give each pitch the same perde, but for the octave."""
    if one not in MAKAMS or other not in MAKAMS:
        return one == other
    return (MAKAMS[one].karar_commas - MAKAMS[other].karar_commas) % OCTAVE_COMMAS == 0


@cache
def same_family(one: str, other: str) -> bool:
    """Whether they have the same names, the same tetrachord on the karar, and nearly one scale."""
    if one == other or not same_names(one, other):
        return one == other
    first, second = MAKAMS[one].degrees_commas, MAKAMS[other].degrees_commas
    unshared = [
        degree
        for own, theirs in ((first, second), (second, first))
        for degree in own
        if all(abs(degree - their) > 1 for their in theirs)
    ]
    return len(unshared) <= 1 and all(degree > _FOURTH_COMMAS for degree in unshared)
