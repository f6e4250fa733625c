"""A streaming sample-rate converter for any pair of rates."""

from fractions import Fraction
from functools import lru_cache
from math import ceil

import numpy as np
from numpy.typing import NDArray

from seyir.dsp.frames import Samples
from seyir.dsp.pitch.compiled import aligned, in_place
from seyir.dsp.pitch.lanes import LANES, load, total

# Kaiser's formulas for 70 dB of rejection: the window's shape, and the width of the transition
# band in cycles a sample, times the length of the filter.
_KAISER_BETA = 6.8
_TRANSITION = 4.3
_MAX_PHASES = 1024
_CHUNK = 4096
# Beyond even unscaled 32-bit integers, and still far from overflow when squared in float32.
_LARGEST_SAMPLE = 1e10

ResamplerState = tuple[Samples, Samples, NDArray[np.int64], Samples]


class Resampler:
    """A converter whose output k is the instant k / rate_out, whatever the sizes of the blocks.

    The filter is a Kaiser-windowed sinc, `half_width` samples of the lower rate on each side,
    whose stop band starts at that rate's Nyquist frequency. It is flat up to (0.5 - 2.15 /
    half_width) times that rate. An output waits for `delay_s` of later input. A sample that is
    NaN, infinite or absurdly large is replaced by the one before it. `offset[0]` is taken off
    every sample.
    """

    def __init__(self, rate_in: float, rate_out: float, *, half_width: int = 16) -> None:
        step = (Fraction(rate_in) / Fraction(rate_out)).limit_denominator(1_000_000)
        taps = _design(step, half_width)
        self._half = half = taps.shape[1] // 2
        self.delay_s: float = (half + 1) / rate_in
        line = np.zeros(2 * half + _CHUNK + ceil(step), np.float32)
        clock = np.array([half - 1, 0, step.numerator, step.denominator], np.int64)
        self._step, self.offset = float(step), np.zeros(1, np.float32)
        self.state: ResamplerState = taps, line, clock, self.offset

    def push(self, samples: Samples) -> Samples:
        """Take contiguous float32 samples and return the outputs that they complete."""
        out = np.empty(int(len(samples) / self._step) + 2, np.float32)
        return out[: resample(samples, out, 0, *self.state)]

    def flush(self) -> Samples:
        """End the stream and return the outputs up to the instant of its last sample."""
        return self.push(self.ending())

    def ending(self) -> Samples:
        """The silence that brings those outputs out."""
        return np.full(self._half, self.offset[0])


@lru_cache(maxsize=8)
def _design(step: Fraction, half_width: int) -> Samples:
    """A row of taps for each position of an output between two inputs."""
    stretch = max(float(step), 1.0)
    reach = half_width * stretch
    half = ceil(2 * reach / LANES) * LANES // 2
    phases = min(step.denominator, _MAX_PHASES)
    offset = np.arange(1 - half, half + 1) - np.arange(phases)[:, None] / phases
    cutoff = (0.5 - _TRANSITION / (4 * half_width)) / stretch
    window = np.i0(_KAISER_BETA * np.sqrt(np.maximum(1 - (offset / half) ** 2, 0)))
    taps = np.sinc(2 * cutoff * offset) * window
    return aligned(taps / taps.sum(axis=1, keepdims=True))


@in_place
def resample(
    samples: Samples,
    out: Samples,
    made: int,
    taps: Samples,
    line: Samples,
    clock: NDArray[np.int64],
    offset: Samples,
) -> int:
    """y[k] = sum_j h[frac(k p/q), j] x[floor(k p/q) + j], with p/q the ratio of the rates.

    The outputs go into `out` from `made` on, and their end is returned. `clock` holds the number
    of inputs waiting in `line`, the next output's position after the first of them in q-ths of a
    sample, p and q. Integers keep the clock exact for ever.
    """
    held, fraction, p, q = clock[0], clock[1], clock[2], clock[3]
    phases, width = taps.shape
    whole, part, to_phase = p // q, p % q, phases / q
    taken, level = 0, offset[0]
    while taken < len(samples):
        count = min(len(samples) - taken, len(line) - held)
        # Unsigned indices spare numba's test for negative ones, which stops vectorization.
        source, target, bad = np.uint64(taken), np.uint64(held), 0
        for i in range(np.uint64(count)):
            line[target + i] = samples[source + i] - level
            bad += not abs(samples[source + i]) < np.float32(_LARGEST_SAMPLE)
        if bad:
            for k in range(held, held + count):
                if not abs(line[k]) < np.float32(_LARGEST_SAMPLE):
                    line[k] = line[k - 1]
        taken += count
        held += count
        start = 0
        while start + width <= held:
            row = (fraction if phases == q else int(fraction * to_phase + 1e-9)) * width
            sums = load(taps, row) * load(line, start)
            for j in range(LANES, width, LANES):
                sums += load(taps, row + j) * load(line, start + j)
            out[np.uint64(made)] = total(sums)
            made += 1
            carry = fraction + part >= q
            start, fraction = start + whole + carry, fraction + part - q * carry
        held -= start
        for i in range(np.uint64(held)):
            line[i] = line[np.uint64(start) + i]
    clock[0], clock[1] = held, fraction
    return made
