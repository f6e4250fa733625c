"""Notes: the stretches in which the pitch, without its vibrato, rests on one level.

No tuning is consulted. Glides, scoops and grace notes lie between the notes.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from seyir.dsp.frames import Floats, Frames
from seyir.dsp.jit import kernel
from seyir.dsp.practice.contour import HOP_S, even_commas, runs
from seyir.dsp.practice.vibrato import Vibrato, split_vibrato
from seyir.dsp.tuning.commas import commas_between, transpose

Approach = Literal["rising", "falling", ""]

QUICKEST_S = 0.05  # the shortest note worth finding, where the tune matters and not its intonation

_DROPOUT_FRAMES = 2
_LONGEST_PIECE_FRAMES = 300
_CUT_COST = 15.0  # squared commas, summed over frames, that a new level must explain
_STEP_COMMAS = 2.75
_STEP_OVER_ROUGHNESS = 6.0
_LEVEL_COMMAS = 0.5
_GLIDE_COMMAS_PER_S = 2.5
_GLIDE_FIT = 0.8  # the share of a glide's variance that a straight line explains
_CREST_FRAMES = 16
_VIBRATO_CYCLES = 2
_WANDER_FRAMES = 30
_APPROACH_COMMAS = 1.8
_BREATH_S = 1.0


@dataclass(frozen=True)
class Note:
    """A level that was held, from where it was reached to where it was left.

    `spread_commas` is the RMS wander about `hz`, vibrato and quick ornament aside.
    `vibrato_commas` is the swing to each side. `approach` is the way from the note before, if
    that was within a breath.
    """

    start_s: float
    end_s: float
    hz: float
    spread_commas: float
    vibrato_hz: float | None
    vibrato_commas: float | None
    approach: Approach

    @property
    def duration_s(self) -> float:
        return self.end_s - self.start_s


@kernel
def _cuts(line: Floats) -> NDArray[np.int64]:
    """The cuts, ends included, that minimize sum (line - piece's mean)^2 + _CUT_COST * pieces.

    Optimal partitioning (Jackson and others, 2005), with a bound on a piece's length.
    """
    best = np.zeros(len(line) + 1)
    origin = np.zeros(len(line) + 1, np.int64)
    for end in range(1, len(line) + 1):
        best[end] = np.inf
        total = squares = 0.0
        for start in range(end - 1, max(end - _LONGEST_PIECE_FRAMES, 0) - 1, -1):
            value = line[start] - line[end - 1]
            total += value
            squares += value * value
            cost = best[start] + squares - total * total / (end - start) + _CUT_COST
            if cost < best[end]:
                best[end], origin[end] = cost, start
            elif cost > best[end] + _CUT_COST:  # no earlier start can make up for this
                break
    cuts = np.empty(len(line) + 1, np.int64)
    at = len(line)
    cuts[at] = len(line)
    while cuts[at]:
        cuts[at - 1] = origin[cuts[at]]
        at -= 1
    return cuts[at:]


def find_notes(frames: Frames, *, shortest_s: float = 0.1) -> list[Note]:
    """The notes of a contour, in order. Anything under `shortest_s` is an ornament."""
    time_s, pitch = even_commas(frames)
    shortest = round(shortest_s / HOP_S)
    if len(pitch) < shortest:
        return []
    _bridge_dropouts(pitch)
    line, rate_hz = vibrato = split_vibrato(pitch)
    notes: list[Note] = []
    for start, end in _pieces(line):
        if end - start < shortest:
            continue
        first, last, centre = _core(line[start:end])
        at = slice(start + first, start + last)
        if last - first < shortest or _is_glide(line[at]) or _is_crest(vibrato, at, centre):
            continue
        start_s, hz = float(time_s[at.start]), transpose(1.0, centre)
        notes.append(
            Note(
                start_s,
                start_s + (last - first) * HOP_S,
                hz,
                _spread(line[at] - centre, rate_hz[at] > 0),
                *_vibrato(pitch[at] - line[at], rate_hz[at]),
                _approach(notes[-1], start_s, hz) if notes else "",
            )
        )
    return notes


def _median(values: Floats) -> float:
    """Ten times as quick as `np.median` on a few values."""
    ordered = np.sort(values)
    return float(ordered[len(values) // 2] + ordered[(len(values) - 1) // 2]) / 2


def _bridge_dropouts(pitch: Floats) -> None:
    for start, end in runs(np.isnan(pitch)):
        if end - start <= _DROPOUT_FRAMES and start > 0 and end < len(pitch):
            pitch[start:end] = pitch[start - 1]


def _pieces(line: Floats) -> Iterator[tuple[int, int]]:
    """Stretches of one level each. A note that drifts or wanders stays one piece."""
    for first, last in runs(~np.isnan(line)):
        start = first
        for cut, end in pairwise((first + _cuts(line[first:last])[1:]).tolist()):
            if _is_step(line[start:cut], line[cut:end]):
                yield start, cut
                start = cut
        yield start, last


def _is_step(before: Floats, after: Floats) -> bool:
    """A small interval is a step only between two levels that are much flatter than it."""
    levels = _median(before), _median(after)
    interval = abs(levels[1] - levels[0])
    if not _LEVEL_COMMAS < interval < _STEP_COMMAS:
        return interval >= _STEP_COMMAS
    roughness = _median(np.abs(before - levels[0])) + _median(np.abs(after - levels[1]))
    return interval > _STEP_OVER_ROUGHNESS * roughness


def _core(line: Floats) -> tuple[int, int, float]:
    """Where the piece reaches its level, where it leaves it, and that level.

    The level is a tapered mean, since a median leans toward any unfinished cycle of a vibrato.
    """
    middle = _median(line)
    distance = np.abs(line - middle)
    near = np.flatnonzero(distance <= max(_LEVEL_COMMAS, 2 * _median(distance)))
    first, last = int(near[0]), int(near[-1]) + 1
    taper = np.sin(np.pi * (near - first + 0.5) / (last - first)) ** 2
    return first, last, float(taper @ line[near] / taper.sum())


def _is_glide(line: Floats) -> bool:
    time_s = (np.arange(len(line)) - (len(line) - 1) / 2) * HOP_S
    centred = line - line.mean()
    slope = float(time_s @ centred / (time_s @ time_s))
    explained = slope * float(time_s @ centred)
    return abs(slope) > _GLIDE_COMMAS_PER_S and explained > _GLIDE_FIT * float(centred @ centred)


def _is_crest(vibrato: Vibrato, at: slice, level: float) -> bool:
    """Whether this is only the last swing of a vibrato, drawn out by the glide that follows."""
    if at.stop - at.start > _CREST_FRAMES:
        return False
    around = slice(max(at.start - _CREST_FRAMES, 0), at.stop + _CREST_FRAMES)
    near = np.abs(vibrato.line[around] - level) < _STEP_COMMAS
    return bool(vibrato.rate_hz[around][near].any())


def _spread(wander: Floats, swinging: NDArray[np.bool_]) -> float:
    """The RMS of the slow movement: an uneven vibrato, or a turn, averages out.

    The half cycles that the line keeps on each side of a vibrato are left out.
    """
    beside = np.convolve(swinging, np.ones(2 * _CREST_FRAMES + 1))[_CREST_FRAMES:-_CREST_FRAMES] > 0
    kept = wander[swinging | ~beside]
    width = min(_WANDER_FRAMES, (len(kept) + 1) // 2)
    return math.sqrt(np.mean(np.convolve(kept, np.ones(width) / width, "valid") ** 2))


def _vibrato(swing: Floats, rate_hz: Floats) -> tuple[float | None, float | None]:
    """The rate and the depth, if the note swings for a few cycles and a third of its length."""
    swinging = rate_hz > 0
    if rate_hz.sum() * HOP_S < _VIBRATO_CYCLES or swinging.mean() < 1 / 3:
        return None, None
    return float(rate_hz[swinging].mean()), math.sqrt(2 * np.mean(swing[swinging] ** 2))


def _approach(before: Note, start_s: float, hz: float) -> Approach:
    step = commas_between(before.hz, hz)
    if start_s - before.end_s > _BREATH_S or abs(step) < _APPROACH_COMMAS:
        return ""
    return "rising" if step > 0 else "falling"
