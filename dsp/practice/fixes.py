"""What is most worth fixing.

A fault is named only where enough held notes show it, and where it is larger than masters' own
departures. The limits were chosen on a quarter of the masters' recordings, so that about one in
ten gets any fix; `benchmarks/intonation.py` checks them on the others.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from seyir.dsp.frames import Floats
from seyir.dsp.practice.contour import weighted_median
from seyir.dsp.practice.degrees import HELD_S, Degree, heights
from seyir.dsp.practice.notes import Approach, Note
from seyir.dsp.tuning.commas import OCTAVE_COMMAS
from seyir.dsp.tuning.grid import Grid, Step

Kind = Literal[
    "sharp", "flat", "all sharp", "all flat", "outside", "rising", "falling", "scatter", "unsteady"
]

MOST_FIXES = 3

_OFF: dict[str, Kind] = {"sharp": "sharp", "flat": "flat"}
_FEWEST_NOTES = 4
_ENOUGH_S = 1.5  # in two long notes, as in a scale sung up and down
_LEAST_SHARE = 0.02

_PITCH_COMMAS = 1.0
_UNMEASURED_COMMAS = 2.2  # masters play some mobile perdes two commas from where they are written
_STANDARD_ERRORS = 1.0
_PILLARS_COMMAS = (0, 22, 31)  # the karar, fourth and fifth, which no style bends
_FEWEST_DEGREES = 4
_NEIGHBOUR_COMMAS = 5
_APPROACHES_APART_COMMAS = 1.2
_SCATTER_COMMAS = 1.25
_SCATTER_NOTES, _SCATTER_NOTE_S = 5, 0.35
_UNSTEADY_COMMAS = 0.75
_UNSTEADY_NOTE_S, _UNSTEADY_S = 1.5, 6.0
_OUTSIDE_SHARE = 0.1


@dataclass(frozen=True)
class Fix:
    """A fault of a degree, its size, and an `example` note in which to hear it.

    `amount_commas` is signed, from the middle of the band, where the fault is one of pitch.
    """

    kind: Kind
    degree: Degree
    amount_commas: float
    example: Note


@dataclass(frozen=True)
class _HeldNotes:
    """The held notes of some degrees, each with its commas above the middle of its band."""

    notes: list[Note]
    offsets: Floats
    durations_s: Floats

    @classmethod
    def of(cls, degrees: Iterable[Degree], karar_hz: float) -> "_HeldNotes":
        pairs = [(n, d) for d in degrees for n in d.notes if n.duration_s >= HELD_S]
        notes = [note for note, _ in pairs]
        commas, durations_s = heights(notes, karar_hz)
        return cls(notes, commas - [degree.band.centre_commas for _, degree in pairs], durations_s)

    def where(self, wanted: Iterable[bool]) -> "_HeldNotes":
        at = np.flatnonzero(list(wanted))
        return _HeldNotes([self.notes[i] for i in at], self.offsets[at], self.durations_s[at])

    @property
    def enough(self) -> bool:
        count = len(self.notes)
        return count >= _FEWEST_NOTES or (count >= 2 and self.durations_s.sum() >= _ENOUGH_S)

    @property
    def centre(self) -> float:
        return weighted_median(self.offsets, self.durations_s)

    @property
    def scatter(self) -> float:
        return math.sqrt(np.average((self.offsets - self.centre) ** 2, weights=self._weights))

    @property
    def _weights(self) -> Floats:
        """However long, a note is one attempt at its pitch."""
        return np.minimum(self.durations_s, 1.0)

    def surely_beyond(self, limit_commas: float, common_commas: float = 0.0) -> bool:
        """Whether they miss both their band and their place in a scale that is off as a whole."""
        if not self.enough:
            return False
        weights, centre = self._weights, self.centre
        error = self.scatter * math.sqrt(weights @ weights) / float(weights.sum())
        size = min(abs(centre), (centre - common_commas) * math.copysign(1, centre))
        return size - _STANDARD_ERRORS * error > limit_commas

    @property
    def typical(self) -> Note:
        """A long note near the centre."""
        fitness = self.durations_s / (0.1 + (self.offsets - self.centre) ** 2)
        return self.notes[int(np.argmax(fitness))]


def can_advise(degrees: Sequence[Degree], grid: Grid) -> bool:
    """Whether any degree was held often enough for a fault in it to be named."""
    return any(_HeldNotes.of([degree], grid.karar_hz).enough for degree in degrees)


def choose_fixes(
    degrees: Sequence[Degree], grid: Grid, *, theory_only: bool = False
) -> tuple[Fix, ...]:
    """The worst few faults, one for a perde, weighed by their size and by how much they sound."""
    by_class: dict[float, list[Degree]] = {}
    for degree in degrees:
        by_class.setdefault(_pitch_class(degree), []).append(degree)
    perdes = [group for group in by_class.values() if _share(group) >= _LEAST_SHARE]
    ranked = []
    for octaves in perdes:
        others = [d for group in perdes if group is not octaves for d in group if d.in_scale]
        faults = _faults(octaves, grid, _common_commas(others), theory_only)
        if worst := max(faults, key=lambda fault: fault[0], default=None):
            ranked.append((worst[0] * math.sqrt(_share(octaves)), worst[1]))
    fixes = [fix for _, fix in sorted(ranked, key=lambda fault: -fault[0])]
    causes = sorted(fixes, key=lambda fix: fix.degree.in_tune_s / fix.degree.held_s)
    spilt = [f for at, f in enumerate(causes) if any(_spills_into(g, f) for g in causes[:at])]
    fixes = [fix for fix in fixes if fix not in spilt]
    common = _common_fault([d for group in perdes for d in group if d.in_scale], grid.karar_hz)
    return (*([common] if common else []), *fixes)[:MOST_FIXES]


def meant_step(degree: Degree, grid: Grid) -> Step:
    """The step of the scale that a degree stands for: itself, unless it lies outside."""
    commas = degree.written_commas if degree.in_scale else degree.played_commas
    return min((step for step in grid.steps if step.in_scale), key=lambda step: step.cost(commas))


def _pitch_class(degree: Degree) -> float:
    return round(degree.written_commas, 3) % OCTAVE_COMMAS


def _share(degrees: Iterable[Degree]) -> float:
    return sum(degree.share for degree in degrees)


def _common_commas(degrees: Sequence[Degree]) -> float:
    """How far these degrees are off as a whole, where there are enough of them to tell."""
    if len(degrees) < _FEWEST_DEGREES - 1:
        return 0.0
    offsets = np.array([degree.offset_commas for degree in degrees])
    return weighted_median(offsets, np.array([degree.time_s for degree in degrees]))


def _common_fault(degrees: Sequence[Degree], karar_hz: float) -> Fix | None:
    """Where nearly every degree is off the same way, the fault is the karar's."""
    amount = _common_commas(degrees)
    off = [degree for degree in degrees if degree.verdict == ("sharp" if amount > 0 else "flat")]
    held = _HeldNotes.of(off, karar_hz)
    if len(off) < _FEWEST_DEGREES or _share(off) < 0.75 * _share(degrees):
        return None
    if not held.surely_beyond(_PITCH_COMMAS):
        return None
    degree = next(degree for degree in off if held.typical in degree.notes)
    return Fix("all sharp" if amount > 0 else "all flat", degree, amount, held.typical)


