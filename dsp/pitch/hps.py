"""Noll's harmonic product spectrum, over five harmonics."""

import numpy as np

from seyir.dsp.frames import Floats, Samples
from seyir.dsp.jit import kernel
from seyir.dsp.pitch.harmonics import refine_f0
from seyir.dsp.pitch.partials import MOST_PEAKS, PEAK_FLOOR
from seyir.dsp.pitch.spectrum import find_peaks
from seyir.dsp.pitch.stft import Stft

_HARMONICS = 5
# Without a floor, one missing harmonic would veto the true pitch.
_FLOOR = 0.03
# Of two candidates that meet the same partials, the higher must win.
_EXPONENTS = 0.9 ** np.arange(_HARMONICS)
_STEPS_PER_BIN = 4


class Hps(Stft):
    """The product chooses the pitch, and its harmonics' interpolated peaks refine it."""

    def _pitches(self, samples: Samples, count: int) -> Floats:
        power, bins_hz = self._spectra.power(samples, count), self._spectra.bins_hz
        peaks_hz, amplitudes = find_peaks(power, bins_hz, PEAK_FLOOR, MOST_PEAKS)
        return _maximise(power, peaks_hz, amplitudes, bins_hz[1], self.fmin_hz)


@kernel
def _maximise(
    power: Floats,
    peaks_hz: Floats,
    amplitudes: Floats,
    bin_hz: float,
    fmin_hz: float,
) -> Floats:
    """argmax_f prod_n |X(n f)|, as a sum of logarithms, on a grid finer than the bins."""
    count, bins = power.shape
    f0_hz, level = np.zeros(count), np.zeros(_HARMONICS * bins + 1)
    step_hz = bin_hz / _STEPS_PER_BIN
    for i in range(count):
        floor, best = 1e-100, 0.0
        for k in range(bins):
            floor = max(floor, power[i, k] * _FLOOR**2)
        for k in range(bins):
            level[k] = np.log(power[i, k] / floor) if power[i, k] > floor else 0.0
        for step in range(int(fmin_hz / step_hz) + 1, (bins - 1) * _STEPS_PER_BIN):
            product = 0.0
            for n in range(_HARMONICS):
                k, part = divmod(step * (n + 1), _STEPS_PER_BIN)
                between = level[k] + (level[k + 1] - level[k]) * part / _STEPS_PER_BIN
                product += _EXPONENTS[n] * between
            if product > best:
                f0_hz[i], best = step * step_hz, product
        if best > 0:
            f0_hz[i] = refine_f0(peaks_hz[i], amplitudes[i], f0_hz[i])
    return f0_hz
