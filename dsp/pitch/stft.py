"""Peaks of the short-time Fourier transform: a baseline of the wavelet paper."""

from seyir.dsp.frames import Samples
from seyir.dsp.pitch.estimator import Setup
from seyir.dsp.pitch.partials import PEAK_FLOOR, FromPartials
from seyir.dsp.pitch.spectrum import Spectra, find_peaks, hann, window_reach_s


class Stft(FromPartials):
    """An estimator whose partials are the peaks of one Hann-windowed spectrum."""

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup, reach_s=window_reach_s(setup.fmin_hz))
        self._spectra = Spectra(hann(self.size), self.hop, self.rate)

    def _find_partials(self, sound: Samples, count: int) -> None:
        power, bins_hz = self._spectra.power(sound, count), self._spectra.bins_hz
        find_peaks(power, count, bins_hz, PEAK_FLOOR, self._peaks_hz, self._amplitudes)
