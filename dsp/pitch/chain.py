"""The way of a block through an estimator: into its framer, through its stages, out as frames."""

from collections.abc import Callable, Sequence
from typing import Any

import numba
import numpy as np

from seyir.dsp.frames import NO_FRAMES, Floats, Frames, Samples, join
from seyir.dsp.pitch.compiled import in_place
from seyir.dsp.pitch.framing import Framer, feed
from seyir.dsp.pitch.stages import Program, Stage, read, run

# A `Stage`, or Python that takes the sound and the count of new frames as one does.
Step = Callable[[Samples, int], Any]

_SHEET_FRAMES = 1024
_REFUSED = -1
_GIVEN = numba.float32[::1], numba.float64[::1], numba.float64[::1], numba.int64
# Twice as quick as a named tuple's own constructor.
_new_tuple = tuple.__new__


class Chain:
    """A framer and the steps that its frames pass. If all are stages, a block takes one call.

    The last step writes f0 and confidence into the rows of `found`, and counts them. From there
    they go onto a sheet, of which pieces are handed out, so that a block costs no new array.
    """

    def __init__(self, framer: Framer, steps: Sequence[Step], found: Floats, hop_s: float) -> None:
        self._framer, self._steps, self._found, self._hop_s = framer, steps, found, hop_s
        self._first = self._used = 0
        self._turn_sheet()
        stages = [step for step in steps if isinstance(step, Stage)]
        state = framer.longest_push, framer.state, found
        self._program = Program(_push, _GIVEN, state, stages) if stages == list(steps) else None

    def push(self, samples: Samples) -> Frames:
        """Take float32 samples of one dimension, and return the frames that are now final."""
        count = _REFUSED
        if fused := self._program:
            count = fused.call(samples, self._f0_hz, self._confidence, self._used, fused.address)
        if count == _REFUSED:
            piece = self._framer.longest_push
            if len(samples) > piece:
                starts = range(0, len(samples), piece)
                return join([self.push(samples[i : i + piece]) for i in starts])
            count = self._framer.push(samples)
            count = count and self._advance(count)
        if not count:
            return NO_FRAMES
        start = self._used
        self._used = end = start + count
        pieces = self._time_s[start:end], self._f0_hz[start:end], self._confidence[start:end]
        if end > _SHEET_FRAMES:
            self._turn_sheet()
        return _new_tuple(Frames, pieces)

    def flush(self) -> Frames:
        part = slice(self._used, self._used + self._advance(self._framer.flush()))
        return Frames(self._time_s[part], self._f0_hz[part], self._confidence[part])

    def _advance(self, count: int) -> int:
        """Take new frames through the steps one by one, and count what reaches the sheet."""
        sound = self._framer.latest(count)
        count = int([step(sound, count) for step in self._steps][-1])
        part = slice(self._used, self._used + count)
        self._f0_hz[part], self._confidence[part] = self._found[:, :count]
        return count

    def _turn_sheet(self) -> None:
        size = _SHEET_FRAMES + self._found.shape[1]
        self._first, self._used = self._first + self._used, 0
        self._time_s = np.arange(self._first, self._first + size, dtype=np.float64) * self._hop_s
        self._f0_hz, self._confidence = np.empty(size), np.empty(size)


@in_place
def _push(samples: Samples, f0_hz: Floats, confidence: Floats, used: int, program: Any) -> int:
    (longest, framer, found), stages = read(program)
    if len(samples) > longest or samples.strides[0] != samples.itemsize:
        return _REFUSED
    count, start = feed(samples, *framer)
    if count:
        count = run(stages, framer[0][start:], count)
    for i in range(count):
        f0_hz[used + i], confidence[used + i] = found[0, i], found[1, i]
    return count
