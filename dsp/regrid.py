"""A contour at any hop, read at even ticks: in commas, and NaN in the rests.

A table may leave its rests out, so a long gap between rows is a rest. A leap stays a leap.
"""

import numpy as np

from seyir.dsp.frames import Floats, Frames
from seyir.dsp.tuning.commas import OCTAVE_COMMAS

_LEAP_COMMAS = 3.0
_LONGEST_ROW_S = 0.3
_LONGEST_GAP_S = 30.0
_TICK_OFFSET = 0.013  # keeps ticks clear of the frames of round hops, where rounding would decide


def read_at(
    ticks_s: Floats, rows_s: Floats, f0_hz: Floats, reference_hz: float, longest_row_s: float
) -> Floats:
    """The pitch at each tick, in commas above `reference_hz`, from two rows or more."""
    rows = OCTAVE_COMMAS * np.log2(np.where(f0_hz > 0, f0_hz, np.nan) / reference_hz)
    after = np.searchsorted(rows_s, ticks_s).clip(1, len(rows_s) - 1)
    before = after - 1
    span_s = np.maximum(rows_s[after] - rows_s[before], 1e-9)
    part = (ticks_s - rows_s[before]) / span_s
    change = rows[after] - rows[before]
    nearest = rows[np.where(part < 0.5, before, after)]
    commas: Floats = np.where(np.abs(change) < _LEAP_COMMAS, rows[before] + part * change, nearest)
    commas[span_s > longest_row_s] = np.nan
    return commas


class Regridder:
    """A reader of a running contour, every `tick_s`, whatever the sizes of the pushes.

    It keeps a clock of its own, which neither follows a seek backwards nor ticks through hours of
    a gap. `ticks` counts those that it has given.
    """

    def __init__(self, tick_s: float, reference_hz: float) -> None:
        self.ticks = 0
        self._tick_s, self._reference_hz = tick_s, reference_hz
        self._frame_s: float | None = None
        self._frame_hz = self._clock_s = 0.0

    def push(self, frames: Frames) -> Floats:
        """The pitch at each tick that these frames pass."""
        if not len(frames.time_s):
            return np.empty(0)
        before_s = frames.time_s[0] if self._frame_s is None else self._frame_s
        steps_s = np.clip(np.diff(frames.time_s, prepend=before_s), 0, _LONGEST_GAP_S)
        clock_s = np.cumsum(np.concatenate(([self._clock_s], steps_s)))
        hz = np.concatenate(([self._frame_hz], frames.f0_hz))
        counts = np.arange(self.ticks, int(clock_s[-1] / self._tick_s) + 1)
        ticks_s = (counts + _TICK_OFFSET) * self._tick_s
        ticks_s = ticks_s[ticks_s < clock_s[-1]]
        self._frame_s, self._frame_hz, self._clock_s = frames.time_s[-1], hz[-1], clock_s[-1]
        self.ticks += len(ticks_s)
        return read_at(ticks_s, clock_s, hz, self._reference_hz, _LONGEST_ROW_S)
