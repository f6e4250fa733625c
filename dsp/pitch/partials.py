"""What the methods that start from a frame's partials share."""

from abc import abstractmethod

import numpy as np

from seyir.dsp.pitch.chain import Step
from seyir.dsp.pitch.estimator import Setup
from seyir.dsp.pitch.framewise import Framewise
from seyir.dsp.pitch.framing import MOST_FRAMES
from seyir.dsp.pitch.harmonics import fit_harmonics
from seyir.dsp.pitch.stages import Stage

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

    @abstractmethod
    def _finding_partials(self) -> list[Step]:
        """The steps that fill a row of `_peaks_hz` and of `_amplitudes` for each frame."""

    def _fitting(self) -> Stage:
        return Stage(fit_harmonics, self._peaks_hz, self._amplitudes, self.fmin_hz, self._measured)

    def _measuring(self) -> list[Step]:
        return [*self._finding_partials(), self._fitting(), self._periodicity()]
