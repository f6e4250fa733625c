"""Whether a frame has a pitch: how periodic it is, and how loud beside the recent notes."""

import numpy as np

from seyir.dsp.frames import Floats, Samples
from seyir.dsp.jit import kernel

_PEAK_POWER, _VOICED = range(2)
VoicingState = tuple[Floats, float]

_THRESHOLD = 0.7
_HYSTERESIS = 0.15
_PEAK_FALL_DB_PER_S = 3.0
# A frame more than `_QUIET_DB` under the recent notes must be the more periodic, up to a limit.
_QUIET_DB = 10.0
_COST_PER_DB = 0.015
_STRICTEST = 0.98
_PROBES = 7


def start_voicing(hop_s: float) -> VoicingState:
    return np.zeros(2), 10 ** (-_PEAK_FALL_DB_PER_S * hop_s / 10)


@kernel
def decide_voicing(measured: Floats, carried: VoicingState) -> None:
    """Zero the f0 of unvoiced frames, in rows of f0, periodicity and power.

    Only ratios of power count, so that the gain of the recording does not.
    """
    state, fall = carried
    for i in range(measured.shape[1]):
        periodicity, power = measured[1, i], measured[2, i]
        state[_PEAK_POWER] = max(state[_PEAK_POWER] * fall, 1e-30)
        needed = _THRESHOLD - _HYSTERESIS * state[_VOICED]
        if power < state[_PEAK_POWER] * 10 ** (-_QUIET_DB / 10):
            under_db = 10 * np.log10(state[_PEAK_POWER] / max(power, 1e-30))
            needed = min(needed + _COST_PER_DB * (under_db - _QUIET_DB), _STRICTEST)
        if measured[0, i] > 0 and periodicity >= needed:
            state[_PEAK_POWER], state[_VOICED] = max(state[_PEAK_POWER], power), 1.0
        else:
            measured[0, i], state[_VOICED] = 0.0, 0.0


@kernel
def is_silent(power: float, offset: float) -> bool:
    """Whether `power` is no more than the rounding error of a constant `offset`."""
    return power <= 1e-11 * offset * offset + 1e-24


@kernel
def measure_periodicity(
    samples: Samples, f0_hz: Floats, hop: int, size: int, rate: float
) -> Floats:
    """Rows of f0, periodicity and power, for frames whose pitch is known.

    Periodicity is 1 - d(T) / mean(d(kT/7), k = 0..6), where d is the mean squared difference at
    a lag, and the mean is twice the power. It is YIN's normalised difference at one lag; unlike
    a correlation, it stays low for rumble.
    """
    measured = np.zeros((3, len(f0_hz)))
    for i in range(len(f0_hz)):
        period = rate / f0_hz[i]
        if not 2 < period < size - 8:
            continue
        width = min(size - int(period) - 4, max(4 * hop, int(1.5 * period)))
        start = i * hop + (size - width) // 2
        mean = 0.0
        for probe in range(1, _PROBES):
            mean += _difference(samples, start, width, period * probe / _PROBES) / _PROBES
        if not is_silent(mean, samples[start]):
            measured[0, i], measured[2, i] = f0_hz[i], mean / 2
            measured[1, i] = max(0.0, 1 - _difference(samples, start, width, period) / mean)
    return measured


@kernel
def _difference(samples: Samples, start: int, width: int, lag: float) -> float:
    """The mean of (x[j - lag/2] - x[j + lag/2])^2, by cubic Lagrange interpolation."""
    whole = int(lag)
    t = lag - whole
    a, b = np.float32(-t * (t - 1) * (t - 2) / 6), np.float32((t * t - 1) * (t - 2) / 2)
    c, d = np.float32(-t * (t + 1) * (t - 2) / 2), np.float32(t * (t * t - 1) / 6)
    early = samples[start - whole // 2 :]
    late = samples[start - whole // 2 + whole - 1 :]
    total = np.float32(0)
    for j in range(width):
        gap = a * late[j] + b * late[j + 1] + c * late[j + 2] + d * late[j + 3] - early[j]
        total += gap * gap
    return float(total) / width
