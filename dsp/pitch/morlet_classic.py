"""The plain Morlet wavelet, exp(-t^2 / 2) cos(pi sqrt(2 / ln 2) t): a baseline."""

import numpy as np

from seyir.dsp.frames import Floats, Samples
from seyir.dsp.pitch.chain import Step
from seyir.dsp.pitch.wavelets import Wavelets

_CYCLES_PER_UNIT = (2 * np.log(2)) ** -0.5


class MorletClassic(Wavelets):
    """An estimator on wavelets whose envelope is a short Gaussian."""

    @staticmethod
    def _envelope(cycles: Floats) -> Floats:
        return np.asarray(np.exp(-((cycles / _CYCLES_PER_UNIT) ** 2) / 2))

    def _finding_partials(self) -> list[Step]:
        return [*super()._finding_partials(), self._weigh_by_scale]

    def _weigh_by_scale(self, sound: Samples, count: int) -> None:
        # The transform's usual factor, the root of the scale, favours the lowest harmonics, which
        # are the only ones that so short a wavelet can part.
        self._amplitudes[:count] /= np.sqrt(np.maximum(self._peaks_hz[:count], 1))
