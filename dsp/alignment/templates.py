"""Templates: the melodies that a contour is aligned with, whether written or played."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seyir.dsp.alignment.cells import blurred, count_classes
from seyir.dsp.frames import Floats
from seyir.dsp.jit import kernel
from seyir.dsp.tuning.commas import OCTAVE_COMMAS, wrap_octave

Classes = NDArray[np.uint8]
Indices = NDArray[np.int64]

_TUNING_BLUR_COMMAS = 1.0


class Template(NamedTuple):
    """A melody as steps of one pitch class each, with the time at which each step ends."""

    classes: Classes
    ends_s: Floats

    @classmethod
    def of(cls, commas: NDArray[np.floating], duration_s: NDArray[np.floating]) -> "Template":
        """A rest, which is NaN, keeps the pitch before it: sound rings on, and silence fits all."""
        sounding = ~np.isnan(commas)
        latest = np.maximum.accumulate(np.where(sounding, np.arange(len(commas)), 0))
        held = np.nan_to_num(commas[np.maximum(latest, sounding.argmax() if len(commas) else 0)])
        classes = np.round(held).astype(np.int64) % OCTAVE_COMMAS
        return cls(np.asarray(classes, np.uint8), np.cumsum(duration_s, dtype=np.float64))

    def steps(self, state_s: float) -> Indices:
        """The step that each state lies on, when there is a state for every `state_s`."""
        return _steps(self.ends_s, state_s)

    def states(self, state_s: float) -> Classes:
        """The pitch class of each state."""
        return self.classes[self.steps(state_s)]


def place_rast(
    commas: NDArray[np.floating], duration_s: NDArray[np.floating], shift: float, ticks: Floats
) -> float:
    """The pitch of a score's rast in a performance, given its pitch class to about a comma.

    The fraction is where the two histograms agree best, and the octave brings their means closest.
    """
    written, heard = ~np.isnan(commas), ticks[np.isfinite(ticks)]
    if not written.any() or not len(heard):
        return shift
    classes = np.round(commas[written]).astype(np.int64) % OCTAVE_COMMAS
    scale = np.sqrt(np.bincount(classes, duration_s[written], OCTAVE_COMMAS))
    played = blurred(count_classes(heard - shift, len(heard))[0], _TUNING_BLUR_COMMAS)
    agreement = np.array([scale @ np.roll(played, -offset) for offset in (-1, 0, 1)])
    below, here, above = np.log(agreement + 1e-9)
    fraction = np.clip((above - below) / 2 / max(2 * here - below - above, 1e-9), -1, 1)
    register = heard.mean() - np.average(commas[written], weights=duration_s[written])
    return float(register + wrap_octave(shift + fraction - register))


@kernel
def _steps(ends_s: Floats, state_s: float) -> Indices:
    steps = np.empty(max(1, int(ends_s[-1] / state_s + 0.5)), np.int64)
    step = 0
    for state in range(len(steps)):
        while step < len(ends_s) - 1 and ends_s[step] <= (state + 0.5) * state_s:
            step += 1
        steps[state] = step
    return steps
