"""Whether a frame has a pitch: how periodic it is, and how loud beside the recent notes."""

import numpy as np

from seyir.dsp.frames import Floats, Samples
from seyir.dsp.pitch.compiled import in_place, inner
from seyir.dsp.pitch.lanes import LANES, load, spread, total

_PEAK_POWER, _VOICED, _FALL = range(3)

_THRESHOLD = 0.7
_HYSTERESIS = 0.15
_PEAK_FALL_DB_PER_S = 3.0
# A frame more than `_QUIET_DB` under the recent notes must be the more periodic, up to a limit.
_QUIET_DB = 10.0
_COST_PER_DB = 0.015
_STRICTEST = 0.98
_PROBES = 7


def start_voicing(hop_s: float) -> Floats:
    return np.array([0, 0, 10 ** (-_PEAK_FALL_DB_PER_S * hop_s / 10)])


@inner
def is_voiced(hz: float, periodicity: float, power: float, state: Floats) -> bool:
    """Judge the next frame. Only ratios of power count, so that the recording's gain does not."""
    state[_PEAK_POWER] = max(state[_PEAK_POWER] * state[_FALL], 1e-30)
    needed = _THRESHOLD - _HYSTERESIS * state[_VOICED]
    if power < state[_PEAK_POWER] * 10 ** (-_QUIET_DB / 10):
        under_db = 10 * np.log10(state[_PEAK_POWER] / max(power, 1e-30))
        needed = min(needed + _COST_PER_DB * (under_db - _QUIET_DB), _STRICTEST)
    voiced = hz > 0 and periodicity >= needed
    state[_VOICED] = voiced
    if voiced:
        state[_PEAK_POWER] = max(state[_PEAK_POWER], power)
    return bool(voiced)


@inner
def level_db(frame: Samples) -> float:
    """The level of the frame's whole vectors, less their mean."""
    count, sums, squares = len(frame) // LANES * LANES, spread(0), spread(0)
    for j in range(0, count, LANES):
        swing = load(frame, j) - frame[0]
        sums, squares = sums + swing, squares + swing * swing
    return float(10 * np.log10(max(total(squares) / count - (total(sums) / count) ** 2, 1e-14)))


@inner
def is_silent(power: float, offset: float) -> bool:
    """Whether `power` is no more than the rounding error of a constant `offset`."""
    return power <= 1e-11 * offset * offset + 1e-24


@in_place
def measure_periodicity(
    samples: Samples, count: int, hop: int, size: int, rate: float, measured: Floats
) -> None:
    """Fill the rows of periodicity and power, under a first row that holds each frame's f0.

    Periodicity is 1 - d(T) / mean(d(kT/7), k = 0..6), where d is the mean squared difference at
    a lag, and the mean is twice the power. It is YIN's normalised difference at one lag; unlike
    a correlation, it stays low for rumble.
    """
    for i in range(count):
        hz = measured[0, i]
        period = rate / hz
        measured[0, i] = measured[1, i] = measured[2, i] = 0
        if not 2 < period < size - 8:
            continue
        width = min(size - int(period) - 4, max(4 * hop, int(1.5 * period)))
        start = i * hop + (size - width) // 2
        mean = 0.0
        for probe in range(1, _PROBES):
            mean += _difference(samples, start, width, period * probe / _PROBES) / _PROBES
        if not is_silent(mean, samples[start]):
            measured[0, i], measured[2, i] = hz, mean / 2
            measured[1, i] = max(0.0, 1 - _difference(samples, start, width, period) / mean)


@inner
def _difference(samples: Samples, start: int, width: int, lag: float) -> float:
    """The mean of (x[j - lag/2] - x[j + lag/2])^2, by cubic Lagrange interpolation."""
    whole = int(lag)
    t = lag - whole
    a, b = np.float32(-t * (t - 1) * (t - 2) / 6), np.float32((t * t - 1) * (t - 2) / 2)
    c, d = np.float32(-t * (t + 1) * (t - 2) / 2), np.float32(t * (t * t - 1) / 6)
    early = samples[start - whole // 2 :]
    late = samples[start - whole // 2 + whole - 1 :]
    squares = np.float32(0)
    for j in range(width):
        gap = a * late[j] + b * late[j + 1] + c * late[j + 2] + d * late[j + 3] - early[j]
        squares += gap * gap
    return float(squares) / width
