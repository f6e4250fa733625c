"""Peaks of the short-time Fourier transform: a baseline of the wavelet paper."""

from seyir.dsp.frames import Floats, Samples
from seyir.dsp.pitch.estimator import Setup
from seyir.dsp.pitch.partials import MOST_PEAKS, PEAK_FLOOR, FromPartials
from seyir.dsp.pitch.spectrum import Spectra, find_peaks, hann, window_reach_s


class Stft(FromPartials):
    def __init__(self, setup: Setup) -> None:
        super().__init__(setup, reach_s=window_reach_s(setup.fmin_hz))
        self._spectra = Spectra(hann(self.size), self.hop, self.rate)

    def _partials(self, samples: Samples, count: int) -> tuple[Floats, Floats]:
        power = self._spectra.power(samples, count)
        return find_peaks(power, self._spectra.bins_hz, PEAK_FLOOR, MOST_PEAKS)
