"""The pitches that are sustained, heard through a vibrato of any width."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from seyir.dsp.frames import Floats

# Two running means in a row cancel an oscillation of 3.5 Hz or more.
_WINDOW = np.convolve(np.ones(13) / 13, np.ones(9) / 9)
_STEADY_TICKS = 10
_STEADY_COMMAS = 1.5
_CONTEXT_TICKS = len(_WINDOW) + _STEADY_TICKS - 2


class SustainFinder:
    """A filter that passes a tick when the pitch's centre has stood still in 0.6 s of sound."""

    def __init__(self) -> None:
        self._before: Floats = np.full(_CONTEXT_TICKS, np.nan)

    def push(self, commas: Floats) -> Floats:
        """The centre at each of these ticks, 0.3 s late; NaN where it moves or the sound breaks."""
        if not len(commas):
            return commas
        line = np.concatenate((self._before, commas))
        self._before = line[-_CONTEXT_TICKS:]
        centres = sliding_window_view(np.convolve(line, _WINDOW, "valid"), _STEADY_TICKS)
        steady = np.ptp(centres, axis=1) < _STEADY_COMMAS
        return np.where(steady, centres[:, _STEADY_TICKS // 2], np.nan)
