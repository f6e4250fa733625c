"""Whether a frame has a pitch: how periodic it is, and how loud beside the notes and the floor."""

import numpy as np

from seyir.dsp.frames import Floats, Samples
from seyir.dsp.pitch.compiled import in_place, inner
from seyir.dsp.pitch.lanes import LANES, load, spread, total

_PEAK_DB, _FLOOR_DB, _AGE_S, _LAST_HZ, _HOP_S = range(5)

# The periodicity that starts a note, and how much less carries it on at about the same pitch.
_THRESHOLD, _HYSTERESIS, _SAME_NOTE = 0.6, 0.11, 0.07
# More is needed for each dB by which a frame is too far under the recent notes, and too near the
# floor; and for each octave under a pitch so low that noise fills its few periods by chance.
_QUIET_DB, _QUIET_COST = 9.0, 0.021
_CLEAR_DB, _MASKED_COST = 8.5, 0.012
_LOW_HZ, _LOW_COST = 128.0, 0.35
_STRICTEST = 0.98
_PEAK_FALL_DB_PER_S, _FLOOR_RISE_DB_PER_S = 1.5, 3.0
# The first frames are partly the silence before the stream, which is no floor.
_OPENING_S = 0.045
_PROBES = 7


def start_voicing(hop_s: float) -> Floats:
    return np.array([-np.inf, np.inf, 0, 0, hop_s])


@inner
def is_voiced(hz: float, periodicity: float, power: float, state: Floats) -> bool:
    """Judge the next frame. Only ratios of power count, so that the recording's gain does not."""
    hop_s, last_hz = state[_HOP_S], state[_LAST_HZ]
    state[_AGE_S] += hop_s
    state[_PEAK_DB] -= _PEAK_FALL_DB_PER_S * hop_s
    state[_LAST_HZ] = 0
    if hz == 0:
        return False
    here_db, floor_db = 10 * np.log10(power + 1e-30), state[_FLOOR_DB]
    floor_db += _FLOOR_RISE_DB_PER_S * hop_s
    state[_FLOOR_DB] = min(floor_db, here_db) if state[_AGE_S] > _OPENING_S else here_db
    needed = _THRESHOLD - _HYSTERESIS * (abs(hz - last_hz) < _SAME_NOTE * hz)
    needed += _QUIET_COST * max(state[_PEAK_DB] - here_db - _QUIET_DB, 0.0)
    needed += _MASKED_COST * max(state[_FLOOR_DB] + _CLEAR_DB - here_db, 0.0)
    if hz < _LOW_HZ:
        needed += _LOW_COST * np.log2(_LOW_HZ / hz)
    if periodicity < min(needed, _STRICTEST):
        return False
    state[_LAST_HZ], state[_PEAK_DB] = hz, max(state[_PEAK_DB], here_db)
    return True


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
    sound: Samples, count: int, hop: int, size: int, rate: float, measured: Floats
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
            mean += _difference(sound, start, width, period * probe / _PROBES) / _PROBES
        if not is_silent(mean, sound[start]):
            measured[0, i], measured[2, i] = hz, mean / 2
            measured[1, i] = max(0.0, 1 - _difference(sound, start, width, period) / mean)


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
