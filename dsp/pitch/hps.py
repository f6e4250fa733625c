"""Noll's harmonic product spectrum, over five harmonics."""

import numpy as np

from seyir.dsp.frames import Floats, Samples
from seyir.dsp.pitch.compiled import buffer, in_place
from seyir.dsp.pitch.estimator import Setup
from seyir.dsp.pitch.harmonics import refine_f0
from seyir.dsp.pitch.lanes import LANES, above, load, lowest_bit
from seyir.dsp.pitch.spectrum import largest
from seyir.dsp.pitch.stages import Stage
from seyir.dsp.pitch.stft import Stft

_HARMONICS = 5
# Without a floor, one missing harmonic would veto the true pitch.
_FLOOR = 0.03
# Of two candidates that meet the same partials, the higher must win.
_EXPONENTS = 0.9 ** np.arange(_HARMONICS)
_STEPS_PER_BIN = 4


class Hps(Stft):
    """An estimator whose product chooses the pitch, which its harmonics' peaks then refine."""

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        products = buffer(len(self._spectra.bins_hz) * _STEPS_PER_BIN)
        bin_hz = float(self._spectra.bins_hz[1])
        self._search = bin_hz, self.fmin_hz, _shares(), products

    def _fitting(self) -> Stage:
        found = self._spectra.power, self._peaks_hz, self._amplitudes
        return Stage(_maximise, *found, *self._search, self._measured)


def _shares() -> Samples:
    """What a bin adds to a step whose nth harmonic lies d steps from it: `shares[n - 1, d]`."""
    nearness = 1 - np.arange(_STEPS_PER_BIN) / _STEPS_PER_BIN
    return np.outer(_EXPONENTS, nearness).astype(np.float32)


@in_place
def _maximise(
    count: int,
    power: Samples,
    peaks_hz: Floats,
    amplitudes: Floats,
    bin_hz: float,
    fmin_hz: float,
    shares: Samples,
    products: Samples,
    measured: Floats,
) -> None:
    """argmax_f prod_n |X(n f)|, as a sum of logarithms, on a grid finer than the bins.

    The spectrum is linear between its bins. Few are over the floor, so each of those adds itself
    to the steps that have a harmonic beside it.
    """
    f0_hz, step_hz = measured[0], bin_hz / _STEPS_PER_BIN
    lowest = int(fmin_hz / step_hz) + 1
    for i in range(count):
        row = power[i]
        floor = np.float32(max(float(largest(row)) * _FLOOR**2, 1e-36))
        products[:] = 0
        for first in range(0, len(row), LANES):
            bits = above(load(row, first), floor)
            while bits:
                k, bits = first + lowest_bit(bits), bits & (bits - 1)
                level, centre = np.log(row[k] / floor), k * _STEPS_PER_BIN
                for n in range(1, _HARMONICS + 1):
                    step = np.uint32(max(centre - _STEPS_PER_BIN, 0)) // np.uint32(n) + 1
                    while step * n < centre + _STEPS_PER_BIN:
                        distance = np.uint64(abs(step * n - centre))
                        products[np.uint64(step)] += shares[n - 1, distance] * level
                        step += 1
        best, f0_hz[i] = largest(products[lowest:]), 0.0
        if best > 0:
            winner = lowest
            while products[winner] < best:
                winner += 1
            f0_hz[i] = refine_f0(peaks_hz[i], amplitudes[i], winner * step_hz)
