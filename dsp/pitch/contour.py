"""Öztürk Şimşek and Akan's contour filter: short octave jumps rejoin, and stray fragments go.

A chunk is a run of voiced frames with no jump inside it. The papers' three rules are that a
short chunk at a whole multiple of a longer neighbour belongs to that neighbour, that a chunk of
a few frames is no note, and that a melody stays within four octaves.
"""

import numpy as np

from seyir.dsp.frames import Floats
from seyir.dsp.pitch.compiled import in_place, inner

WHOLE_FILE_WAIT_S = 0.5

_JUMP_RATIO = 1.2
_FRAGMENT_S = 0.02
_GAP_S = 0.02
# How long a jump can be and still be an error: between two neighbours, and beside one.
_ENCLOSED_S = 0.15
_ADJOINING_S = 0.06
_MAX_MULTIPLE = 4
_MULTIPLE_TOLERANCE = 0.08
_RANGE_RATIO = 4.0
_REGISTER_MEMORY_S = 2.0
_SURE = 0.9

_HELD, _RAW_HZ, _FACTOR, _DOUBT_S, _LAST_HZ, _LAST_S, _SILENT_S, _REGISTER_HZ = range(8)
_HOP_S, _WAIT = 8, 9


def start_filter(hop_s: float, *, wait_s: float, most: int) -> tuple[Floats, Floats]:
    """The state of a filter that takes up to `most` frames at a time, and holds them for `wait_s`.

    With `WHOLE_FILE_WAIT_S` every rule sees all that it needs, so this is the whole-file form, in
    bounded memory. With less it is the causal form: a jump whose end is not yet in sight is
    believed once it is confident, or has lasted.
    """
    wait, state = max(0, int(wait_s / hop_s)), np.zeros(_WAIT + 1)
    state[_HOP_S], state[_WAIT] = hop_s, wait
    return np.zeros((2, wait + most)), state


@in_place
def filter_contour(
    fresh: Floats,
    count: int,
    last: bool,
    raw: Floats,
    state: Floats,
    f0_hz: Floats,
    confidence: Floats,
) -> int:
    """Take `count` frames from rows of f0 and confidence, and write and count the final ones."""
    hop_s, wait, waiting = state[_HOP_S], int(state[_WAIT]), int(state[_HELD])
    total = waiting + count
    for i in range(count):
        raw[0, waiting + i], raw[1, waiting + i] = fresh[0, i], fresh[1, i]
    ready = total if last else max(0, total - wait)
    for i in range(ready):
        hz, horizon = raw[0, i], min(i + wait, total - 1)
        if hz > 0 and not _continues(state[_RAW_HZ], hz):
            _choose_factor(raw[0, i : horizon + 1], i + wait >= total, state, hop_s)
        if state[_DOUBT_S] > 0:
            state[_DOUBT_S] -= hop_s
            if state[_DOUBT_S] <= 0 or raw[1, horizon] >= _SURE:
                state[_FACTOR], state[_DOUBT_S] = 1.0, 0.0
        state[_RAW_HZ] = hz
        f0_hz[i] = hz * state[_FACTOR]
        confidence[i] = 0.0 if f0_hz[i] == 0 < hz else raw[1, i]
        _remember(f0_hz[i], state, hop_s)
    for i in range(ready, total):
        raw[0, i - ready], raw[1, i - ready] = raw[0, i], raw[1, i]
    state[_HELD] = total - ready
    return ready


@inner
def _choose_factor(ahead_hz: Floats, final: bool, state: Floats, hop_s: float) -> None:
    """Choose the factor for the chunk that starts `ahead_hz`: 1 keeps it, and 0 drops it."""
    end = _chunk_end(ahead_hz, np.int64(0))
    length_s, ended = end * hop_s, final or end < len(ahead_hz)
    back = forth = 1.0
    if state[_SILENT_S] <= _GAP_S and state[_LAST_S] > length_s:
        back = _multiple(state[_LAST_HZ] / ahead_hz[0])
    following = end
    while following < len(ahead_hz) and ahead_hz[following] == 0:
        following += 1
    if following < len(ahead_hz) and (following - end) * hop_s <= _GAP_S:
        following_end = _chunk_end(ahead_hz, following)
        if following_end - following > end or (following_end == len(ahead_hz) and not final):
            forth = _multiple(ahead_hz[following] / ahead_hz[end - 1])
    from_register = ahead_hz[0] / state[_REGISTER_HZ] if state[_REGISTER_HZ] > 0 else 1.0

    factor, doubt_s = 1.0, 0.0
    if not ended:
        if length_s <= _ADJOINING_S:
            factor, doubt_s = back, _ADJOINING_S
    elif length_s <= _ENCLOSED_S and back == forth != 1:
        factor = back
    elif length_s <= _ADJOINING_S and (back != 1 or forth != 1):
        factor = back if back != 1 else forth
    elif length_s <= _FRAGMENT_S or (
        length_s <= _ENCLOSED_S and max(from_register, 1 / from_register) > _RANGE_RATIO
    ):
        factor = 0.0
    state[_FACTOR], state[_DOUBT_S] = factor, doubt_s


@inner
def _remember(hz: float, state: Floats, hop_s: float) -> None:
    """Keep the pitch and length of the last chunk that was let through, and the register."""
    if hz == 0:
        state[_SILENT_S] += hop_s
        if state[_SILENT_S] > _REGISTER_MEMORY_S:
            state[_REGISTER_HZ] = 0.0
        return
    if state[_SILENT_S] > _GAP_S or not _continues(state[_LAST_HZ], hz):
        state[_LAST_S] = 0.0
    state[_LAST_HZ], state[_SILENT_S] = hz, 0.0
    state[_LAST_S] += hop_s
    if state[_LAST_S] > _ENCLOSED_S:
        step = hop_s / _ENCLOSED_S if state[_REGISTER_HZ] > 0 else 1.0
        state[_REGISTER_HZ] += step * (hz - state[_REGISTER_HZ])


@inner
def _continues(before_hz: float, hz: float) -> bool:
    return hz < before_hz * _JUMP_RATIO and before_hz < hz * _JUMP_RATIO


@inner
def _chunk_end(f0_hz: Floats, start: int | np.int64) -> int:
    end = int(start) + 1
    while end < len(f0_hz) and _continues(f0_hz[end - 1], f0_hz[end]):
        end += 1
    return end


@inner
def _multiple(ratio: float) -> float:
    """The whole number, or its inverse, that `ratio` is close to; 1 if there is none."""
    size = max(ratio, 1 / ratio)
    whole = float(np.rint(size))
    if whole > _MAX_MULTIPLE or abs(size / whole - 1) > _MULTIPLE_TOLERANCE:
        return 1.0
    return whole if ratio > 1 else 1 / whole
