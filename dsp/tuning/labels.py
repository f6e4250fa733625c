"""What a pitch is called, and names that hold still while it wavers."""

import math
from bisect import bisect_left
from dataclasses import dataclass
from statistics import median

from seyir.dsp.tuning.commas import COMMA_CENTS, OCTAVE_COMMAS, commas_between
from seyir.dsp.tuning.grid import Grid, Step

WESTERN_NOTES = ("C", "C♯", "D", "E♭", "E", "F", "F♯", "G", "A♭", "A", "B♭", "B")


@dataclass(frozen=True)
class Label:
    """A named pitch, `karar_commas` above the karar and `offset_commas` above its step."""

    step: Step
    karar_commas: float
    western: str
    western_cents: float

    @property
    def perde(self) -> str:
        return self.step.name

    @property
    def offset_commas(self) -> float:
        return self.karar_commas - self.step.commas

    @property
    def offset_cents(self) -> float:
        return self.offset_commas * COMMA_CENTS

    @property
    def interval(self) -> str:
        """The AEU name of the step's distance from the karar, where it has one."""
        return self.step.interval


def label(f0_hz: float, grid: Grid, step: Step | None = None) -> Label:
    """Name `f0_hz` by `step`, or by the nearest step of `grid`."""
    commas = commas_between(grid.karar_hz, f0_hz)
    midi = 69 + 12 * math.log2(f0_hz / 440)
    octave, note = divmod(round(midi), 12)
    western = f"{WESTERN_NOTES[note]}{octave - 1}"
    return Label(step or grid.nearest(commas), commas, western, 100 * (midi - round(midi)))


