"""The autocorrelation of a Hamming window, after Rabiner."""

import numpy as np

from seyir.dsp.frames import Floats, Samples
from seyir.dsp.jit import kernel
from seyir.dsp.pitch.estimator import Setup
from seyir.dsp.pitch.framewise import Framewise
from seyir.dsp.pitch.interpolation import REACH, refine_lag
from seyir.dsp.pitch.spectrum import Spectra
from seyir.dsp.pitch.voicing import measure_periodicity

_WINDOW_S = 0.04
_WINDOW_PERIODS = 3.0
# Padding the power spectrum gives exact values between the lags.
_UPSAMPLING = 2


class Acf(Framewise):
    """The period is the lag of the highest peak. The window's taper makes that the first."""

    OCTAVE_COST = 0.02

    def __init__(self, setup: Setup) -> None:
        window_s = max(_WINDOW_S, _WINDOW_PERIODS / setup.fmin_hz)
        super().__init__(setup, reach_s=window_s / 2)
        self._spectra = Spectra(self._window(), self.hop, self.rate)
        self._lags = int(_UPSAMPLING * self.rate / self.fmin_hz) + REACH + 2

    def _window(self) -> Floats:
        return np.asarray(np.hamming(self.size + 1)[:-1])

    def _correlate(self, power: Floats) -> Floats:
        """Autocorrelations from power spectra, 1 at lag 0."""
        lags = np.fft.irfft(power, _UPSAMPLING * self._spectra.length)[..., : self._lags]
        return np.asarray(lags / (lags[..., :1] + 1e-100))

    def _measure(self, samples: Samples, count: int) -> Floats:
        curves = self._correlate(self._spectra.power(samples, count)).astype(np.float32)
        f0_hz = _highest_peaks(
            curves, _UPSAMPLING * self.rate, self.fmin_hz, self.fmax_hz, self.OCTAVE_COST
        )
        return measure_periodicity(samples, f0_hz, self.hop, self.size, self.rate)


@kernel
def _highest_peaks(
    curves: Samples, lag_rate: float, fmin_hz: float, fmax_hz: float, octave_cost: float
) -> Floats:
    """The pitch that maximises r(T) - octave_cost log2(T): Boersma's strength of a candidate."""
    f0_hz = np.zeros(len(curves))
    for i in range(len(curves)):
        curve, best = curves[i], -np.inf
        for lag in range(2, len(curve) - REACH):
            if curve[lag] > 0 and curve[lag - 1] < curve[lag] >= curve[lag + 1]:
                period, height = refine_lag(curve, lag)
                # Dividing by the window can lift a peak over 1, which is no sign of quality.
                strength = min(height, 1 / height) - octave_cost * np.log2(period)
                if strength > best:
                    f0_hz[i], best = lag_rate / period, strength
        if not fmin_hz <= f0_hz[i] <= fmax_hz:
            f0_hz[i] = 0
    return f0_hz
