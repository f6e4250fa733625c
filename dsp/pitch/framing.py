"""Cut a stream at any rate into overlapping frames at an estimator's own rate."""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from seyir.dsp.frames import NO_FRAMES, Frames, Samples
from seyir.dsp.pitch.compiled import buffer, in_place
from seyir.dsp.pitch.lanes import LANES, load, store
from seyir.dsp.pitch.resample import Resampler, resample

# The most frames that one push completes, and so the rows of every stage's buffers.
MOST_FRAMES = 64

_SPARE = 4 * LANES
# Places in the buffer: the end of the sound, and the first frame to be completed. Then lengths.
_END, _NEXT, _HOP, _SIZE, _KEPT, _FULL = range(6)
_SHEET_FRAMES = 1024
# Twice as quick as a named tuple's own constructor.
_as_frames = partial(tuple.__new__, Frames)


class Framer:
    """A buffer of resampled sound, in which frame n describes the instant n * hop / rate.

    Silence surrounds the stream. A frame holds `before` samples before its instant and `after`
    from it on, and is complete at most `delay_s` after it. `hop` is at most its length. The
    `kept` frames before the newest ones stay in reach. `half_width` is the resampler's.
    """

    def __init__(
        self,
        sample_rate: float,
        rate: float,
        *,
        hop: int,
        before: int,
        after: int,
        kept: int = 0,
        half_width: int = 16,
    ) -> None:
        self.resampler = Resampler(sample_rate, rate, half_width=half_width)
        self.delay_s = after / rate + self.resampler.delay_s
        self.longest_push = int((MOST_FRAMES - 1) * hop * sample_rate / rate)
        self._hop, self._after = hop, after
        full = before + after + (2 * kept + MOST_FRAMES) * hop
        self._sound = buffer(full + MOST_FRAMES * hop + _SPARE)
        self._cursor = np.array([before, 0, hop, before + after, kept * hop, full], np.int64)
        self.state = self._sound, self._cursor, *self.resampler.state

    def push(self, samples: Samples) -> int:
        """Take up to `longest_push` float32 samples, and count the frames that they complete."""
        return feed(samples, *self.state)[0]

    def flush(self) -> int:
        """End the stream, and count the frames left up to the instant of its last sample."""
        count = self.push(self.resampler.ending())
        self._sound[self._cursor[_END] :] = 0
        self._cursor[_END] += self._after - 1
        return count + _count(self._cursor)

    def latest(self, count: int) -> Samples:
        """The buffer from the start of the last `count` complete frames, until the next push."""
        return self._sound[self._cursor.item(_NEXT) - count * self._hop :]


@in_place
def feed(
    samples: Samples,
    sound: Samples,
    cursor: NDArray[np.int64],
    taps: Samples,
    line: Samples,
    clock: NDArray[np.int64],
    offset: Samples,
) -> tuple[int, int]:
    """Push into a `Framer`'s state. Return the number of new frames, and where the first starts."""
    if cursor[_END] > cursor[_FULL]:
        dropped = cursor[_NEXT] - cursor[_KEPT]
        for i in range(0, cursor[_END] - dropped, LANES):
            store(sound, i, load(sound, dropped + i))
        cursor[_END] -= dropped
        cursor[_NEXT] -= dropped
    cursor[_END] = resample(samples, sound, cursor[_END], taps, line, clock, offset)
    start = cursor[_NEXT]
    return _count(cursor), start


@in_place
def _count(cursor: NDArray[np.int64]) -> int:
    """Count the frames that have become complete, and step past them."""
    count = 0
    while cursor[_NEXT] + cursor[_SIZE] <= cursor[_END]:
        cursor[_NEXT] += cursor[_HOP]
        count += 1
    return count


class FrameSheet:
    """The arrays into which an estimator writes its frames, and of which it hands out pieces.

    So a short block costs no new array. A kernel may write up to `room` frames from `used` on.
    """

    def __init__(self, hop_s: float, room: int) -> None:
        self._hop_s, self._room = hop_s, room
        self._first = self.used = 0
        self._renew()

    def take(self, count: int) -> Frames:
        """The next `count` frames, which are the caller's from now on."""
        if not count:
            return NO_FRAMES
        start = self.used
        self.used = end = start + count
        frames = _as_frames(
            (self._time_s[start:end], self.f0_hz[start:end], self.confidence[start:end])
        )
        if end > _SHEET_FRAMES:
            self._renew()
        return frames

    def _renew(self) -> None:
        self._first, self.used, size = self._first + self.used, 0, _SHEET_FRAMES + self._room
        self._time_s = np.arange(self._first, self._first + size, dtype=np.float64) * self._hop_s
        self.f0_hz, self.confidence = np.empty(size), np.empty(size)
