"""Elastic-net variational mode decomposition of the autocorrelation, with seven modes.

Öztürk Şimşek and Akan, "Frequency estimation for monophonical music by using a modified VMD
method", 2017, and its fuller version in Turkish, 2018.
"""

import numpy as np

from seyir.dsp.frames import Floats, Samples
from seyir.dsp.pitch.chain import Step
from seyir.dsp.pitch.compiled import buffer, in_place
from seyir.dsp.pitch.estimator import Setup
from seyir.dsp.pitch.lanes import LANES, larger, load, root, store
from seyir.dsp.pitch.modes import IDLE, Penalty, decompose, merge, reseed
from seyir.dsp.pitch.partials import PEAK_FLOOR
from seyir.dsp.pitch.spectrum import largest
from seyir.dsp.pitch.stages import Stage
from seyir.dsp.pitch.stft import Stft

MODE_COUNT = 7
TOLERANCE_BINS = 0.005
MOST_SWEEPS = 100


class Vmd(Stft):
    """An estimator whose partials are the modes' centres. A frame starts from the last one's.

    `spectrum`, `modes` and `centres` describe the latest frame, over `bins_hz`, scaled so that
    its `peak_power` is 1. `sweeps` counts the solver's iterations so far.
    """

    PARTIALS = MODE_COUNT
    PENALTY = Penalty(ridge=0.04, lasso=0.01)
    # The autocorrelation's transform is the magnitude spectrum squared.
    EXPONENT = 2.0

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self.bins_hz = self._spectra.bins_hz[: 3 * self._spectra.length // 8]
        self.spectrum = buffer(len(self.bins_hz))
        self.modes = buffer(MODE_COUNT, len(self.bins_hz))
        self.centres = np.full(MODE_COUNT, IDLE)
        self._tally = np.zeros(2)
        self._solver = Stage(
            _follow,
            self._spectra.power,
            self.bins_hz[1],
            self.EXPONENT,
            *self.PENALTY,
            self.spectrum,
            self.modes,
            self.centres,
            buffer(2, len(self.bins_hz)),
            np.zeros((2, MODE_COUNT)),
            self._peaks_hz,
            self._amplitudes,
            self._tally,
        )

    @property
    def peak_power(self) -> float:
        return float(self._tally[0])

    @property
    def sweeps(self) -> int:
        return int(self._tally[1])

    def _finding_partials(self) -> list[Step]:
        return [self._spectra.stage, self._solver]


@in_place
def _follow(
    count: int,
    power: Samples,
    bin_hz: float,
    exponent: float,
    ridge: float,
    lasso: float,
    spectrum: Samples,
    modes: Samples,
    centres: Floats,
    rest: Samples,
    work: Floats,
    peaks_hz: Floats,
    amplitudes: Floats,
    tally: Floats,
) -> None:
    """Write each frame's centres and their amplitudes. `tally` has the last peak and the sweeps.

    `exponent` is 2 to decompose the power spectrum, and 1 for the magnitude.
    """
    squared, penalty = exponent == 2, Penalty(ridge, lasso)
    for i in range(count):
        peak = tally[0] = float(largest(power[i, : len(spectrum)])) + 1e-36
        for w in range(0, len(spectrum), LANES):
            # The floor keeps the solver's squares clear of denormal numbers, which are slow.
            scaled = larger(load(power[i], w) * (1 / peak), 1e-10)
            store(spectrum, w, scaled if squared else root(scaled))
        reseed(spectrum, modes, centres, PEAK_FLOOR**2 if squared else PEAK_FLOOR, work)
        unsettled = True
        while unsettled:
            tally[1] += decompose(
                spectrum, modes, centres, rest, penalty, TOLERANCE_BINS, MOST_SWEEPS
            )
            unsettled = merge(modes, centres)
        for k in range(len(centres)):
            centre = max(centres[k], 0.0)
            height = modes[k, int(centre + 0.5)]
            peaks_hz[i, k], amplitudes[i, k] = (
                centre * bin_hz,
                np.sqrt(height) if squared else height,
            )
