"""The whole path of a recording through a template, with hindsight.

First the transposition and the tempo are settled by sweeping. Then the Viterbi algorithm finds
the path, which may leap forward or back, and may leave the template and come back to it.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seyir.dsp.alignment.cells import BLUR_COMMAS, TICK_S, gains_of
from seyir.dsp.alignment.sweep import Excerpt
from seyir.dsp.alignment.templates import Classes, Indices, Template
from seyir.dsp.frames import Floats, Frames
from seyir.dsp.jit import kernel
from seyir.dsp.practice.contour import even_commas
from seyir.dsp.practice.drift import Drift, estimate_drift
from seyir.dsp.tuning.commas import OCTAVE_COMMAS

AWAY = -1

_CELL_TICKS = 5
_MOST_PAIRS = 1e8  # of a cell and a state; each takes a byte
_WINDOW_TICKS = 2000
_MOST_WINDOWS = 6
_SWEPT_STATES = 1200
_TEMPOS = 2 ** (np.arange(-3, 4) / 2)
_FINE_TEMPOS = 2 ** (np.arange(-3, 4) / 8)
_TEMPO_COST = 0.08  # of the gain, for each doubling away from the template's tempo
_SWEEP_BEND = 1.3

_STAY, _STEP, _SKIP, _AHEAD, _BACK, _LEAP, _RETURN = range(7)
_MOVE_BITS, _AHEAD_GOES_ON, _BACK_GOES_ON = 7, 8, 16


class Costs(NamedTuple):
    """The price of each liberty, in nats.

    `bend` is for a second off the tempo. `gap` opens a leap to a place nearby, and `gap_length` is
    for each second that it spans. `leap` goes anywhere, or away and back. Away from the template,
    a second of sound gains `away_gain`. After a rest, leaps cost `rest_share` of this.
    `corner` is for starting or ending anywhere but where the template does. `blur_commas` is
    how far from the template a right note may be expected.
    """

    bend: float = 1.0
    gap: float = 3.5
    gap_length: float = 0.15
    leap: float = 7.0
    away_gain: float = 0.1
    rest_share: float = 0.45
    corner: float = 2.5
    blur_commas: float = BLUR_COMMAS


class Warping(NamedTuple):
    """The state of the template at each cell of a recording, or `AWAY`.

    A cell lasts `cell_ticks`, and a state `state_s` of the template's time. The recording sounds
    `shift` commas above the template, octaves aside. `gains` is what each cell earned, and
    `ceilings` what it could have earned. `leaps` marks the cells that do not follow on.
    `total` is the path's gain less its costs.
    """

    states: Indices
    leaps: NDArray[np.bool_]
    cell_ticks: int
    state_s: float
    shift: float
    gains: Floats
    ceilings: Floats
    total: float

    def passages(self) -> list[tuple[int, int]]:
        """The first cell and the end, exclusive, of each unbroken stretch on the template."""
        on = self.states != AWAY
        edges = np.flatnonzero(self.leaps | np.diff(on, prepend=False)).tolist()
        spans = zip(edges, [*edges[1:], len(on)], strict=False)
        return [(first, end) for first, end in spans if on[first]]


def levelled(frames: Frames) -> tuple[Floats, Floats, Drift]:
    """The time of each tick, its pitch without the performer's drift, and that drift."""
    time_s, ticks = even_commas(frames)
    drift = estimate_drift(time_s, ticks, TICK_S)
    return time_s, ticks - drift.at(time_s), drift


