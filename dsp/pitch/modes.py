"""Variational mode decomposition of a real, non-negative spectrum.

Every mode is the spectrum times a real gain, so the phases never enter. Given a power spectrum,
this decomposes the autocorrelation; given a magnitude spectrum, the signal itself. Frequencies
are in bins, and the Lagrange multiplier stays at zero, as the papers choose for music.
"""

from typing import NamedTuple

import numpy as np

from seyir.dsp.frames import Floats, Samples
from seyir.dsp.jit import kernel

# A peak this near a centre, in bins, belongs to that mode: about half the window's main lobe.
_CAPTURE_BINS = 2.5
# The centre of a mode that has nothing to explain, and that the solver skips.
IDLE = -10.0


class Penalty(NamedTuple):
    """The weights of a mode's bandwidth, for a spectrum whose highest bin is 1.

    `ridge` is the papers' alpha and `lasso` their beta.
    """

    ridge: float
    lasso: float


@kernel
def decompose(
    spectrum: Samples,
    modes: Samples,
    centres: Floats,
    penalty: Penalty,
    tolerance: float,
    most: int,
) -> int:
    """Improve `modes` and `centres` in place, and return the number of sweeps, up to `most`.

    With r the spectrum less the other modes, and d = |w - w_k|, a sweep sets in turn

        u_k = max(0, r - beta d / 2) / (1 + 2 alpha d^2),    w_k = sum(w u_k^2) / sum(u_k^2).

    These are equations 18 and 29 of Öztürk Şimşek and Akan (2018), with the soft threshold that
    the L1 penalty calls for in place of their signed term. It stops when no centre moves
    `tolerance` bins.
    """
    count, bins = modes.shape
    rest = spectrum.copy()
    for k in range(count):
        for w in range(bins):
            rest[w] -= modes[k, w]
    ridge, lasso = np.float32(2 * penalty.ridge), np.float32(penalty.lasso / 2)
    for sweep in range(most):
        moved = 0.0
        for k in range(count):
            if centres[k] == IDLE:
                continue
            mode, centre = modes[k], np.float32(centres[k])
            energy = moment = np.float32(0)
            for w in range(bins):
                offset = np.float32(np.int32(w)) - centre
                wanted = rest[w] + mode[w]
                kept = max(wanted - lasso * abs(offset), np.float32(0))
                mode[w] = kept / (np.float32(1) + ridge * offset * offset)
                rest[w] = wanted - mode[w]
                energy += mode[w] * mode[w]
                moment += mode[w] * mode[w] * offset
            if energy > 0:
                centres[k] += moment / energy
                moved = max(moved, abs(float(moment / energy)))
        if moved < tolerance:
            return sweep + 1
    return most


@kernel
def reseed(spectrum: Samples, modes: Samples, centres: Floats, floor: float) -> None:
    """Give the highest peaks over `floor` a mode each, as is needed when the note changes.

    A mode that is on such a peak stays as it is. The others move to the peaks left, or go idle.
    """
    count, bins = modes.shape
    peaks, heights = np.zeros(count), np.zeros(count)
    lowest = 0
    for w in range(1, bins - 1):
        height = spectrum[w]
        if height > max(floor, heights[lowest]) and spectrum[w - 1] < height >= spectrum[w + 1]:
            peaks[lowest], heights[lowest] = w, height
            for p in range(count):
                if heights[p] < heights[lowest]:
                    lowest = p
    for k in range(count):
        for p in range(count):
            if heights[p] > 0 and abs(centres[k] - peaks[p]) < _CAPTURE_BINS:
                heights[p] = 0
                break
        else:
            _retire(modes, centres, k)
    for k in range(count):
        for p in range(count):
            if heights[p] > 0 and centres[k] == IDLE:
                centres[k], heights[p] = peaks[p], 0


@kernel
def merge(modes: Samples, centres: Floats) -> bool:
    """Retire one of any two modes that have slid onto one peak, and say whether there were any.

    Such a pair splits the peak, and neither centre is its frequency.
    """
    merged = False
    for k in range(len(centres)):
        for other in range(k):
            if centres[k] != IDLE and abs(centres[k] - centres[other]) < _CAPTURE_BINS:
                _retire(modes, centres, k)
                merged = True
    return merged


@kernel
def _retire(modes: Samples, centres: Floats, k: int) -> None:
    centres[k] = IDLE
    for w in range(modes.shape[1]):
        modes[k, w] = 0
