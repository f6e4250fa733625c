"""Variational mode decomposition of a real, non-negative spectrum.

Every mode is the spectrum times a real gain, so the phases never enter. Given a power spectrum,
this decomposes the autocorrelation; given a magnitude spectrum, the signal itself. Frequencies
are in bins, and the Lagrange multiplier stays at zero, as the papers choose for music.
"""

from typing import NamedTuple

import numpy as np

from dsp.frames import Floats, Samples
from dsp.jit import kernel

# A peak this near a centre, in bins, belongs to that mode: about half the window's main lobe.
_CAPTURE_BINS = 2.0
# A peak must be this many times a mode's height to take it over, or two would trade places.
_TAKEOVER = 1.5


class Penalty(NamedTuple):
    """The weights of a mode's bandwidth, for a spectrum whose highest bin is 1.

    `ridge` is the papers' alpha and `lasso` their beta. A mode is zero beyond `reach_bins`.
    """

    ridge: float
    lasso: float
    reach_bins: int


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

    These are equations 18 and 29 of the Turkish paper, with the soft threshold that the L1
    penalty calls for in place of its signed term. It stops when no centre moves `tolerance` bins.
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
            mode, centre = modes[k], np.float32(centres[k])
            energy = moment = np.float32(0)
            for w in range(bins):
                offset = np.float32(np.int32(w)) - centre
                wanted = rest[w] + mode[w]
                kept = max(wanted - lasso * abs(offset), np.float32(0))
                kept = kept if abs(offset) <= np.float32(penalty.reach_bins) else np.float32(0)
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
def reseed(spectrum: Samples, modes: Samples, centres: Floats) -> None:
    """Move the weakest modes onto peaks that no mode explains, as when the note changes."""
    count, bins = modes.shape
    heights = np.empty(count)
    for k in range(count):
        # Of two modes on one peak, the second is free.
        shared = _is_near(centres[:k], centres[k])
        heights[k] = 0.0 if shared else spectrum[int(centres[k] + 0.5)]
    weakest = _weakest(heights)
    for w in range(1, bins - 1):
        height = spectrum[w]
        is_peak = (
            height > _TAKEOVER * heights[weakest] and spectrum[w - 1] < height >= spectrum[w + 1]
        )
        if is_peak and not _is_near(centres, float(w)):
            centres[weakest], heights[weakest] = w, height
            for v in range(bins):
                modes[weakest, v] = 0
            weakest = _weakest(heights)


@kernel
def _is_near(centres: Floats, place: float) -> bool:
    near = False
    for centre in centres:
        near |= abs(centre - place) < _CAPTURE_BINS
    return near


@kernel
def _weakest(heights: Floats) -> int:
    weakest = 0
    for k in range(len(heights)):
        if heights[k] < heights[weakest]:
            weakest = k
    return weakest