def settle(
    ticks: Floats, template: Template, costs: Costs, shifts: Indices | None = None
) -> tuple[int, float]:
    """The shift, among `shifts` or all, and the tempo at which a recording best fits a template."""
    shifts = np.arange(OCTAVE_COMMAS) if shifts is None else shifts % OCTAVE_COMMAS
    cell_ticks = int(np.clip(template.ends_s[-1] / TICK_S / _SWEPT_STATES, 12, 25))
    windows = np.array_split(ticks, -(-len(ticks) // _WINDOW_TICKS))
    windows = [window for window in windows if np.isfinite(window).any()] or windows
    excerpts = [
        Excerpt(window, cell_ticks, _SWEEP_BEND, costs.blur_commas)
        for window in windows[:: -(-len(windows) // _MOST_WINDOWS)]
    ]

    def fits(tempos: Floats, tried: Indices) -> Floats:
        gains = [
            sum(e.fit(template.states(tempo * e.cell_s), tried) for e in excerpts)
            for tempo in tempos
        ]
        return np.asarray(np.array(gains) * (1 - _TEMPO_COST * np.abs(np.log2(tempos)))[:, None])

    roughly, shift = divmod(int(fits(_TEMPOS, shifts).argmax()), len(shifts))
    tempos = _TEMPOS[roughly] * _FINE_TEMPOS
    return int(shifts[shift]), float(tempos[fits(tempos, shifts[shift : shift + 1]).argmax()])


def warp(ticks: Floats, template: Template, shift: float, tempo: float, costs: Costs) -> Warping:
    """The best path of a recording that is `shift` above a template and `tempo` times as fast."""
    pairs = len(ticks) * template.ends_s[-1] / TICK_S / tempo
    cell_ticks = max(_CELL_TICKS, int(np.ceil(np.sqrt(pairs / _MOST_PAIRS))))
    cell_s = cell_ticks * TICK_S
    padded = np.append(ticks - shift, np.full(-len(ticks) % cell_ticks, np.nan))
    gains = gains_of(padded, cell_ticks, costs.blur_commas) * cell_s
    voiced = np.isfinite(padded).reshape(-1, cell_ticks).mean(axis=1)
    classes = template.states(tempo * cell_s)
    states, leaps, total = _viterbi(
        gains,
        voiced,
        classes,
        costs.bend * cell_s,
        costs.gap,
        costs.gap_length * cell_s,
        costs.leap,
        costs.away_gain * cell_s,
        costs.rest_share,
        costs.corner,
    )
    earned = np.where(states == AWAY, 0.0, gains[np.arange(len(states)), classes[states]])
    return Warping(
        states, leaps, cell_ticks, tempo * cell_s, shift, earned, gains.max(axis=1), total
    )


@kernel
def _viterbi(
    gains: Floats,
    voiced: Floats,
    classes: Classes,
    bend: float,
    gap: float,
    gap_length: float,
    leap: float,
    away_gain: float,
    rest_share: float,
    corner: float,
) -> tuple[Indices, NDArray[np.bool_], float]:
    """V[t,j] = g[t,j] + the best of a stay, a step, a skip, a gap either way, a leap and a return.

    The gaps are affine (Gotoh, 1982), so each is one running maximum over the states.
    """
    cells, states = len(gains), len(classes)
    moves = np.empty((cells, states), np.uint8)
    leaders, left = np.zeros(cells, np.int64), np.zeros(cells, np.bool_)
    before, now, back = np.full(states, -np.inf), np.empty(states), np.empty(states)
    away = 0.0 if np.isfinite(leap) else -np.inf
    before[0] = corner
    for t in range(cells):
        share = rest_share + (1 - rest_share) * voiced[t]
        stay, skip = bend * max(voiced[t], 0.01), bend * max(voiced[t], 0.1)
        leaders[t] = np.argmax(before)
        leaping, returning = before[leaders[t]] - share * leap, away - share * leap / 2
        if t == 0:
            returning = 0.0
        behind = -np.inf
        for j in range(states - 1, -1, -1):
            behind -= gap_length
            moves[t, j] = _BACK_GOES_ON if behind > before[j] else 0
            back[j] = behind = max(behind, before[j])
        ahead = last = older = -np.inf
        for j in range(states):
            ahead -= gap_length
            flags = _AHEAD_GOES_ON if ahead > before[j] else 0
            ahead = max(ahead, before[j])
            best, move = last, _STEP
            if before[j] - stay > best:
                best, move = before[j] - stay, _STAY
            if older - skip > best:
                best, move = older - skip, _SKIP
            if ahead - share * gap > best:
                best, move = ahead - share * gap, _AHEAD
            if back[j] - share * gap > best:
                best, move = back[j] - share * gap, _BACK
            if leaping > best:
                best, move = leaping, _LEAP
            if returning > best:
                best, move = returning, _RETURN
            now[j] = best + gains[t, classes[j]]
            moves[t, j] |= flags | move
            last, older = before[j], last
        leaving = before[leaders[t]] - share * leap / 2
        left[t] = leaving > away
        away = max(away, leaving) + away_gain * voiced[t]
        before, now = now, before
    before[-1] += corner
    # A path that was away throughout would say nothing.
    state = AWAY if away > before.max() and left.any() else int(np.argmax(before))
    path, leaps = _trace(moves, leaders, left, state)
    return path, leaps, before.max() if state != AWAY else away


@kernel
def _trace(
    moves: NDArray[np.uint8], leaders: Indices, left: NDArray[np.bool_], state: int
) -> tuple[Indices, NDArray[np.bool_]]:
    path, leaps = np.empty(len(moves), np.int64), np.zeros(len(moves), np.bool_)
    for t in range(len(moves) - 1, -1, -1):
        path[t] = state
        if state == AWAY:
            state = int(leaders[t]) if left[t] else AWAY
            continue
        move = np.int64(moves[t, state]) & _MOVE_BITS
        leaps[t] = move > _SKIP
        if move == _AHEAD:
            while moves[t, state] & _AHEAD_GOES_ON:
                state -= 1
        elif move == _BACK:
            while moves[t, state] & _BACK_GOES_ON:
                state += 1
        elif move == _LEAP:
            state = int(leaders[t])
        else:
            state = AWAY if move == _RETURN else state - int(move)
    return path, leaps
