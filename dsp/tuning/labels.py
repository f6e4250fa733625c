"""What a pitch is called, and names that hold still while it wavers."""

import math
from collections import deque
from dataclasses import dataclass

from seyir.dsp.tuning.commas import COMMA_CENTS, OCTAVE_COMMAS, commas_between
from seyir.dsp.tuning.grid import Grid, Step
from seyir.dsp.tuning.perdes import INTERVALS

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


class PerdeNamer:
    """Labels a running contour without flicker.

    A name follows the centre of the pitch over about one cycle of a vibrato, and changes only
    when another step has fitted clearly better for a while. A leap skips that wait, and a short
    gap in the voicing keeps the last label.
    """

    _CENTRE_S = 0.2
    _MARGIN_COMMAS = 0.6
    _SETTLE_S = 0.06
    _LEAP_OCTAVES = 6.5 / OCTAVE_COMMAS
    _LEAP_S = 0.03
    _HOLD_S = 0.25

    def __init__(self) -> None:
        self._recent: deque[tuple[float, float]] = deque()  # time and log2 of the pitch
        self._sum = 0.0
        self._away_since_s: float | None = None
        self._fitted_s = 0.0
        self._grid: Grid | None = None
        self._label: Label | None = None

    def push(self, time_s: float, f0_hz: float, grid: Grid) -> Label | None:
        """The label to show after this frame, or None in a rest."""
        if self._recent and time_s - self._recent[-1][0] > self._HOLD_S:
            self._forget()
        if f0_hz <= 0:
            return self._label
        pitch = math.log2(f0_hz)
        if self._recent and abs(pitch - self._sum / len(self._recent)) > self._LEAP_OCTAVES:
            if self._away_since_s is None:
                self._away_since_s = time_s
            if time_s - self._away_since_s < self._LEAP_S:
                return self._label
            self._forget()
        self._away_since_s = None
        self._recent.append((time_s, pitch))
        self._sum += pitch
        while self._recent[0][0] < time_s - self._CENTRE_S:
            self._sum -= self._recent.popleft()[1]
        self._label = label(f0_hz, grid, self._choose(time_s, grid))
        return self._label

    @property
    def centre_hz(self) -> float | None:
        """The pitch of the note now sounding, with its vibrato averaged out."""
        return math.pow(2, self._sum / len(self._recent)) if self._recent else None

    def _choose(self, time_s: float, grid: Grid) -> Step:
        centre = OCTAVE_COMMAS * (self._sum / len(self._recent) - math.log2(grid.karar_hz))
        shown = self._label.step if self._label and grid is self._grid else None
        cost = shown.cost(centre) - self._MARGIN_COMMAS if shown else math.inf
        if shown and (cost <= 0 or cost < grid.nearest(centre).cost(centre)):
            self._fitted_s = time_s
        elif not shown or time_s - self._fitted_s > self._SETTLE_S:
            self._grid, self._fitted_s, shown = grid, time_s, grid.nearest(centre)
        return shown

    def _forget(self) -> None:
        self._recent.clear()
        self._sum, self._away_since_s, self._label = 0.0, None, None
