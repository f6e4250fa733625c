"""Pitch candidates: the peaks of a harmonic sum over the peaks of the spectrum.

Pitch is in octaves above 1 Hz throughout this package, and 0 stands for none.
"""

import numpy as np

from seyir.dsp.frames import Samples
from seyir.dsp.jit import kernel

STEPS_PER_OCTAVE = 60
STEPS = 13 * STEPS_PER_OCTAVE

# How far beyond the range a tone is recognized, and the share of the best candidate's salience
# that it needs there. A subharmonic collects stray peaks that a high tone does not.
_DEEPEST, _HIGHEST = float(np.log2(27)), float(np.log2(5900))
_RIVAL_BELOW, _RIVAL_ABOVE = 0.9, 0.5

_HARMONICS = np.arange(1, 15)
_SHIFTS = (np.log2(_HARMONICS) * STEPS_PER_OCTAVE).astype(np.float32)
_WEIGHTS = (0.86 ** (_HARMONICS - 1)).astype(np.float32)
_SPREAD = np.array([0.2, 0.55, 0.88, 1, 0.88, 0.55, 0.2], np.float32)


@kernel
def largest(root: Samples) -> float:
    """The maximum. Floats that are not negative sort as their bits do, and integers vectorize."""
    bits, top = root.view(np.int32), np.int32(0)
    for k in range(len(bits)):
        top = max(top, bits[k])
    return float(np.int32(top).view(np.float32))


@kernel
def vote(root: Samples, bin_hz: float, background: Samples, votes: Samples, peaks: Samples) -> None:
    """Add each peak (f, a) to the pitches f / h, with weight a * 0.86 ** (h - 1).

    This is the salience function of Salamon and Gómez, "Melody extraction from polyphonic music
    signals using pitch contour characteristics". Here a is the peak's height over the valleys
    beside it, lessened where the background explains it. `peaks` receives each peak's exact
    position at its own bin and the bins beside it, and 0 elsewhere.
    """
    stride = len(background) // len(root)
    least = np.float32(0.07 * largest(root))
    for k in range(len(root)):
        peaks[k] = 0
    # Listing the peaks first spares a branch that noise makes unpredictable.
    found, count = np.empty(len(root), np.int64), 0
    for k in range(2, len(root) - 4):
        found[count] = k
        count += (root[k] > root[k - 1]) & (root[k] >= root[k + 1]) & (root[k] > least)
    for n in range(count):
        k = found[n]
        left, here, right = root[k - 1], root[k], root[k + 1]
        position = k + 0.5 * (left - right) / (left - 2 * here + right)
        peaks[k - 1] = peaks[k] = peaks[k + 1] = position
        valley = min(root[max(k - 3, 0)], root[k - 2]) + min(root[k + 3], root[k + 4])
        height = here - 0.3 * valley - 0.5 * min(background[k * stride], here)
        height = max(height, 0.15 * here) / (1 + position * bin_hz / 4000)
        step = np.log2(np.float32(position * bin_hz)) * np.float32(STEPS_PER_OCTAVE)
        below = int(step)
        votes[below] += height * (below + 1 - step)
        votes[below + 1] += height * (step - below)


@kernel
def pick(votes: Samples, lowest: float, highest: float, pitch: Samples, strength: Samples) -> None:
    """Sum the harmonics and keep the strongest local maxima from `lowest` to `highest`.

    The strongest one outside that range joins them if it rivals the best. Without it, a tone out
    of range would be taken for one of its harmonics or subharmonics.
    """
    first = int(min(lowest, _DEEPEST) * STEPS_PER_OCTAVE) - 5
    count = int(_HIGHEST * STEPS_PER_OCTAVE) + 7 - first
    low, high = int(lowest * STEPS_PER_OCTAVE) - 1, int(highest * STEPS_PER_OCTAVE) + 2
    summed = np.zeros(count, np.float32)
    for h in range(len(_SHIFTS)):
        whole = int(_SHIFTS[h])
        upper = _WEIGHTS[h] * (_SHIFTS[h] - np.float32(whole))
        lower = _WEIGHTS[h] - upper
        source = votes[first + whole :]
        for i in range(min(count, len(source) - 1)):
            summed[i] += lower * source[i] + upper * source[i + 1]
    salience = np.zeros(count, np.float32)
    for j in range(len(_SPREAD)):
        source, target = summed[j:], salience[3:]
        for i in range(count - 6):
            target[i] += _SPREAD[j] * source[i]
    for slot in range(len(pitch)):
        pitch[slot] = strength[slot] = 0
    outsider, outsider_strength, outsider_claim = np.float64(0), np.float32(0), np.float64(0)
    for i in range(4, count - 4):
        left, here, right = salience[i - 1], salience[i], salience[i + 1]
        if not ((here > left) & (here >= right) & (here > strength[-1])):
            continue
        octaves = (first + i + 0.5 * (left - right) / (left - 2 * here + right)) / STEPS_PER_OCTAVE
        claim = here / (_RIVAL_BELOW if first + i < low else _RIVAL_ABOVE)
        if low <= first + i <= high:
            _insert(octaves, here, pitch, strength)
        elif claim > outsider_claim:
            outsider, outsider_strength, outsider_claim = octaves, here, claim
    if outsider_claim > strength[0] and outsider_strength > strength[-1]:
        _insert(outsider, outsider_strength, pitch, strength)


@kernel
def _insert(octaves: float, height: np.float32, pitch: Samples, strength: Samples) -> None:
    slot = len(pitch) - 1
    while slot > 0 and strength[slot - 1] < height:
        pitch[slot], strength[slot] = pitch[slot - 1], strength[slot - 1]
        slot -= 1
    pitch[slot], strength[slot] = octaves, height
