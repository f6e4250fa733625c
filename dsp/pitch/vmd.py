"""Elastic-net variational mode decomposition of the autocorrelation, with seven modes.

Öztürk Şimşek and Akan, "Frequency estimation for monophonical music by using a modified VMD
method", 2017, and its fuller version in Turkish, 2018.
"""

import numpy as np

from seyir.dsp.frames import Floats, Samples
from seyir.dsp.jit import kernel
from seyir.dsp.pitch.estimator import Setup
from seyir.dsp.pitch.modes import IDLE, Penalty, decompose, merge, reseed
from seyir.dsp.pitch.partials import PEAK_FLOOR
from seyir.dsp.pitch.stft import Stft

MODE_COUNT = 7
TOLERANCE_BINS = 0.005
MOST_SWEEPS = 100


class Vmd(Stft):
    """Each frame starts from the modes of the one before, and their centres are its partials.

    `spectrum`, `modes` and `centres` describe the latest frame, over `bins_hz`, scaled so that
    its `peak_power` is 1. `sweeps` counts the solver's iterations so far.
    """

    PENALTY = Penalty(ridge=0.04, lasso=0.01)
    # The autocorrelation's transform is the magnitude spectrum squared.
    EXPONENT = 2.0

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self.bins_hz = self._spectra.bins_hz[: 3 * self._spectra.length // 8]
        self.spectrum = np.zeros(len(self.bins_hz), np.float32)
        self.modes = np.zeros((MODE_COUNT, len(self.bins_hz)), np.float32)
        self.centres = np.full(MODE_COUNT, IDLE)
        self.peak_power, self.sweeps = 0.0, 0

    def _partials(self, samples: Samples, count: int) -> tuple[Floats, Floats]:
        power = self._spectra.power(samples, count)[:, : len(self.bins_hz)]
        peaks = power.max(axis=1, keepdims=True) + 1e-100
        # The floor keeps the solver's squares clear of denormal numbers, which are slow.
        spectra = np.maximum(power / peaks, 1e-10).astype(np.float32) ** (self.EXPONENT / 2)
        floor = PEAK_FLOOR**self.EXPONENT
        centres, heights, sweeps = follow(spectra, self.modes, self.centres, self.PENALTY, floor)
        self.spectrum, self.peak_power = spectra[-1].copy(), float(peaks[-1, 0])
        self.sweeps += sweeps
        return centres * self.bins_hz[1], heights ** (1 / self.EXPONENT)


@kernel
def follow(
    spectra: Samples, modes: Samples, centres: Floats, penalty: Penalty, floor: float
) -> tuple[Floats, Floats, int]:
    """Each frame's centres, the modes' heights there, and the sweeps that it all took."""
    found, heights = np.empty((len(spectra), len(centres))), np.empty((len(spectra), len(centres)))
    sweeps = 0
    for i in range(len(spectra)):
        reseed(spectra[i], modes, centres, floor)
        sweeps += decompose(spectra[i], modes, centres, penalty, TOLERANCE_BINS, MOST_SWEEPS)
        while merge(modes, centres):
            sweeps += decompose(spectra[i], modes, centres, penalty, TOLERANCE_BINS, MOST_SWEEPS)
        for k in range(len(centres)):
            found[i, k] = max(centres[k], 0.0)
            heights[i, k] = modes[k, int(found[i, k] + 0.5)]
    return found, heights, sweeps
