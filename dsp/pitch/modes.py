"""Variational mode decomposition of a real, non-negative spectrum.

Every mode is the spectrum times a real gain, so the phases never enter. Given a power spectrum,
this decomposes the autocorrelation; given a magnitude spectrum, the signal itself. Frequencies
are in bins, and the Lagrange multiplier stays at zero, as the papers choose for music.
"""

from typing import NamedTuple

import numpy as np

from seyir.dsp.frames import Floats, Samples
from seyir.dsp.pitch.compiled import in_place, inner
from seyir.dsp.pitch.lanes import (
    LANES,
    above,
    counting,
    highest,
    larger,
    load,
    lowest_bit,
    magnitude,
    spread,
    store,
    total,
)
from seyir.dsp.pitch.spectrum import peak_bits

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


@in_place
def decompose(
    spectrum: Samples,
    modes: Samples,
    centres: Floats,
    work: Samples,
    penalty: Penalty,
    tolerance: float,
    most: int,
) -> int:
    """Improve `modes` and `centres` in place, and return the number of sweeps, up to `most`.

    With r the spectrum less the other modes, and d = |w - w_k|, a sweep sets in turn

        u_k = max(0, r - beta d / 2) / (1 + 2 alpha d^2),    w_k = sum(w u_k^2) / sum(u_k^2).

    These are equations 18 and 29 of Öztürk Şimşek and Akan (2018), with the soft threshold that
    the L1 penalty calls for in place of their signed term. It stops when no centre moves
    `tolerance` bins. The bins are a whole number of vectors, and `work` is two rows of them.
    """
    count, bins = modes.shape
    rest, tops = work[0], work[1]
    for w in range(0, bins, LANES):
        left = load(spectrum, w)
        tops[w // LANES] = highest(left)
        for k in range(count):
            left -= load(modes, k * bins + w)
        store(rest, w, left)
    ridge, lasso = np.float32(2 * penalty.ridge), np.float32(penalty.lasso / 2)
    moved = float(bins)
    for sweep in range(most):
        # The soft threshold leaves most of a mode at zero. Only those vectors are visited in which
        # the spectrum passes it, about this centre or the last.
        margin, moved = moved + LANES / 2, 0.0
        for k in range(count):
            if centres[k] == IDLE:
                continue
            mode, centre = modes[k], np.float32(centres[k])
            energies = moments = spread(0)
            for first in range(0, bins // LANES, LANES):
                distance = magnitude((counting(first) + 0.5) * LANES - centre) - margin - 1
                bits = above(load(tops, first), lasso * distance)
                bits &= (1 << min(bins // LANES - first, LANES)) - 1
                while bits:
                    w, bits = (first + lowest_bit(bits)) * LANES, bits & (bits - 1)
                    offset, wanted = counting(w) - centre, load(rest, w) + load(mode, w)
                    kept = larger(wanted - lasso * magnitude(offset), 0)
                    new = kept / (1 + ridge * offset * offset)
                    store(mode, w, new)
                    store(rest, w, wanted - new)
                    energies, moments = energies + new * new, moments + new * new * offset
            energy, moment = total(energies), total(moments)
            if energy > 0:
                centres[k] += moment / energy
                moved = max(moved, abs(float(moment / energy)))
        if moved < tolerance:
            return sweep + 1
    return most


@in_place
def reseed(spectrum: Samples, modes: Samples, centres: Floats, floor: float, work: Floats) -> None:
    """Give the highest peaks over `floor` a mode each, as is needed when the note changes.

    A mode that is on such a peak stays as it is. The others move to the peaks left, or go idle.
    `work` has two rows as long as `centres`.
    """
    count, bins = modes.shape
    peaks, heights, lowest = work[0], work[1], 0
    heights[:] = 0
    for first in range(1, bins - 1, LANES):
        bits = peak_bits(spectrum, first, bins - 1, np.float32(floor))
        while bits:
            w, bits = first + lowest_bit(bits), bits & (bits - 1)
            if spectrum[w] > heights[lowest]:
                peaks[lowest], heights[lowest] = w, spectrum[w]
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


@inner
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


@inner
def _retire(modes: Samples, centres: Floats, k: int) -> None:
    centres[k] = IDLE
    for w in range(modes.shape[1]):
        modes[k, w] = 0
