"""The harmonic fit, which turns a frame's partials into its fundamental."""

import numpy as np

from seyir.dsp.frames import Floats
from seyir.dsp.pitch.compiled import in_place, inner

_MAX_NUMBER = 8
# A partial may lie this share of f0 from a harmonic.
_TOLERANCE = 0.15
# A subharmonic fits every partial too, but at higher numbers, and these count for less.
_NUMBER_WEIGHTS = np.arange(1.0, 65.0) ** -0.35


@in_place
def fit_harmonics(
    count: int, peaks_hz: Floats, amplitudes: Floats, fmin_hz: float, measured: Floats
) -> None:
    """Write the f0 of each row of partials, or 0, into the first row of `measured`.

    The candidates are the partials divided by whole numbers. The winner maximises
    sum_i sqrt(a_i) w(n_i) max(0, 1 - ((f_i / f0 - n_i) / tolerance)^2), with n_i the nearest
    harmonic number, and is refined by least squares. A partial of amplitude 0 is absent.
    """
    f0_hz = measured[0]
    for i in range(count):
        present, greatest = 0, 0.0
        for k in range(peaks_hz.shape[1]):
            greatest = max(greatest, amplitudes[i, k])
            if amplitudes[i, k] > 0:
                present = k + 1
        partials_hz, best, f0_hz[i] = peaks_hz[i, :present], 0.0, 0.0
        for k in range(present):
            if amplitudes[i, k] < greatest / 4:
                continue
            for number in range(1, _MAX_NUMBER + 1):
                candidate_hz = partials_hz[k] / number
                if candidate_hz >= fmin_hz:
                    score = _score(partials_hz, amplitudes[i], candidate_hz)
                    if score > best:
                        f0_hz[i], best = candidate_hz, score
        if best > 0:
            f0_hz[i] = refine_f0(partials_hz, amplitudes[i], f0_hz[i])


@inner
def refine_f0(peaks_hz: Floats, amplitudes: Floats, f0_hz: float) -> float:
    """sum(w n f) / sum(w n^2): least squares over the partials near harmonics of `f0_hz`."""
    moment = inertia = 0.0
    for k in range(len(peaks_hz)):
        number, match = _nearest(peaks_hz[k] / f0_hz)
        weight = match * amplitudes[k] ** 2 / max(number, 1)
        moment += weight * number * peaks_hz[k]
        inertia += weight * number * number
    return moment / inertia if inertia > 0 else f0_hz


@inner
def _score(peaks_hz: Floats, amplitudes: Floats, f0_hz: float) -> float:
    score = 0.0
    for k in range(len(peaks_hz)):
        number, match = _nearest(peaks_hz[k] / f0_hz)
        if match > 0:
            score += np.sqrt(amplitudes[k]) * match * _NUMBER_WEIGHTS[number - 1]
    return score


@inner
def _nearest(ratio: float) -> tuple[int, float]:
    """The nearest harmonic number, and how well it matches, from 0 to 1."""
    number = int(ratio + 0.5)
    if not 1 <= number <= len(_NUMBER_WEIGHTS):
        return 0, 0.0
    return number, max(0.0, 1 - ((ratio - number) / _TOLERANCE) ** 2)
