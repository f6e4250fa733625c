"""The harmonic pitch-class profile of polyphonic sound, 159 bins to the octave, as a stream.

    HPCP(n) = sum over spectral peaks i of w(n, f_i) a_i^2

after Ioannidis, "Estimating the makam of polyphonic music signals", sections 2.3 and 3.2: frames
of 46 ms, peaks from 40 to 5000 Hz, and each frame divided by its maximum. The weight w is a
squared cosine, and a peak also counts for the fundamentals of which it may be a harmonic.
"""

import numpy as np

from seyir.dsp.frames import Floats, Samples
from seyir.dsp.pitch.resample import Resampler
from seyir.dsp.recognition.circle import BIN_COMMAS, offsets
from seyir.dsp.recognition.memory import OCTAVE_BINS
from seyir.dsp.recognition.ticks import FLOOR_HZ
from seyir.dsp.tuning.commas import OCTAVE_COMMAS

RATE = 11025

_FRAME = 512
_FFT = 1024
_WINDOW = np.blackman(_FRAME).astype(np.float32)
_BAND_HZ = (40, 5000)
_WEAKEST_PEAK = 1e-3  # of the frame's strongest, in power
_SILENT_POWER = 1e-6
_HARMONICS = 8
_HARMONIC_DECAY = 0.6
_REACH_COMMAS = 4 / 3


def _spread() -> Floats:
    """w: from the bin of a peak to the bins that it counts for."""
    spread = np.zeros((OCTAVE_BINS, OCTAVE_BINS))
    for harmonic in range(1, _HARMONICS + 1):
        distance = offsets(BIN_COMMAS[:, None] - OCTAVE_COMMAS * np.log2(harmonic)) / _REACH_COMMAS
        weight = _HARMONIC_DECAY ** (harmonic - 1)
        spread += weight * np.cos(np.pi / 2 * distance) ** 2 * (np.abs(distance) < 1)
    return spread


_SPREAD = _spread()


class Hpcp:
    """An extractor of HPCP frames, whose result does not depend on block sizes."""

    def __init__(self, sample_rate: float) -> None:
        self.sample_rate = sample_rate
        self._resampler = Resampler(sample_rate, RATE)
        self._waiting: Samples = np.empty(0, np.float32)

    def push(self, samples: Samples) -> Floats:
        """The sum of the profiles of the frames that these samples complete."""
        sound = np.concatenate((self._waiting, self._resampler.push(samples)))
        count = len(sound) // _FRAME
        self._waiting = sound[count * _FRAME :]
        if not count:
            return np.zeros(OCTAVE_BINS)
        spectra = np.fft.rfft(sound[: count * _FRAME].reshape(count, _FRAME) * _WINDOW, _FFT)
        power = spectra.real**2 + spectra.imag**2 + 1e-20
        floor = np.maximum(_WEAKEST_PEAK * power.max(axis=1, keepdims=True), _SILENT_POWER)
        middle = power[:, 1:-1]
        frame, place = np.nonzero(
            (middle > power[:, :-2]) & (middle >= power[:, 2:]) & (middle > floor)
        )
        left, top, right = (np.log(power[frame, place + step]) for step in range(3))
        shift = 0.5 * (right - left) / np.maximum(2 * top - left - right, 1e-6)
        hz = (place + 1 + shift) * RATE / _FFT
        peak_power = np.exp(top + 0.25 * (right - left) * shift)
        peak_power *= (hz >= _BAND_HZ[0]) & (hz <= _BAND_HZ[1])
        bins = np.rint(OCTAVE_BINS * np.log2(hz / FLOOR_HZ)).astype(np.intp) % OCTAVE_BINS
        peaks = np.bincount(frame * OCTAVE_BINS + bins, peak_power, count * OCTAVE_BINS)
        profiles = peaks.reshape(count, OCTAVE_BINS) @ _SPREAD
        total: Floats = (profiles / (profiles.max(axis=1, keepdims=True) + 1e-20)).sum(axis=0)
        return total
