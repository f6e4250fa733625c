"""Cut a stream at any rate into overlapping frames at an estimator's own rate."""

from typing import NamedTuple

import numpy as np

from dsp.frames import Floats, Samples
from dsp.pitch.resample import Resampler


class Run(NamedTuple):
    """Consecutive frames: frame i is `samples[i * hop : i * hop + before + after]`.

    `time_s[i]` is the instant of its sample number `before`.
    """

    samples: Samples
    time_s: Floats


class Framer:
    """Frame n describes the instant n * hop / rate, with silence around the stream.

    A frame holds `before` samples before that instant and `after` from it on, and is complete
    at most `delay_s` after it. `half_width` is the resampler's.
    """

    def __init__(
        self,
        sample_rate: float,
        rate: float,
        *,
        hop: int,
        before: int,
        after: int,
        half_width: int = 16,
    ) -> None:
        self._resampler = Resampler(sample_rate, rate, half_width=half_width)
        self.delay_s = after / rate + self._resampler.delay_s
        self._hop, self._size, self._after = hop, before + after, after
        self._hop_s = hop / rate
        self._rest = np.zeros(before, np.float32)
        self._count = 0

    def push(self, samples: Samples) -> Run:
        """Take contiguous float32 samples and return the frames that they complete."""
        return self._cut(self._resampler.push(samples))

    def flush(self) -> Run:
        """End the stream and return the frames up to the instant of its last sample."""
        silence = np.zeros(self._after - 1, np.float32)
        return self._cut(np.concatenate((self._resampler.flush(), silence)))

    def _cut(self, fresh: Samples) -> Run:
        samples = np.concatenate((self._rest, fresh))
        count = max(0, (len(samples) - self._size) // self._hop + 1)
        self._rest = samples[count * self._hop :].copy()
        first, self._count = self._count, self._count + count
        return Run(samples, np.arange(first, self._count) * self._hop_s)
