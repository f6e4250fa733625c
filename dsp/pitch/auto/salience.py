"""Pitch candidates: the peaks of a harmonic sum over the peaks of the spectrum.

Pitch is in octaves above 1 Hz throughout this package, and 0 stands for none.
"""

import numpy as np

from seyir.dsp.frames import Samples
from seyir.dsp.pitch.compiled import inner
from seyir.dsp.pitch.lanes import LANES, load, lowest_bit, padded, spread, store
from seyir.dsp.pitch.spectrum import largest, peak_bits

STEPS_PER_OCTAVE = 60
# Up to the highest harmonic of the highest pitch.
STEPS = padded(17 * STEPS_PER_OCTAVE)

# How far beyond the range a tone is recognized, and the share of the best candidate's salience
# that it needs there. A subharmonic collects stray peaks that a high tone does not.
_DEEPEST, _HIGHEST = float(np.log2(27)), float(np.log2(5900))
_RIVAL_BELOW, _RIVAL_ABOVE = 0.9, 0.5

_HARMONICS = np.arange(1, 15)
_PARTS, _WHOLES = np.modf(np.log2(_HARMONICS) * STEPS_PER_OCTAVE)
_SHIFTS = _WHOLES.astype(np.int64)
_WEIGHTS = (0.86 ** (_HARMONICS - 1) * np.array([1 - _PARTS, _PARTS])).astype(np.float32)
_SPREAD = np.array([0.2, 0.55, 0.88, 1, 0.88, 0.55, 0.2], np.float32)


@inner
def vote(root: Samples, bin_hz: float, background: Samples, votes: Samples, peaks: Samples) -> None:
    """Add each peak (f, a) to the pitches f / h, with weight a * 0.86 ** (h - 1).

    This is the salience function of Salamon and Gómez, "Melody extraction from polyphonic music
    signals using pitch contour characteristics". Here a is the peak's height over the valleys
    beside it, lessened where the background explains it. `peaks` receives each peak's exact
    position at its own bin and the bins beside it, and 0 elsewhere.
    """
    f, u = np.float32, np.uint64
    stride, least = len(background) // len(root), f(0.07 * largest(root))
    peaks[:] = 0
    for first in range(2, len(root) - 4, LANES):
        bits = peak_bits(root, first, len(root) - 4, least)
        while bits:
            k, bits = first + lowest_bit(bits), bits & (bits - 1)
            left, here, right = root[u(k - 1)], root[u(k)], root[u(k + 1)]
            position = f(k) + f(0.5) * (left - right) / (left - here - here + right)
            peaks[u(k - 1)] = peaks[u(k)] = peaks[u(k + 1)] = position
            valley = min(root[u(max(k - 3, 0))], root[u(k - 2)])
            valley += min(root[u(k + 3)], root[u(k + 4)])
            height = here - f(0.3) * valley - f(0.5) * min(background[u(k * stride)], here)
            height = max(height, f(0.15) * here) / (f(1) + position * f(bin_hz / 4000))
            step = np.log2(position * f(bin_hz)) * f(STEPS_PER_OCTAVE)
            below = int(step)
            votes[u(below)] += height * (f(below + 1) - step)
            votes[u(below + 1)] += height * (step - f(below))


@inner
def pick(
    votes: Samples, lowest: float, highest: float, work: Samples, pitch: Samples, strength: Samples
) -> None:
    """Sum the harmonics and keep the strongest local maxima from `lowest` to `highest`.

    The strongest one outside that range joins them if it rivals the best. Without it, a tone out
    of range would be taken for one of its harmonics or subharmonics. `work` is two rows of steps.
    """
    first = int(min(lowest, _DEEPEST) * STEPS_PER_OCTAVE) - 5
    count = int(_HIGHEST * STEPS_PER_OCTAVE) + 7 - first
    low, high = int(lowest * STEPS_PER_OCTAVE) - 1, int(highest * STEPS_PER_OCTAVE) + 2
    summed, salience = work[0], work[1]
    for i in range(0, count, LANES):
        lower = upper = spread(0)
        for h in range(len(_SHIFTS)):
            lower += _WEIGHTS[0, h] * load(votes, first + i + _SHIFTS[h])
            upper += _WEIGHTS[1, h] * load(votes, first + i + _SHIFTS[h] + 1)
        store(summed, i, lower + upper)
    for i in range(0, count, LANES):
        sums = spread(0)
        for j in range(len(_SPREAD)):
            sums += _SPREAD[j] * load(summed, i + j)
        store(salience, i + 3, sums)
    pitch[:], strength[:] = 0, 0
    outsider, outsider_strength, outsider_claim = np.float64(0), np.float32(0), np.float64(0)
    for start in range(4, count - 4, LANES):
        bits = peak_bits(salience, start, count - 4, strength[-1])
        while bits:
            i, bits = start + lowest_bit(bits), bits & (bits - 1)
            left, here, right = salience[i - 1], salience[i], salience[i + 1]
            step = first + i + 0.5 * (left - right) / (left - 2 * here + right)
            claim = here / (_RIVAL_BELOW if first + i < low else _RIVAL_ABOVE)
            if low <= first + i <= high:
                _insert(step / STEPS_PER_OCTAVE, here, pitch, strength)
            elif claim > outsider_claim:
                outsider, outsider_strength, outsider_claim = step / STEPS_PER_OCTAVE, here, claim
    if outsider_claim > strength[0]:
        _insert(outsider, outsider_strength, pitch, strength)


@inner
def _insert(octaves: float, height: np.float32, pitch: Samples, strength: Samples) -> None:
    slot = len(pitch) - 1
    if height > strength[slot]:
        while slot > 0 and strength[slot - 1] < height:
            pitch[slot], strength[slot] = pitch[slot - 1], strength[slot - 1]
            slot -= 1
        pitch[slot], strength[slot] = octaves, height