def _spills_into(cause: Fix, fix: Fix) -> bool:
    """Whether `fix` is only the furthest notes of `cause`, counted with the next perde.

    Of two such neighbours, the one that still has notes in its own place is not the cause.
    """
    step = (fix.degree.written_commas - cause.degree.written_commas) % OCTAVE_COMMAS
    near = {("sharp", "flat"): step, ("flat", "sharp"): OCTAVE_COMMAS - step}
    return near.get((cause.kind, fix.kind), math.inf) <= _NEIGHBOUR_COMMAS


def _faults(
    octaves: Sequence[Degree], grid: Grid, common_commas: float, theory_only: bool
) -> Iterator[tuple[float, Fix]]:
    """Each fault of a perde with its size, on a scale on which a comma out of tune is 1."""
    main = max(octaves, key=lambda degree: degree.time_s)
    everywhere, held = (_HeldNotes.of(some, grid.karar_hz) for some in (octaves, [main]))
    if not held.notes:
        return
    if not main.in_scale:
        customary = any(degree.band.measured for degree in octaves)
        if everywhere.enough and not customary and _share(octaves) >= _OUTSIDE_SHARE:
            yield 1.0, Fix("outside", main, main.offset_commas, held.typical)
        return
    mobile = bool(grid.makam) and _pitch_class(main) not in _PILLARS_COMMAS
    unmeasured = mobile and not (main.band.measured or theory_only)
    limit = _UNMEASURED_COMMAS if unmeasured else _PITCH_COMMAS
    off_everywhere = everywhere.surely_beyond(limit, common_commas)
    for degree in octaves:
        own, verdict = _HeldNotes.of([degree], grid.karar_hz), degree.verdict
        if own.notes and verdict in _OFF:
            shared = off_everywhere and everywhere.centre * degree.offset_commas > 0
            alone = degree.share >= _LEAST_SHARE and own.surely_beyond(limit, common_commas)
            if shared or alone:
                size = abs(degree.offset_commas) * math.sqrt(degree.share / main.share)
                yield size, Fix(_OFF[verdict], degree, degree.offset_commas, own.typical)
    if one_way := _one_way(main, held, limit, common_commas, mobile=mobile):
        yield 0.6 * abs(one_way.amount_commas), one_way
    elif not mobile and (scatter := _scatter(main, held)):
        yield 0.6 * scatter.amount_commas, scatter
    if unsteady := _unsteady(main, held):
        yield 0.7 * unsteady.amount_commas, unsteady


