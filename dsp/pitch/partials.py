"""What the methods that start from a frame's partials share."""

from abc import abstractmethod

import numpy as np

from seyir.dsp.frames import Samples
from seyir.dsp.pitch.estimator import Setup
from seyir.dsp.pitch.framewise import Framewise
from seyir.dsp.pitch.framing import MOST_FRAMES
from seyir.dsp.pitch.harmonics import fit_harmonics
from seyir.dsp.pitch.voicing import measure_periodicity

# Of the greatest peak's amplitude: just over the Hann window's side lobes. The wavelet paper's
# quarter would lose a weak fundamental.
PEAK_FLOOR = 0.04
MOST_PEAKS = 16


class FromPartials(Framewise):
    """An estimator whose subclass finds the partials, of which the harmonic fit makes a pitch.

    The papers do not decide voicing. Here it rests on how periodic the frame is at that pitch.
    """

    PARTIALS = MOST_PEAKS

    def __init__(self, setup: Setup, *, reach_s: float) -> None:
        super().__init__(setup, reach_s=reach_s)
        self._peaks_hz, self._amplitudes = np.zeros((2, MOST_FRAMES, self.PARTIALS))
        self._f0_hz = self._measured[0]

    @abstractmethod
    def _find_partials(self, sound: Samples, count: int) -> None:
        """Fill a row of `_peaks_hz` and of `_amplitudes` for each of `count` frames."""

    def _find_pitches(self, sound: Samples, count: int) -> None:
        self._find_partials(sound, count)
        fit_harmonics(self._peaks_hz, self._amplitudes, count, self.fmin_hz, self._f0_hz)

    def _measure(self, sound: Samples, count: int) -> None:
        self._find_pitches(sound, count)
        measure_periodicity(sound, count, self.hop, self.size, self.rate, self._measured)