class PerdeNamer:
    """A namer of the note that a player is on. It leaves her ornaments to the trace.

    The pitch is on a note where it has lain nearly flat for a moment, or has swung about one centre
    for longer the wider it swings. Only such a centre can change the name. In between, the name and
    `centre_hz` stay, and `held` is false. A short gap in the voicing keeps them too.
    """

    _LOOK_EVERY_S = 0.02
    # How long a pitch must stay within how many commas, from its lowest to its highest.
    _SWINGS = ((0.34, 10.0), (0.24, 5.0), (0.17, 2.5))
    _CYCLE_S = 0.18
    _CENTRE_SHARE = 0.2  # of that width, by which the centres of its cycles may differ
    _RESTLESS_S = 0.6  # with no note for so long, the middle of the motion is named
    _NEAR_COMMAS = 2.5  # a note that the pitch has already left is not named
    _MARGIN_COMMAS = 0.6  # by which another step must fit better
    _READ_S = 0.25  # for which a name stays, unless a plain note would have to wait
    _PLAIN_S, _PLAIN_COMMAS = 0.2, 2.0
    _EASE_S = 0.12
    _CALM_COMMAS, _CALM_S = 0.2, 0.25  # a centre that moves less is renewed only so often
    _ARRIVED_S = 0.12  # from its naming until a note is held: a passing note is not judged
    _LAPSE_S = 0.3  # off the note for less, it is still held, and its verdict can be read
    _GAP_S = 0.35

    def __init__(self) -> None:
        self.held = False
        self._times_s: list[float] = []
        self._pitches: list[float] = []  # in commas above 1 Hz, as is the centre
        self._centre = self._calm_centre = self._calmed_s = 0.0
        self._step: Step | None = None
        self._grid: Grid | None = None
        self._looked_s = self._named_s = self._on_note_s = self._rested_s = -math.inf

    def push(self, time_s: float, f0_hz: float, grid: Grid) -> Step | None:
        """The step to show after this frame, or None in a rest."""
        self.regrid(grid)
        if self._times_s and time_s - self._times_s[-1] > self._GAP_S:
            self._times_s, self._pitches, self._step, self.held = [], [], None, False
        if f0_hz > 0:
            if not self._times_s:
                self._on_note_s = time_s
            self._times_s.append(time_s)
            self._pitches.append(OCTAVE_COMMAS * math.log2(f0_hz))
            if time_s - self._looked_s >= self._LOOK_EVERY_S - 1e-6:
                self._look(time_s, grid)
        return self._step

    def regrid(self, grid: Grid) -> None:
        """Name the note on another grid. It keeps its name if the karar has only crept."""
        if grid is self._grid:
            return
        self._grid = grid
        if shown := self._step:
            commas = self._centre - _origin(grid)
            same = next((step for step in grid.around(commas) if step.name == shown.name), None)
            self._step = self._choose(commas, grid, same)

    @property
    def centre_hz(self) -> float | None:
        """The pitch of the named note, with its vibrato averaged out."""
        return math.exp2(self._calm_centre / OCTAVE_COMMAS) if self._step else None

    def label(self) -> Label | None:
        """The latest pitch, under the name of the note."""
        if not (self._step and self._grid):
            return None
        return label(math.exp2(self._pitches[-1] / OCTAVE_COMMAS), self._grid, self._step)

    def _look(self, time_s: float, grid: Grid) -> None:
        self._looked_s = time_s
        stale = bisect_left(self._times_s, time_s - self._RESTLESS_S)
        del self._times_s[:stale], self._pitches[:stale]
        centre = self._resting_centre(time_s)
        resting = centre is not None
        patience_s = self._RESTLESS_S if self._step else self._RESTLESS_S / 2
        if centre is None and time_s - self._on_note_s > patience_s:
            centre = median(self._since(time_s - self._CYCLE_S))
        if centre is not None:
            step = self._choose(centre - _origin(grid), grid, self._step)
            still_there = abs(self._pitches[-1] - centre) < self._NEAR_COMMAS
            if step is self._step:
                self._centre += (centre - self._centre) * self._LOOK_EVERY_S / self._EASE_S
            elif still_there and (time_s - self._named_s >= self._READ_S or self._plain(time_s)):
                self._step, self._centre, self._named_s = step, centre, time_s
                self.held = False
            if step is self._step:
                self._on_note_s = time_s
                if resting:
                    self._rested_s = time_s
                    self.held = time_s - self._named_s >= self._ARRIVED_S
        self.held = self.held and time_s - self._rested_s <= self._LAPSE_S
        moved = abs(self._centre - self._calm_centre) > self._CALM_COMMAS
        if moved or time_s - self._calmed_s > self._CALM_S:
            self._calm_centre, self._calmed_s = self._centre, time_s

    def _resting_centre(self, time_s: float) -> float | None:
        """The centre of the note that the pitch is on, if it is on one."""
        for span_s, width_commas in self._SWINGS:
            swing = self._since(time_s - span_s)
            if self._voiced_for(swing, span_s) and max(swing) - min(swing) < width_commas:
                cycle = round(len(swing) * min(self._CYCLE_S / span_s, 1))
                starts = (0, (len(swing) - cycle) // 2, len(swing) - cycle)
                centres = [sum(swing[start : start + cycle]) / cycle for start in starts]
                if max(centres) - min(centres) < self._CENTRE_SHARE * width_commas:
                    return median(centres)
        return None

    def _plain(self, time_s: float) -> bool:
        pitches = self._since(time_s - self._PLAIN_S)
        return max(pitches) - min(pitches) <= self._PLAIN_COMMAS

    def _since(self, start_s: float) -> list[float]:
        return self._pitches[bisect_left(self._times_s, start_s) :]

    def _voiced_for(self, pitches: list[float], span_s: float) -> bool:
        """Whether the latest `pitches` reach back over nearly all of `span_s`."""
        return len(pitches) > 4 and self._times_s[-1] - self._times_s[-len(pitches)] > 0.85 * span_s

    def _choose(self, commas: float, grid: Grid, shown: Step | None) -> Step:
        nearest = grid.nearest(commas)
        if shown and shown.cost(commas) - self._MARGIN_COMMAS < nearest.cost(commas):
            return shown
        return nearest


def _origin(grid: Grid) -> float:
    return OCTAVE_COMMAS * math.log2(grid.karar_hz)
