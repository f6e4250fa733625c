"""Peaks of the short-time Fourier transform: a baseline of the wavelet paper."""

from seyir.dsp.pitch.chain import Step
from seyir.dsp.pitch.estimator import Setup
from seyir.dsp.pitch.partials import PEAK_FLOOR, FromPartials
from seyir.dsp.pitch.spectrum import Spectra, find_peaks, hann, window_reach_s
from seyir.dsp.pitch.stages import Stage


class Stft(FromPartials):
    """An estimator whose partials are the peaks of one Hann-windowed spectrum."""

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup, reach_s=window_reach_s(setup.fmin_hz))
        self._spectra = Spectra(hann(self.size), self.hop, self.rate)

    def _finding_partials(self) -> list[Step]:
        spectra, found = self._spectra, (self._peaks_hz, self._amplitudes)
        return [
            spectra.stage,
            Stage(find_peaks, spectra.power, spectra.bins_hz, PEAK_FLOOR, *found),
        ]
