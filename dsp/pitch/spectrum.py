"""Short-time spectra and their peaks."""

import numpy as np

from seyir.dsp.frames import Floats, Samples
from seyir.dsp.pitch.compiled import buffer, in_place, inner
from seyir.dsp.pitch.fourier import plan, power_spectrum, whole_vectors
from seyir.dsp.pitch.framing import MOST_FRAMES
from seyir.dsp.pitch.interpolation import parabola_vertex
from seyir.dsp.pitch.lanes import LANES, above, highest, larger, load, lowest_bit, spread, total
from seyir.dsp.pitch.stages import Stage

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


def spectra_buffer(bins: int) -> Samples:
    """A row for each frame of a push, and a spare one for the last vector to reach into."""
    return buffer(MOST_FRAMES + 1, bins)


class Spectra:
    """The power spectra of frames `hop` apart, each without its offset, and padded with zeros."""

    def __init__(self, window: Floats, hop: int, rate: float) -> None:
        self.length = 1 << (3 * len(window) // 2).bit_length()
        self.bins_hz = np.arange(self.length // 2) * rate / self.length
        # Its rows run from 0 Hz to just under the Nyquist frequency.
        self.power = spectra_buffer(len(self.bins_hz))
        taper = whole_vectors(window), 1 / window.sum()
        self.stage = Stage(_transform, hop, *taper, *plan(self.length), self.power)

    def of(self, sound: Samples, count: int) -> Samples:
        """Fill the first `count` rows of `power`, and return it."""
        self.stage(sound, count)
        return self.power


@in_place
def _transform(
    sound: Samples,
    count: int,
    hop: int,
    window: Samples,
    to_mean: float,
    twiddles: Samples,
    work: Samples,
    power: Samples,
) -> None:
    for i in range(count):
        frame, sums = sound[i * hop :], spread(0)
        for j in range(0, len(window), LANES):
            sums += load(window, j) * load(frame, j)
        power_spectrum(frame, np.float32(total(sums) * to_mean), window, (twiddles, work), power[i])


@inner
def largest(values: Samples) -> np.float32:
    """The maximum of at least a vector of values."""
    tops = load(values, len(values) - LANES)
    for k in range(0, len(values) - LANES, LANES):
        tops = larger(tops, load(values, k))
    return np.float32(highest(tops))


@inner
def peak_bits(values: Samples, first: int, end: int, least: np.float32) -> int:
    """A bit for each of a vector of places from `first`, before `end`, with a peak over `least`."""
    here = load(values, first)
    rising = above(here, larger(load(values, first - 1), least))
    inside = (1 << min(end - first, LANES)) - 1
    return int(rising & ~above(load(values, first + 1), here) & inside)


@inner
def _locate_peak(power: Samples, index: int) -> tuple[float, float]:
    """A peak's offset from `index` and its amplitude, from a parabola through log power."""
    top = np.float64(power[index])
    offset, rise = parabola_vertex(
        np.log(power[index - 1] / top + 1e-100), 0.0, np.log(power[index + 1] / top + 1e-100)
    )
    # Beside a null the parabola overshoots without bound.
    return offset, np.sqrt(top) * min(np.exp(rise / 2), 1.2)


@in_place
def find_peaks(
    count: int, power: Samples, bins_hz: Floats, floor: float, peaks_hz: Floats, amplitudes: Floats
) -> None:
    """Write the frequencies and amplitudes of each row's lowest peaks, padded with zeros.

    A peak counts if its amplitude is over `floor` times the row's greatest. `power` is a
    `spectra_buffer`.
    """
    most = peaks_hz.shape[1]
    for i in range(count):
        row, found = power[i], 0
        least = np.float32(largest(row) * floor * floor)
        for first in range(1, len(row) - 1, LANES):
            bits = peak_bits(row, first, len(row) - 1, least)
            while bits and found < most:
                k, bits = first + lowest_bit(bits), bits & (bits - 1)
                offset, amplitudes[i, found] = _locate_peak(row, k)
                peaks_hz[i, found] = bins_hz[k] + offset * (bins_hz[k + 1] - bins_hz[k - 1]) / 2
                found += 1
        for k in range(found, most):
            peaks_hz[i, k] = amplitudes[i, k] = 0
