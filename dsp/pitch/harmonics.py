"""The harmonic fit, which turns a frame's partials into its fundamental."""

import numpy as np

from seyir.dsp.frames import Floats
from seyir.dsp.jit import kernel

_MAX_NUMBER = 8
# A partial may lie this share of f0 from a harmonic.
_TOLERANCE = 0.15
# A subharmonic fits every partial too, but at higher numbers, and these count for less.
_NUMBER_WEIGHTS = np.arange(1.0, 65.0) ** -0.35


@kernel
def fit_harmonics(peaks_hz: Floats, amplitudes: Floats, fmin_hz: float) -> Floats:
    """The f0 of each row of partials, or 0. A partial of amplitude 0 is absent.

    The candidates are the partials divided by whole numbers. The winner maximises
    sum_i sqrt(a_i) w(n_i) max(0, 1 - ((f_i / f0 - n_i) / tolerance)^2), with n_i the nearest
    harmonic number, and is refined by least squares.
    """
    f0_hz = np.zeros(len(peaks_hz))
    strengths = np.empty(peaks_hz.shape[1])
    for i in range(len(peaks_hz)):
        present, strongest = 0, 0.0
        for k in range(len(strengths)):
            strengths[k] = np.sqrt(amplitudes[i, k])
            strongest = max(strongest, strengths[k])
            if strengths[k] > 0:
                present = k + 1
        partials_hz, best = peaks_hz[i, :present], 0.0
        for k in range(present):
            if strengths[k] < strongest / 2:
                continue
            for number in range(1, _MAX_NUMBER + 1):
                candidate_hz = partials_hz[k] / number
                if candidate_hz >= fmin_hz:
                    score = _score(partials_hz, strengths, candidate_hz)
                    if score > best:
                        f0_hz[i], best = candidate_hz, score
        if best > 0:
            f0_hz[i] = refine_f0(partials_hz, amplitudes[i], f0_hz[i])
    return f0_hz


@kernel
def refine_f0(peaks_hz: Floats, amplitudes: Floats, f0_hz: float) -> float:
    """sum(w n f) / sum(w n^2): least squares over the partials near harmonics of `f0_hz`."""
    moment = inertia = 0.0
    for k in range(len(peaks_hz)):
        number, match = _nearest(peaks_hz[k] / f0_hz)
        weight = match * amplitudes[k] ** 2 / max(number, 1)
        moment += weight * number * peaks_hz[k]
        inertia += weight * number * number
    return moment / inertia if inertia > 0 else f0_hz


@kernel
def _score(peaks_hz: Floats, strengths: Floats, f0_hz: float) -> float:
    score = 0.0
    for k in range(len(peaks_hz)):
        number, match = _nearest(peaks_hz[k] / f0_hz)
        if match > 0:
            score += strengths[k] * match * _NUMBER_WEIGHTS[number - 1]
    return score


@kernel
def _nearest(ratio: float) -> tuple[int, float]:
    """The nearest harmonic number, and how well it matches, from 0 to 1."""
    number = int(ratio + 0.5)
    if not 1 <= number <= len(_NUMBER_WEIGHTS):
        return 0, 0.0
    return number, max(0.0, 1 - ((ratio - number) / _TOLERANCE) ** 2)
