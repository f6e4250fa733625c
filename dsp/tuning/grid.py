"""A tuning laid out on a karar: the named pitches against which a performance is read."""

from bisect import bisect_left
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

# Masters play a degree up to two commas from where it is written, nearer to a perde that the
# makam does not use. So a step outside the scale must be this much nearer to win.
SCALE_PULL_COMMAS = 2.0

# A grid reaches this far to each side of its karar.
REACH_OCTAVES = 6


@dataclass(frozen=True)
class Step:
    """A named pitch, `commas` above the grid's karar."""

    name: str
    commas: float
    in_scale: bool = True
    role: Literal["", "karar", "guclu"] = ""

    def cost(self, commas: float) -> float:
        """How poorly this step names the pitch `commas` above the karar."""
        return abs(commas - self.commas) + (0.0 if self.in_scale else SCALE_PULL_COMMAS)


@dataclass(frozen=True)
class Grid:
    """Steps ascend and cover every pitch that can be tracked. `makam` is a slug, if one applies."""

    karar_hz: float
    steps: tuple[Step, ...]
    makam: str | None = None

    @cached_property
    def _commas(self) -> list[float]:
        return [step.commas for step in self.steps]

    def nearest(self, commas: float) -> Step:
        """The step that names the pitch `commas` above the karar."""
        return min(self.around(commas), key=lambda step: step.cost(commas))

    def around(self, commas: float) -> tuple[Step, ...]:
        """The few steps on each side of the pitch `commas` above the karar."""
        index = bisect_left(self._commas, commas)
        return self.steps[max(index - 3, 0) : index + 3]