def _one_way(
    degree: Degree, held: _HeldNotes, limit_commas: float, common_commas: float, *, mobile: bool
) -> Fix | None:
    """A degree that is missed from one side only.

    A mobile perde that leans the way the melody goes, as Uşşak's second in a descent, is style.
    """
    ways: tuple[Approach, Approach] = ("rising", "falling")
    rising, falling = (held.where(note.approach == way for note in held.notes) for way in ways)
    if min(len(rising.notes), len(falling.notes)) < _FEWEST_NOTES - 1:
        return None
    apart = rising.centre - falling.centre
    if abs(apart) < _APPROACHES_APART_COMMAS or (mobile and apart > 0):
        return None
    worse = max(rising, falling, key=lambda side: abs(side.centre))
    if not worse.surely_beyond(limit_commas, common_commas):
        return None
    return Fix("rising" if worse is rising else "falling", degree, worse.centre, worse.typical)


def _scatter(degree: Degree, held: _HeldNotes) -> Fix | None:
    long = held.where(held.durations_s >= _SCATTER_NOTE_S)
    if len(long.notes) < _SCATTER_NOTES or long.scatter < _SCATTER_COMMAS:
        return None
    worst = long.notes[int(np.argmax(np.abs(long.offsets) * long.durations_s))]
    return Fix("scatter", degree, long.scatter, worst)


def _unsteady(degree: Degree, held: _HeldNotes) -> Fix | None:
    """Long tones that nearly all wander. One that does is expression."""
    long = held.where(held.durations_s >= _UNSTEADY_NOTE_S)
    if len(long.notes) < 2 or long.durations_s.sum() < _UNSTEADY_S:
        return None
    spreads = np.array([note.spread_commas for note in long.notes])
    if np.quantile(spreads, 0.25) < _UNSTEADY_COMMAS:
        return None
    return Fix("unsteady", degree, float(np.median(spreads)), long.notes[int(spreads.argmax())])
