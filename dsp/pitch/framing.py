"""Cut a stream at any rate into overlapping frames at an estimator's own rate."""

import numpy as np
from numpy.typing import NDArray

from seyir.dsp.frames import Samples
from seyir.dsp.pitch.compiled import buffer, in_place
from seyir.dsp.pitch.lanes import LANES, load, store
from seyir.dsp.pitch.resample import Resampler, resample

# The most frames that one push completes, and so the rows of every stage's buffers.
MOST_FRAMES = 64

_SPARE = 4 * LANES
# Places in the buffer: the end of the sound, and the first frame to be completed. Then lengths,
# the count of samples pushed, and whether the first of them is taken off all.
_END, _NEXT, _HOP, _SIZE, _KEPT, _FULL, _RECEIVED, _FROM_ZERO = range(8)


class Framer:
    """A buffer of resampled sound, in which frame n describes the instant n * hop / rate.

    Silence surrounds the stream. A frame holds `before` samples before its instant and `after`
    from it on, and is complete at most `delay_s` after it. `hop` is at most its length. The
    `kept` frames before the newest ones stay in reach. `half_width` is the resampler's.

    After that silence, a DC offset would open the stream with a thump that is louder than a quiet
    note. `from_zero` takes the first sample off all, which suits frames that lose their mean.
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
        from_zero: bool = False,
    ) -> None:
        self.resampler = Resampler(sample_rate, rate, half_width=half_width)
        self.delay_s = after / rate + self.resampler.delay_s
        self.longest_push = int((MOST_FRAMES - 1) * hop * sample_rate / rate)
        self._hop, self._after = hop, after
        full = before + after + (2 * kept + MOST_FRAMES) * hop
        self._sound = buffer(full + MOST_FRAMES * hop + _SPARE)
        self._cursor = np.array(
            [before, 0, hop, before + after, kept * hop, full, 0, from_zero], np.int64
        )
        self.state = self._sound, self._cursor, *self.resampler.state

    @property
    def received(self) -> int:
        """The number of samples pushed so far."""
        return int(self._cursor[_RECEIVED])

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
    if cursor[_FROM_ZERO] and not cursor[_RECEIVED] and len(samples) and abs(samples[0]) <= 1:
        offset[0] = samples[0]
    cursor[_RECEIVED] += len(samples)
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
