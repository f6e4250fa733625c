"""What a pitch is called, and names that hold still while it wavers."""

import math
from collections import deque
from dataclasses import dataclass

from dsp.tuning.commas import COMMA_CENTS, OCTAVE_COMMAS, commas_between
from dsp.tuning.grid import Grid, Step
from dsp.tuning.perdes import INTERVALS

WESTERN_NOTES = ("C", "C♯", "D", "E♭", "E", "F", "F♯", "G", "A♭", "A", "B♭", "B")


@dataclass(frozen=True)
class Label:
    """A pitch `karar_commas` above the karar and `offset_commas` above its step."""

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
        commas = abs(round(self.step.commas))
        return INTERVALS.get((commas - 1) % OCTAVE_COMMAS + 1, "") if commas else "karar"


def label(f0_hz: float, grid: Grid, step: Step | None = None) -> Label:
    """Name `f0_hz` by `step`, or by the nearest step of `grid`."""
    commas = commas_between(grid.karar_hz, f0_hz)
    midi = 69 + 12 * math.log2(f0_hz / 440)
    octave, note = divmod(round(midi), 12)
    western = f"{WESTERN_NOTES[note]}{octave - 1}"
    return Label(step or grid.nearest(commas), commas, western, 100 * (midi - round(midi)))


class Namer:
    """Labels a running contour without flicker.

    A name follows the centre of the pitch over about one cycle of a vibrato, and changes only
    when another step has fitted clearly better for a while. A leap skips that wait, and a short
    gap in the voicing keeps the last label.
    """

    _CENTRE_S = 0.2
    _MARGIN_COMMAS = 0.6
    _SETTLE_S = 0.06
    _LEAP_COMMAS = 6.0
    _LEAP_S = 0.03
    _HOLD_S = 0.25

    def __init__(self) -> None:
        self._recent: deque[tuple[float, float]] = deque()  # time and log2 of the pitch
        self._sum = 0.0
        self._grid: Grid | None = None
        self._step: Step | None = None
        self._fitted_s = 0.0
        self._near_s = 0.0
        self._label: Label | None = None

    def push(self, time_s: float, f0_hz: float, grid: Grid) -> Label | None:
        """The label to show after this frame, or None in a rest."""
        if self._recent and time_s - self._recent[-1][0] > self._HOLD_S:
            self._forget(before_s=math.inf)
            self._step = self._label = None
        if f0_hz <= 0:
            return self._label
        if grid is not self._grid:
            self._grid, self._step = grid, None
        pitch = math.log2(f0_hz)
        self._recent.append((time_s, pitch))
        self._sum += pitch
        self._forget(before_s=time_s - self._CENTRE_S)
        commas = commas_between(grid.karar_hz, f0_hz)
        if self._step and abs(commas - self._step.commas) < self._LEAP_COMMAS:
            self._near_s = time_s
        elif self._step and time_s - self._near_s >= self._LEAP_S:
            self._forget(before_s=time_s - self._LEAP_S / 3)
            self._step = None
        centre = commas + OCTAVE_COMMAS * (self._sum / len(self._recent) - pitch)
        best = grid.nearest(centre)
        if self._step is None or time_s - self._fitted_s > self._SETTLE_S:
            self._step, self._fitted_s, self._near_s = best, time_s, time_s
        elif self._step.cost(centre) < best.cost(centre) + self._MARGIN_COMMAS:
            self._fitted_s = time_s
        self._label = label(f0_hz, grid, self._step)
        return self._label

    @property
    def centre_hz(self) -> float | None:
        """The pitch of the note now sounding, with its vibrato averaged out."""
        return math.pow(2, self._sum / len(self._recent)) if self._recent else None

    def _forget(self, *, before_s: float) -> None:
        while self._recent and self._recent[0][0] < before_s:
            self._sum -= self._recent.popleft()[1]
        if not self._recent:
            self._sum = 0.0
