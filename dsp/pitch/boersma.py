"""The autocorrelation divided by that of its window.

Boersma, "Accurate short-term analysis of the fundamental frequency and the harmonics-to-noise
ratio of a sampled sound", 1993.
"""

import numpy as np

from seyir.dsp.frames import Floats
from seyir.dsp.pitch.acf import Acf
from seyir.dsp.pitch.estimator import Setup
from seyir.dsp.pitch.spectrum import hann


class Boersma(Acf):
    """An estimator on r_x = r_xw / r_w, with a Hann window.

    The correction removes the taper, which drags the plain autocorrelation's peaks to shorter lags.
    """

    # With no taper, every multiple of the period peaks as high, and only this parts them.
    OCTAVE_COST = 0.04

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        power = np.abs(np.fft.rfft(self._window(), self._spectra.length)) ** 2
        self._window_correlation = super()._correlate(power)

    def _window(self) -> Floats:
        return hann(self.size)

    def _correlate(self, power: Floats) -> Floats:
        return super()._correlate(power) / self._window_correlation
