"""Root spectra: the square root of the magnitude, which lets weak partials count."""

import math

import numpy as np

from seyir.dsp.frames import Samples
from seyir.dsp.pitch.compiled import inner
from seyir.dsp.pitch.fourier import Transform, power_spectrum, whole_vectors
from seyir.dsp.pitch.lanes import LANES, load, root, spread, store, total

SILENCE_DB = -140.0


def hann(size: int) -> Samples:
    """A window under which a sinusoid's peak is its amplitude."""
    return whole_vectors(np.hanning(size + 2)[1:-1] * 4 / size)


@inner
def mean(frame: Samples, window: Samples) -> np.float32:
    """The frame's mean under a `hann`."""
    sums = spread(0)
    for i in range(0, len(window), LANES):
        sums += load(frame, i) * load(window, i)
    return np.float32(total(sums) / 2)


@inner
def root_spectrum(
    frame: Samples, window: Samples, transform: Transform, offset: np.float32, roots: Samples
) -> float:
    """Write |X| ** 0.5 of the frame less its mean, padded to twice its length. Return its level.

    `offset` is the constant that the sound had before it was filtered.
    """
    power_spectrum(frame, mean(frame, window), window, transform, roots)
    sums = spread(0)
    for k in range(0, len(roots), LANES):
        sums += load(roots, k)
        store(roots, k, root(root(load(roots, k))))
    # What resampling and rounding leave of a constant is periodic, but it is not a sound.
    if total(sums) < 1e-14 + 1e-7 * offset * offset:
        roots[:] = 0
        return SILENCE_DB
    return 10 * math.log10(total(sums) / 6)
