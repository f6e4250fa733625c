"""Cut a stream at any rate into overlapping frames at an estimator's own rate."""

import numpy as np

from seyir.dsp.frames import NO_FRAMES, Frames, Samples
from seyir.dsp.pitch.compiled import buffer
from seyir.dsp.pitch.lanes import LANES
from seyir.dsp.pitch.resample import Resampler, resample

# The most frames that one push completes, and so the rows of every stage's buffers.
MOST_FRAMES = 64

_SPARE = 4 * LANES
_SHEET_FRAMES = 1024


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
        self.done = 0
        self._hop, self._size, self._after, self._kept = hop, before + after, after, kept
        self._full = self._size + (2 * kept + MOST_FRAMES) * hop
        self._sound = buffer(self._full + MOST_FRAMES * hop + _SPARE)
        self._end, self._dropped = before, 0

    def push(self, samples: Samples) -> int:
        """Take up to `longest_push` float32 samples, and count the frames that they complete."""
        if self._end > self._full:
            self._make_room()
        self._end = resample(samples, self._sound, self._end, *self.resampler.state)
        return self._count()

    def flush(self) -> int:
        """End the stream, and count the frames left up to the instant of its last sample."""
        if self._end > self._full:
            self._make_room()
        rest = self.resampler.flush()
        self._sound[self._end :] = 0
        self._sound[self._end : self._end + len(rest)] = rest
        self._end += len(rest) + self._after - 1
        return self._count()

    def sound_from(self, frame: int) -> Samples:
        """The buffer from that frame's first sample on, until the next push."""
        return self._sound[(frame - self._dropped) * self._hop :]

    def _count(self) -> int:
        count = (self._end - self._size) // self._hop + 1 + self._dropped - self.done
        if count <= 0:
            return 0
        self.done += count
        return count

    def _make_room(self) -> None:
        first = (self.done - self._kept - self._dropped) * self._hop
        self._sound[: self._end - first] = self._sound[first : self._end]
        self._end, self._dropped = self._end - first, self.done - self._kept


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
        piece = slice(self.used, self.used + count)
        frames = Frames(self._time_s[piece], self.f0_hz[piece], self.confidence[piece])
        self.used += count
        if self.used > _SHEET_FRAMES:
            self._renew()
        return frames

    def _renew(self) -> None:
        self._first, self.used, size = self._first + self.used, 0, _SHEET_FRAMES + self._room
        self._time_s = np.arange(self._first, self._first + size, dtype=np.float64) * self._hop_s
        self.f0_hz, self.confidence = np.empty(size), np.empty(size)
