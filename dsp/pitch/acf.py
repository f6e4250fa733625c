"""The autocorrelation of a Hamming window, after Rabiner."""

import numpy as np

from seyir.dsp.frames import Floats, Samples
from seyir.dsp.pitch.chain import Step
from seyir.dsp.pitch.compiled import in_place
from seyir.dsp.pitch.estimator import Setup
from seyir.dsp.pitch.framewise import Framewise
from seyir.dsp.pitch.interpolation import REACH, refine_lag
from seyir.dsp.pitch.spectrum import Spectra

_WINDOW_S = 0.04
_WINDOW_PERIODS = 3.0
# Padding the power spectrum gives exact values between the lags.
_UPSAMPLING = 2


class Acf(Framewise):
    """An estimator that takes the highest peak's lag. The window's taper makes that the first."""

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

    def _measuring(self) -> list[Step]:
        return [self._find_pitches, self._periodicity()]

    def _find_pitches(self, sound: Samples, count: int) -> None:
        power = self._spectra.of(sound, count)[:count].astype(np.float64)
        curves, lag_rate = self._correlate(power).astype(np.float32), _UPSAMPLING * self.rate
        _highest_peaks(curves, lag_rate, self.fmin_hz, self.OCTAVE_COST, self._measured[0])


@in_place
def _highest_peaks(
    curves: Samples, lag_rate: float, fmin_hz: float, octave_cost: float, f0_hz: Floats
) -> None:
    """The pitch that maximises r(T) - octave_cost log2(T): Boersma's strength of a candidate."""
    for i in range(len(curves)):
        f0_hz[i] = 0
        curve, best = curves[i], -np.inf
        for lag in range(2, len(curve) - REACH):
            if curve[lag] > 0 and curve[lag - 1] < curve[lag] >= curve[lag + 1]:
                period, height = refine_lag(curve, lag)
                # Dividing by the window can lift a peak over 1, which is no sign of quality.
                strength = min(height, 1 / height) - octave_cost * np.log2(period)
                if strength > best:
                    f0_hz[i], best = lag_rate / period, strength
        if f0_hz[i] < fmin_hz:
            f0_hz[i] = 0
