"""What the page can look back on, in a fixed amount of memory."""

import math

import numpy as np

from seyir.dsp.frames import Floats, Frames
from seyir.dsp.tuning.commas import OCTAVE_COMMAS
from seyir.streamer.live.state import Trace
from seyir.streamer.sources.ring import Ring

_TRACE_S = 20.0
_TRACE_FRAMES = 8192


class TraceHistory:
    """The recent contour. One thread writes; any may read."""

    def __init__(self) -> None:
        self._ring = Ring(_TRACE_FRAMES, columns=4, dtype=np.float64)

    def push(self, frames: Frames, level_db: float) -> None:
        rows = np.empty((len(frames.time_s), 4))
        rows[:, 0], rows[:, 1], rows[:, 2], rows[:, 3] = *frames, level_db
        self._ring.write(rows)

    def since(self, cursor: int | None) -> Trace:
        stop = self._ring.written
        rows = self._ring.read(0 if cursor is None or cursor > stop else cursor, stop)
        if len(rows) and rows[-1, 0] - rows[0, 0] > _TRACE_S:
            rows = rows[np.searchsorted(rows[:, 0], rows[-1, 0] - _TRACE_S) :]
        return Trace(rows[:, 0], rows[:, 1], rows[:, 2], rows[:, 3], stop)


class PitchHistogram:
    """A count of the frames spent at each third of a comma. It fades only during play."""

    _LOWEST_HZ = 20.0
    _PER_OCTAVE = 3 * OCTAVE_COMMAS
    _BINS = 8 * _PER_OCTAVE
    _MEMORY_FRAMES = 18_000  # about a minute and a half

    def __init__(self) -> None:
        self.hz: Floats = self._LOWEST_HZ * np.exp2(np.arange(self._BINS) / self._PER_OCTAVE)
        self.weight: Floats = np.zeros(self._BINS)

    def push(self, frames: Frames) -> None:
        voiced = frames.f0_hz[frames.f0_hz > 0]
        bins = np.rint(self._PER_OCTAVE * np.log2(voiced / self._LOWEST_HZ)).astype(np.intp)
        counts = np.bincount(bins[(bins >= 0) & (bins < self._BINS)], minlength=self._BINS)
        self.weight = self.weight * math.exp(-len(voiced) / self._MEMORY_FRAMES) + counts
