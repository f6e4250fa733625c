"""Root spectra: the square root of the magnitude, which lets weak partials count."""

import math

import numpy as np
from rocket_fft import r2c

from seyir.dsp.frames import Floats, Samples
from seyir.dsp.jit import kernel

SILENCE_DB = -140.0

# Transforms made together share vector registers, and cost a third as much.
_GROUP = 8


def hann(size: int) -> Samples:
    """A window under which a sinusoid's peak is its amplitude."""
    return (np.hanning(size + 2)[1:-1] * 4 / size).astype(np.float32)


@kernel
def root_spectra(signal: Samples, hop: int, window: Samples, roots: Samples, db: Floats) -> None:
    """Write |X| ** 0.5 of each frame less its mean, padded to twice its length, and its level."""
    size, rows = len(window), min(_GROUP, len(roots))
    padded, spectra = (
        np.zeros((rows, 2 * size), np.float32),
        np.empty((rows, size + 1), np.complex64),
    )
    parts, axes, means = spectra.view(np.float32), np.ones(1, np.int64), np.empty(rows, np.float32)
    for first in range(0, len(roots), _GROUP):
        count = min(_GROUP, len(roots) - first)
        for row in range(count):
            frame, mean = signal[(first + row) * hop :], np.float32(0)
            for i in range(size):
                mean += frame[i] * window[i]
            means[row] = mean = mean * np.float32(0.5)
            for i in range(size):
                padded[row, i] = (frame[i] - mean) * window[i]
        r2c(padded[:count], spectra[:count], axes, True, np.float32(1), 1)  # type: ignore[arg-type]
        for row in range(count):
            root, total = roots[first + row], np.float32(0)
            for k in range(len(root)):
                real, imaginary = parts[row, np.uint64(2 * k)], parts[row, np.uint64(2 * k + 1)]
                power = real * real + imaginary * imaginary
                total += power
                root[k] = np.sqrt(np.sqrt(power))
            # What resampling and rounding leave of a constant is periodic, but it is not a sound.
            if total < 1e-14 + 1e-7 * means[row] * means[row]:
                for k in range(len(root)):
                    root[k] = 0
                db[first + row] = SILENCE_DB
            else:
                db[first + row] = 10 * math.log10(total / 6)
