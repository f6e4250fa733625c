"""Cut a stream at any rate into overlapping frames at an estimator's own rate."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seyir.dsp.frames import Floats, Samples
from seyir.dsp.jit import kernel
from seyir.dsp.pitch.resample import Resampler, ResamplerState

_Cutting = tuple[Samples, NDArray[np.int64], int, float]
FramerState = tuple[ResamplerState, _Cutting]


class Run(NamedTuple):
    """Consecutive frames: frame i is `samples[i * hop : i * hop + before + after]`.

    `time_s[i]` is the instant of its sample number `before`.
    """

    samples: Samples
    time_s: Floats


class Framer:
    """Frame n describes the instant n * hop / rate, with silence around the stream.

    A frame holds `before` samples before that instant and `after` from it on, and is complete
    at most `delay_s` after it. `hop` is at most its length. `half_width` is the resampler's.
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
        self._after = after
        rest, counts = np.zeros(before + after, np.float32), np.array([before, 0], np.int64)
        self._cutting: _Cutting = rest, counts, hop, hop / rate
        self.state: FramerState = self._resampler.state, self._cutting

    def push(self, samples: Samples) -> Run:
        """Take contiguous float32 samples and return the frames that they complete."""
        return Run(*cut(self._resampler.push(samples), self._cutting))

    def flush(self) -> Run:
        """End the stream and return the frames up to the instant of its last sample."""
        silence = np.zeros(self._after - 1, np.float32)
        return Run(*cut(np.concatenate((self._resampler.flush(), silence)), self._cutting))


@kernel
def cut(fresh: Samples, cutting: _Cutting) -> tuple[Samples, Floats]:
    """The fields of a `Run`. `counts` holds the samples waiting in `rest` and the frames so far."""
    rest, counts, hop, hop_s = cutting
    held = np.uint64(counts[0])
    samples = np.empty(counts[0] + len(fresh), np.float32)
    for i in range(held):
        samples[i] = rest[i]
    for i in range(np.uint64(len(fresh))):
        samples[held + i] = fresh[i]
    time_s = np.empty(max(0, (len(samples) - len(rest)) // hop + 1))
    for n in range(len(time_s)):
        time_s[n] = (counts[1] + n) * hop_s
    counts[0], counts[1] = len(samples) - len(time_s) * hop, counts[1] + len(time_s)
    used = np.uint64(len(time_s) * hop)
    for i in range(np.uint64(counts[0])):
        rest[i] = samples[used + i]
    return samples, time_s
