"""Peaks of Dressler's multi-resolution FFT: a baseline of the wavelet paper."""

import numpy as np

from seyir.dsp.frames import Floats, Samples
from seyir.dsp.pitch.estimator import Setup
from seyir.dsp.pitch.partials import MOST_PEAKS, PEAK_FLOOR, FromPartials
from seyir.dsp.pitch.spectrum import Spectra, find_peaks, hann, window_reach_s

# Edges of critical bands. The window is halved at each, to follow fast changes in high partials.
_EDGES_HZ = (0.0, 630.0, 1480.0, 3150.0, np.inf)


class Mrfft(FromPartials):
    """Each band's peaks come from its own window. All windows share a centre and a gain."""

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup, reach_s=window_reach_s(setup.fmin_hz))
        sizes = [2 * (self.size >> (band + 1)) for band in range(len(_EDGES_HZ) - 1)]
        self._bands = [
            ((self.size - size) // 2, Spectra(hann(size), self.hop, self.rate), low_hz, high_hz)
            for size, low_hz, high_hz in zip(sizes, _EDGES_HZ, _EDGES_HZ[1:], strict=False)
        ]

    def _partials(self, samples: Samples, count: int) -> tuple[Floats, Floats]:
        peaks_hz, amplitudes = [], []
        for start, spectra, low_hz, high_hz in self._bands:
            # The bands overlap by a bin, so that a partial on an edge is not lost to both.
            first, last = np.searchsorted(spectra.bins_hz, (low_hz, high_hz))
            bins = slice(max(first - 2, 0), last + 2)
            power = spectra.power(samples[start:], count)[:, bins].copy()
            hz, amplitude = find_peaks(power, spectra.bins_hz[bins], PEAK_FLOOR, MOST_PEAKS // 2)
            peaks_hz.append(hz)
            amplitudes.append(amplitude)
        joined = np.hstack(amplitudes)
        joined[joined < PEAK_FLOOR * joined.max(axis=1, keepdims=True)] = 0
        return np.hstack(peaks_hz), joined
