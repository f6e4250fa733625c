"""The modified Morlet wavelet, exp(-|t| / k) cos(2 pi t).

Equation 8 of Kumar, Kumar, Murmu and Sethy, "Extraction of melody from polyphonic music using
modified Morlet wavelet", 2020.
"""

import numpy as np

from seyir.dsp.frames import Floats
from seyir.dsp.pitch.wavelets import Wavelets

# The paper's k, of which it asks only that it exceed 1.
_DECAY_CYCLES = 4.0


class Morlet(Wavelets):
    """An estimator on wavelets whose envelope falls exponentially."""

    @staticmethod
    def _envelope(cycles: Floats) -> Floats:
        return np.exp(-cycles / _DECAY_CYCLES)
