"""A tuning laid out on a karar: the named pitches against which a performance is read."""

from bisect import bisect_left
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from seyir.dsp.tuning.commas import OCTAVE_COMMAS
from seyir.dsp.tuning.intervals import interval_name
from seyir.dsp.tuning.makams import MAKAMS

# Masters play a degree up to two commas from where it is written, nearer to a perde that the
# makam does not use. So a step outside the scale must be this much nearer to win.
SCALE_PULL_COMMAS = 2.0

# A grid reaches this far to each side of its karar.
REACH_OCTAVES = 6


@dataclass(frozen=True)
class Step:
    """A named pitch, `commas` above the grid's karar.

    `degree` counts lines and spaces from the karar, in a tuning that has a staff.
    """

    name: str
    commas: float
    in_scale: bool = True
    role: Literal["", "karar", "guclu"] = ""
    degree: int | None = None

    @property
    def interval(self) -> str:
        """The AEU name of the distance from the karar, where it has one."""
        return interval_name(round(self.commas), self.degree) if round(self.commas) else "karar"

    def cost(self, commas: float) -> float:
        """How poorly this step names the pitch `commas` above the karar."""
        return abs(commas - self.commas) + (0.0 if self.in_scale else SCALE_PULL_COMMAS)


@dataclass(frozen=True)
class Grid:
    """The ascending steps that cover every pitch. `makam` is a slug, if one applies."""

    karar_hz: float
    steps: tuple[Step, ...]
    makam: str | None = None

    @cached_property
    def _commas(self) -> list[float]:
        return [step.commas for step in self.steps]

    @property
    def ascending_commas(self) -> tuple[float, ...]:
        """The scale to practise, up from the karar: the makam's own, or else one octave."""
        if self.makam in MAKAMS:
            return MAKAMS[self.makam].ascending_commas
        within = (s for s in self.steps if -0.01 < s.commas < OCTAVE_COMMAS + 0.01)
        return tuple(step.commas for step in within if step.in_scale)

    @property
    def descending_commas(self) -> tuple[float, ...]:
        """The scale to practise, down to the karar."""
        if self.makam in MAKAMS:
            return MAKAMS[self.makam].descending_commas
        return self.ascending_commas[::-1]

    def nearest(self, commas: float) -> Step:
        """The step that names the pitch `commas` above the karar."""
        return min(self.around(commas), key=lambda step: step.cost(commas))

    def around(self, commas: float) -> tuple[Step, ...]:
        """The few steps on each side of the pitch `commas` above the karar."""
        index = bisect_left(self._commas, commas)
        return self.steps[max(index - 3, 0) : index + 3]
