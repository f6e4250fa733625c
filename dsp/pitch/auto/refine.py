"""From a line through the candidates to frames: the exact pitch, every 5 ms."""

import math

import numpy as np

from seyir.dsp.frames import Floats, Samples
from seyir.dsp.pitch.auto.features import HOP, RATE, WINDOW
from seyir.dsp.pitch.auto.harmonic_error import WORK_ROWS, measure
from seyir.dsp.pitch.auto.viterbi import Line
from seyir.dsp.pitch.compiled import buffer, in_place, inner
from seyir.dsp.pitch.estimator import Setup
from seyir.dsp.pitch.mains import is_hum, start_mains
from seyir.dsp.pitch.outside import RangeWatch, is_outside
from seyir.dsp.pitch.stages import Stage

# The samples kept before and after a frame's instant: two periods of the lowest guess fit.
BEFORE, AFTER = 1616, WINDOW // 2
_LOWEST_HZ = 16.0
_STEP = HOP // 2
STEP_S = _STEP / RATE

# A clean sound is measured over the shorter span, so that vibrato keeps its depth.
_CLEAN_S, _NOISY_S = 0.018, 0.052
_LEAP_OCTAVES = 1 / 12
# A sound this near the floor is masked, by noise or a drone, and one this far over it is not.
# Both that and a hall make it impure, but a long window helps only against the first.
_MASKED_DB, _CLEAR_DB = 14.0, 24.0
_FLOOR_RISE_DB, _FLOOR_DEPTH_DB, _OPENING_FRAMES = 0.007, 35.0, 15
_PITCH, _ODDS, _PURITY, _BIAS, _FLOOR_DB, _AGE = range(6)


class Refiner:
    """The last stage, which measures the pitch along `line`, and leaves out hum and outsiders.

    It writes into `found` at the line's instants, which are at `BEFORE + t * HOP` in the sound,
    and halfway to each next one.
    """

    def __init__(self, setup: Setup, line: Line, level_db: Samples) -> None:
        self.outside = RangeWatch(setup.fmin_hz, setup.fmax_hz, STEP_S)
        self.found = np.zeros((2, 2 * len(line.pitch)))
        carried = np.zeros(_AGE + 1), start_mains(STEP_S), self.outside.state
        work = buffer(WORK_ROWS, BEFORE)
        self.stage = Stage(_refine, self.found, *line, level_db, setup.live, *carried, work)


@inner
def _masking(level_db: float, last: Floats) -> float:
    """How far the next frame is masked, from 0 to 1."""
    last[_AGE] += 1
    floor_db = last[_FLOOR_DB] + _FLOOR_RISE_DB if last[_AGE] > _OPENING_FRAMES else level_db
    last[_FLOOR_DB] = min(max(floor_db, level_db - _FLOOR_DEPTH_DB), level_db)
    over_db = level_db - last[_FLOOR_DB]
    return float(min(max((_CLEAR_DB - over_db) / (_CLEAR_DB - _MASKED_DB), 0.0), 1.0))


@inner
def _exact_hz(
    sound: Samples, centre: int, reach: int, hz: float, masked: float, last: Floats, work: Samples
) -> float:
    doubt = min((1.7 + 5 * masked) * (1 - last[_PURITY]), 1.0)
    span_s = _CLEAN_S + (_NOISY_S - _CLEAN_S) * doubt
    miss, purity = last[_BIAS], 0.0
    # A frame holds so few periods of a bass note that its first guess is rough.
    passes, limit = (8, 0.12) if hz < 54 else (3, 0.04) if hz < 80 else (1, 0.04)
    for _ in range(passes):
        tried_hz = max(hz * (1 + miss), _LOWEST_HZ)
        more, purity = measure(sound, centre, reach, tried_hz, span_s, masked**2, work)
        miss = min(max(miss + more, -limit), limit)
    # A large correction is believed only of a sound that is nearly periodic.
    miss /= 1 + abs(miss) * max(0.95 - purity, 0.0) * (10 + 90 * masked)
    # Starting from the last correction makes a steady tone converge.
    last[_PURITY], last[_BIAS] = purity, 0.8 * miss * purity**2
    return float(hz * (1 + miss))


@in_place
def _refine(
    sound: Samples,
    count: int,
    found: Floats,
    pitch: Samples,
    odds: Samples,
    level_db: Samples,
    live: bool,
    last: Floats,
    mains: Floats,
    watch: Floats,
    work: Samples,
) -> int:
    """Write two frames for each of the line's, and count them. Live, the next is extrapolated."""
    for t in range(count):
        if not live and t + 1 < count:
            next_pitch, next_odds = np.float64(pitch[t + 1]), np.float64(odds[t + 1])
        else:
            rise = pitch[t] - last[_PITCH]
            next_pitch = pitch[t] + rise * (last[_ODDS] > 0 and abs(rise) < _LEAP_OCTAVES)
            next_odds = odds[t] + 0.5 * min(odds[t] - last[_ODDS], 0.0)
        last[_PITCH], last[_ODDS] = pitch[t], odds[t]
        masked = _masking(float(level_db[t]), last)
        for half in range(2):
            guess, sounding = last[_PITCH], last[_ODDS] + half * (next_odds - last[_ODDS]) / 2
            if half and abs(next_pitch - guess) < _LEAP_OCTAVES:
                guess = (guess + next_pitch) / 2
            elif half and next_odds > odds[t]:
                guess = next_pitch
            hz = 0.0
            if sounding > 0 and guess > 0:
                centre, reach = BEFORE + t * HOP + half * _STEP, AFTER - half * _STEP
                hz = _exact_hz(sound, centre, reach, 2.0**guess, masked, last, work)
            else:
                last[_PURITY] = last[_BIAS] = 0
            if is_hum(hz, float(level_db[t]), mains):
                hz = 0.0
            if is_outside(hz, watch):
                hz = 0.0
            n = 2 * t + half
            found[0, n], found[1, n] = hz, 1 / (1 + math.exp(-sounding if hz else abs(sounding)))
    return 2 * count
