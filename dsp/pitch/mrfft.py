"""Peaks of Dressler's multi-resolution FFT: a baseline of the wavelet paper."""

import numpy as np

from seyir.dsp.frames import Samples
from seyir.dsp.pitch.chain import Step
from seyir.dsp.pitch.estimator import Setup
from seyir.dsp.pitch.partials import MOST_PEAKS, PEAK_FLOOR, FromPartials
from seyir.dsp.pitch.spectrum import Spectra, find_peaks, hann, window_reach_s

# Edges of critical bands. The window is halved at each, to follow fast changes in high partials.
_EDGES_HZ = (0.0, 630.0, 1480.0, 3150.0, np.inf)
_PEAKS_A_BAND = MOST_PEAKS // 2


class Mrfft(FromPartials):
    """An estimator with a window for each band's peaks. All windows share a centre and a gain."""

    PARTIALS = _PEAKS_A_BAND * (len(_EDGES_HZ) - 1)

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup, reach_s=window_reach_s(setup.fmin_hz))
        sizes = [2 * (self.size >> (band + 1)) for band in range(len(_EDGES_HZ) - 1)]
        self._bands = [
            ((self.size - size) // 2, Spectra(hann(size), self.hop, self.rate), low_hz, high_hz)
            for size, low_hz, high_hz in zip(sizes, _EDGES_HZ, _EDGES_HZ[1:], strict=False)
        ]

    def _finding_partials(self) -> list[Step]:
        return [self._find_in_bands]

    def _find_in_bands(self, sound: Samples, count: int) -> None:
        found = np.zeros((2, len(self._bands), count, _PEAKS_A_BAND))
        for band, (start, spectra, low_hz, high_hz) in enumerate(self._bands):
            # The bands overlap by a bin, so that a partial on an edge is not lost to both.
            first, last = np.searchsorted(spectra.bins_hz, (low_hz, high_hz))
            bins = slice(max(first - 2, 0), last + 2)
            power = spectra.of(sound[start:], count)[: count + 1, bins].copy()
            find_peaks(count, power, spectra.bins_hz[bins], PEAK_FLOOR, *found[:, band])
        peaks_hz, amplitudes = found.swapaxes(1, 2).reshape(2, count, self.PARTIALS)
        amplitudes[amplitudes < PEAK_FLOOR * amplitudes.max(axis=1, keepdims=True)] = 0
        self._peaks_hz[:count], self._amplitudes[:count] = peaks_hz, amplitudes
