"""Short-time spectra and their peaks."""

import numpy as np

from seyir.dsp.frames import Floats, Samples
from seyir.dsp.jit import kernel
from seyir.dsp.pitch.interpolation import parabola_vertex

# The papers' 46 ms window, or one that still parts the harmonics of the lowest pitch.
_WINDOW_S = 0.046
_WINDOW_PERIODS = 2.5


def window_reach_s(fmin_hz: float) -> float:
    """Half the length of the analysis window."""
    return max(_WINDOW_S, _WINDOW_PERIODS / fmin_hz) / 2


def hann(size: int) -> Floats:
    """A Hann window that peaks at sample `size / 2`, and sums to 1."""
    window = np.sin(np.pi * np.arange(size) / size) ** 2
    return np.asarray(window / window.sum())


class Spectra:
    """Power spectra of frames `hop` apart, each without its offset, and padded with zeros."""

    def __init__(self, window: Floats, hop: int, rate: float) -> None:
        self._window, self._hop = window, hop
        self.length = 1 << (3 * len(window) // 2).bit_length()
        self.bins_hz = np.arange(self.length // 2 + 1) * rate / self.length

    def power(self, samples: Samples, count: int) -> Floats:
        """A row for each frame, from 0 Hz to the Nyquist frequency."""
        spectra = np.fft.rfft(_apply_window(samples, count, self._hop, self._window, self.length))
        return _squared_size(spectra.view(np.float64))


@kernel
def _apply_window(samples: Samples, count: int, hop: int, window: Floats, length: int) -> Floats:
    frames = np.zeros((count, length))
    for i in range(count):
        frame = samples[i * hop :]
        offset = weight = 0.0
        for j in range(len(window)):
            offset += window[j] * frame[j]
            weight += window[j]
        for j in range(len(window)):
            frames[i, j] = window[j] * (frame[j] - offset / weight)
    return frames


@kernel
def _squared_size(pairs: Floats) -> Floats:
    power = np.empty((pairs.shape[0], pairs.shape[1] // 2))
    for i in range(power.shape[0]):
        for k in range(power.shape[1]):
            power[i, k] = pairs[i, 2 * k] ** 2 + pairs[i, 2 * k + 1] ** 2
    return power


@kernel
def locate_peak(power: Floats, index: int) -> tuple[float, float]:
    """A peak's fractional index and its amplitude, from a parabola through log power."""
    offset, height = parabola_vertex(
        np.log(power[index - 1] + 1e-100),
        np.log(power[index] + 1e-100),
        np.log(power[index + 1] + 1e-100),
    )
    # Beside a null the parabola overshoots without bound.
    return index + offset, min(np.exp(height / 2), 1.2 * np.sqrt(power[index]))


@kernel
def find_peaks(power: Floats, bins_hz: Floats, floor: float, most: int) -> tuple[Floats, Floats]:
    """Frequencies and amplitudes of each row's lowest `most` peaks, padded with zeros.

    A peak counts if its amplitude is over `floor` times the row's greatest.
    """
    peaks_hz, amplitudes = np.zeros((len(power), most)), np.zeros((len(power), most))
    for i in range(len(power)):
        row, least, found = power[i], 0.0, 0
        for k in range(len(row)):
            least = max(least, row[k] * floor * floor)
        for k in range(1, len(row) - 1):
            if row[k] > least and row[k - 1] < row[k] >= row[k + 1] and found < most:
                index, amplitudes[i, found] = locate_peak(row, k)
                step_hz = (bins_hz[k + 1] - bins_hz[k - 1]) / 2
                peaks_hz[i, found] = bins_hz[k] + (index - k) * step_hz
                found += 1
    return peaks_hz, amplitudes
