"""The plain Morlet wavelet, exp(-t^2 / 2) cos(pi sqrt(2 / ln 2) t): a baseline."""

import numpy as np

from seyir.dsp.frames import Floats, Samples
from seyir.dsp.pitch.wavelets import Wavelets

_CYCLES_PER_UNIT = (2 * np.log(2)) ** -0.5


class MorletClassic(Wavelets):
    @staticmethod
    def _envelope(cycles: Floats) -> Floats:
        return np.asarray(np.exp(-((cycles / _CYCLES_PER_UNIT) ** 2) / 2))

    def _partials(self, samples: Samples, count: int) -> tuple[Floats, Floats]:
        # The transform's usual factor, the root of the scale, favours the lowest harmonics, which
        # are the only ones that so short a wavelet can part.
        peaks_hz, amplitudes = super()._partials(samples, count)
        return peaks_hz, amplitudes / np.sqrt(np.maximum(peaks_hz, 1))
