"""What is most worth fixing.

The limits on wander and scatter are about what one well-used degree in ten exceeds in the
masters' recordings.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from seyir.dsp.practice.contour import weighted_median
from seyir.dsp.practice.degrees import HELD_S, Degree, heights
from seyir.dsp.practice.notes import Approach, Note

Kind = Literal[
    "sharp", "flat", "all sharp", "all flat", "outside", "rising", "falling", "scatter", "unsteady"
]

MOST_FIXES = 3
_UNSTEADY_COMMAS = 0.8
_SCATTER_COMMAS = 1.05

_APPROACHES_APART_COMMAS = 1.2
_FEWEST_NOTES = 3
_FEWEST_DEGREES = 4
_LEAST_SHARE = 0.02


@dataclass(frozen=True)
class Fix:
    """`amount_commas` is the size of the fault, and `example` a note in which to hear it.

    The amount is signed, from the middle of the band, where the fault is one of pitch.
    """

    kind: Kind
    degree: Degree
    amount_commas: float
    example: Note


def choose_fixes(degrees: Sequence[Degree], karar_hz: float) -> tuple[Fix, ...]:
    """The worst few faults, one for a degree, weighed by their size and by how much they sound."""
    used = [degree for degree in degrees if degree.share >= _LEAST_SHARE]
    common = _common_offset(used, karar_hz)
    ranked = []
    for degree in used:
        faults = list(_faults(degree, karar_hz, common.amount_commas if common else 0.0))
        if faults:
            size, fix = max(faults, key=lambda fault: fault[0])
            ranked.append((size * math.sqrt(degree.share), fix))
    ranked.sort(key=lambda fault: -fault[0])
    fixes = [common] if common else []
    return (*fixes, *(fix for _, fix in ranked))[:MOST_FIXES]


def _common_offset(degrees: Sequence[Degree], karar_hz: float) -> Fix | None:
    """Where nearly every degree is off the same way, the fault is the karar's."""
    for verdict in ("sharp", "flat"):
        off = [degree for degree in degrees if degree.verdict == verdict]
        if len(off) >= max(_FEWEST_DEGREES, 0.75 * len(degrees)):
            offsets = np.array([degree.offset_commas for degree in off])
            amount = weighted_median(offsets, np.array([degree.time_s for degree in off]))
            degree = max(off, key=lambda degree: degree.time_s)
            kind: Kind = "all sharp" if amount > 0 else "all flat"
            return Fix(kind, degree, amount, _near(degree.notes, degree.played_commas, karar_hz))
    return None


def _faults(degree: Degree, karar_hz: float, common_commas: float) -> Iterator[tuple[float, Fix]]:
    """Each fault of a degree with its size, on a scale on which a comma out of tune is 1."""
    band, notes, offset = degree.band, degree.notes, degree.offset_commas
    typical = _near(notes, degree.played_commas, karar_hz)
    if not degree.in_scale and not band.measured:
        if degree.well_used:
            yield 1.0, Fix("outside", degree, offset, typical)
        return
    if (
        degree.verdict != "in tune"
        and band.verdict(degree.played_commas - common_commas) != "in tune"
    ):
        yield abs(offset), Fix(degree.verdict, degree, offset, typical)
    held = [note for note in notes if note.duration_s >= HELD_S]
    if held and degree.steadiness_commas > _UNSTEADY_COMMAS:
        worst = max(held, key=lambda note: note.spread_commas)
        yield (
            0.7 * degree.steadiness_commas,
            Fix("unsteady", degree, degree.steadiness_commas, worst),
        )
    if one_way := _one_way(degree, karar_hz):
        yield 0.6 * abs(one_way.amount_commas), one_way
    elif degree.scatter_commas > _SCATTER_COMMAS and len(notes) >= _FEWEST_NOTES:
        commas, durations_s = heights(notes, karar_hz)
        worst = notes[int(np.argmax(np.abs(commas - degree.played_commas) * durations_s))]
        yield 0.6 * degree.scatter_commas, Fix("scatter", degree, degree.scatter_commas, worst)


def _one_way(degree: Degree, karar_hz: float) -> Fix | None:
    """A degree that is missed from one side only."""
    rising, falling = degree.rising_commas, degree.falling_commas
    if rising is None or falling is None or abs(rising - falling) < _APPROACHES_APART_COMMAS:
        return None
    centre = degree.band.centre_commas
    approach: Approach = "rising" if abs(rising - centre) > abs(falling - centre) else "falling"
    played = rising if approach == "rising" else falling
    notes = [note for note in degree.notes if note.approach == approach]
    if len(notes) < _FEWEST_NOTES or degree.band.verdict(played) == "in tune" or not approach:
        return None
    return Fix(approach, degree, played - centre, _near(notes, played, karar_hz))


def _near(notes: Sequence[Note], commas: float, karar_hz: float) -> Note:
    """A long note that lies near `commas`."""
    pitches, durations_s = heights(notes, karar_hz)
    return notes[int(np.argmax(durations_s / (0.1 + (pitches - commas) ** 2)))]
