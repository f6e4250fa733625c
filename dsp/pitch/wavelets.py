"""A streaming continuous wavelet transform, for wavelets that are an envelope times a cosine."""

from abc import abstractmethod

import numpy as np
from numpy.typing import NDArray

from seyir.dsp.frames import Floats, Samples
from seyir.dsp.pitch.chain import Step
from seyir.dsp.pitch.compiled import buffer, in_place
from seyir.dsp.pitch.estimator import Setup
from seyir.dsp.pitch.partials import PEAK_FLOOR, FromPartials
from seyir.dsp.pitch.spectrum import find_peaks, spectra_buffer, window_reach_s
from seyir.dsp.pitch.stages import Stage

_SCALES_PER_OCTAVE = 36
_LONGER_THAN_STFT = 1.25
_NEGLIGIBLE = 1e-3
_VECTOR_TAPS = 32


class Wavelets(FromPartials):
    """An estimator whose partials are the ridges of the transform. A subclass gives the envelope.

    A sine is paired with the cosine, so that the modulus does not swing with the phase. Wavelets
    that outlast the frame, which the latency bounds, are tapered to it. All have the same gain,
    so that a ridge lies on its frequency.
    """

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup, reach_s=_LONGER_THAN_STFT * window_reach_s(setup.fmin_hz))
        octaves = np.arange(-0.1, np.log2(self.rate / 3 / self.fmin_hz), 1 / _SCALES_PER_OCTAVE)
        self._scales_hz = self.fmin_hz * 2**octaves
        taps = np.arange(self.size // 2)
        cycles = self._scales_hz[:, None] * taps / self.rate
        envelope = self._envelope(cycles) * np.cos(np.pi / 2 * taps / len(taps))
        needed = np.ceil((envelope > _NEGLIGIBLE).sum(axis=1) / _VECTOR_TAPS) * _VECTOR_TAPS
        self._lengths = np.minimum(needed, len(taps)).astype(np.int64)
        envelope[taps >= self._lengths[:, None]] = 0
        envelope[:, 0] /= 2  # folding counts the middle sample twice
        envelope /= envelope.sum(axis=1, keepdims=True)
        cosine, sine = np.cos(2 * np.pi * cycles), np.sin(2 * np.pi * cycles)
        cosine -= (envelope * cosine).sum(axis=1, keepdims=True)  # a wavelet's mean is zero
        self._wavelets = np.stack((envelope * cosine, envelope * sine), axis=1).astype(np.float32)
        self._power, self._folded = spectra_buffer(len(self._scales_hz)), buffer(2, len(taps))

    @staticmethod
    @abstractmethod
    def _envelope(cycles: Floats) -> Floats:
        """The envelope at so many cycles from the wavelet's middle."""

    def _finding_partials(self) -> list[Step]:
        found = self._peaks_hz, self._amplitudes
        return [
            Stage(_transform, self.hop, self._wavelets, self._lengths, self._folded, self._power),
            Stage(find_peaks, self._power, self._scales_hz, PEAK_FLOOR, *found),
        ]


@in_place
def _transform(
    sound: Samples,
    count: int,
    hop: int,
    wavelets: Samples,
    lengths: NDArray[np.int64],
    folded: Samples,
    power: Samples,
) -> None:
    """|W(a, b)|^2 = |sum_t x(b + t) psi*(t / a)|^2, folded about b to halve the work."""
    scales, _, half = wavelets.shape
    even, odd = folded[0], folded[1]
    for i in range(count):
        middle = i * hop + half
        for t in range(half):
            even[t] = sound[middle + t] + sound[middle - t]
            odd[t] = sound[middle + t] - sound[middle - t]
        for scale in range(scales):
            real = imaginary = np.float32(0)
            for t in range(lengths[scale]):
                real += wavelets[scale, 0, t] * even[t]
                imaginary += wavelets[scale, 1, t] * odd[t]
            power[i, scale] = float(real) ** 2 + float(imaginary) ** 2
