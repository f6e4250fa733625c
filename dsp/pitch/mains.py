"""Telling the hum and buzz of the mains from a soft low note.

Hum is quiet, lies on 50 or 60 Hz or their doubles, and is what the room sounds like at its
quietest. A note that is played rises from something quieter, or wavers, or fades.
"""

import math

import numpy as np

from seyir.dsp.frames import Floats
from seyir.dsp.pitch.compiled import inner

_MAINS_HZ = (50.0, 60.0, 100.0, 120.0)
_LOUDEST_DB = -35.0
# A frame's pitch may stray by the first share, but their mean only as far as a grid drifts.
_STRAY, _DRIFT = 0.04, 0.006
_MEAN_FRAMES = 40
_OVER_FLOOR_DB = 7.0
_SMOOTHING_S = 0.05
# A sound card may open with silence, so the floor is sought anew until then.
_OPENING_S = 0.4
# A tone that was switched on is hum after it has held its level for this long.
_STEADY_S, _STEADY_DB = 3.0, 3.0
_HOP_S, _AGE_S, _SMOOTH_DB, _FLOOR_DB, _NEAR_FRAMES, _MEAN_MISS, _HELD_S, _HELD_DB = range(8)


def start_mains(hop_s: float) -> Floats:
    state = np.zeros(_HELD_DB + 1)
    state[_HOP_S] = hop_s
    return state


@inner
def is_hum(hz: float, level_db: float, state: Floats) -> bool:
    """Take the next frame's pitch, 0 if it has none, and its level in dBFS."""
    hop_s = state[_HOP_S]
    state[_AGE_S] += hop_s
    state[_SMOOTH_DB] += hop_s / _SMOOTHING_S * (level_db - state[_SMOOTH_DB])
    if state[_AGE_S] < _OPENING_S:
        state[_SMOOTH_DB] = state[_FLOOR_DB] = level_db
    state[_FLOOR_DB] = min(state[_FLOOR_DB], state[_SMOOTH_DB])
    if level_db > _LOUDEST_DB or abs(state[_SMOOTH_DB] - state[_HELD_DB]) > _STEADY_DB:
        state[_HELD_S], state[_HELD_DB] = 0.0, state[_SMOOTH_DB]
    if hz == 0 or level_db > _LOUDEST_DB:
        return False
    miss = math.inf
    for mains_hz in _MAINS_HZ:
        if abs(hz / mains_hz - 1) < _STRAY:
            miss = hz / mains_hz - 1
    if miss == math.inf:
        state[_NEAR_FRAMES] = state[_HELD_S] = 0.0
        return False
    state[_NEAR_FRAMES] = min(state[_NEAR_FRAMES] + 1, _MEAN_FRAMES)
    state[_MEAN_MISS] += (miss - state[_MEAN_MISS]) / state[_NEAR_FRAMES]
    if abs(state[_MEAN_MISS]) > _DRIFT + _STRAY / state[_NEAR_FRAMES]:
        state[_HELD_S] = 0.0
        return False
    state[_HELD_S] += hop_s
    if state[_HELD_S] > _STEADY_S:
        state[_FLOOR_DB] = state[_SMOOTH_DB]
    return bool(level_db < state[_FLOOR_DB] + _OVER_FLOOR_DB)
