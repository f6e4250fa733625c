"""A take against a reference recording: where they agree, and where they differ most."""

from bisect import bisect_right
from dataclasses import dataclass

import numpy as np

from seyir.dsp.alignment.cells import TICK_S
from seyir.dsp.alignment.renditions import (
    OTHER_NOTE_COMMAS,
    TWO_PLAYERS_BLUR_COMMAS,
    NotePairs,
    Rendition,
    matching_ticks,
    pair_notes,
    transposition,
)
from seyir.dsp.alignment.templates import Indices
from seyir.dsp.alignment.warping import Costs, Warping, settle, warp
from seyir.dsp.frames import Floats, Frames
from seyir.dsp.practice.contour import weighted_median
from seyir.dsp.tuning.commas import transpose, wrap_octave

CLOSE_COMMAS = 1.0
MOST_DIFFERENCES = 5

_COSTS = Costs(bend=1.0, away_gain=0.15, blur_commas=TWO_PLAYERS_BLUR_COMMAS)
_PATH_TICKS = 20
_BREATH_TICKS = 150
_LEAST_DIFFERENCE = 0.5  # commas times seconds; what is smaller is mostly ornament
_SHORTEST_DIFFERENCE_S = 0.25
_APART_S = 1.0
_AROUND_TICKS = 600
_FIT_BEND = 0.3
_FIT_TEMPO_COST = 0.15  # for each doubling
_SAME_PIECE_FIT = 0.2


@dataclass(frozen=True, kw_only=True)
class Difference:
    """A place where the take lies `commas` above the reference, which sounds `reference_hz`."""

    take_start_s: float
    take_end_s: float
    reference_start_s: float
    reference_end_s: float
    commas: float
    reference_hz: float


@dataclass(frozen=True, kw_only=True, eq=False)
class Passage:
    """A stretch of the take that goes along with a stretch of the reference.

    `take_s` and `reference_s` are matching instants, at which the take stands `shift_commas` above.
    """

    take_start_s: float
    take_end_s: float
    reference_start_s: float
    reference_end_s: float
    take_s: Floats
    reference_s: Floats
    shift_commas: Floats


@dataclass(frozen=True, kw_only=True, eq=False)
class Comparison:
    """A take aligned with a reference.

    `passages` are all that match, in the take's order, so the reference's times go back where the
    take repeats a section. They cover `take_share` and `reference_share` of each one's sound.
    `take_s` and `reference_s` are matching instants along the longest way that never goes back.

    The take sounds `transposition_commas` above the reference on average, rises against it by
    `drift_commas`, and is `tempo_ratio` times as fast. With all that taken out, the notes are a
    median `distance_commas` apart, and `close_share` of their time is within `CLOSE_COMMAS`.
    `fit` is near 1 for a copy, and near 0 for another piece.
    """

    take_s: Floats
    reference_s: Floats
    passages: tuple[Passage, ...]
    take_share: float
    reference_share: float
    transposition_commas: float
    drift_commas: float
    tempo_ratio: float
    distance_commas: float
    close_share: float
    fit: float
    differences: tuple[Difference, ...]

    @property
    def same_piece(self) -> bool:
        return self.fit >= _SAME_PIECE_FIT

    def to_reference(self, time_s: float) -> float:
        return float(np.interp(time_s, self.take_s, self.reference_s))

    def to_take(self, time_s: float) -> float:
        return float(np.interp(time_s, self.reference_s, self.take_s))


def compare(take: Frames, reference: Frames) -> Comparison:
    """Align `take` with `reference`. Either may be a part of the other, or skip or repeat some.

    Two different pieces have no differences: none would mean anything.
    """
    ours, theirs = Rendition.of(take, "take"), Rendition.of(reference, "reference")
    template = theirs.template()
    warping = warp(ours.ticks, template, *settle(ours.ticks, template, _COSTS), _COSTS)
    matching = matching_ticks(warping, len(ours.ticks)).clip(max=len(theirs.ticks) - 1)
    matched = np.flatnonzero(matching >= 0)
    pairs = pair_notes(ours, theirs, matching, warping.shift)
    intervals = ours.note_commas[pairs.ours] - theirs.note_commas[pairs.theirs]
    register = np.nanmean(ours.ticks) - np.nanmean(theirs.ticks)
    shift = transposition(intervals, pairs.ticks, register + wrap_octave(warping.shift - register))
    apart = wrap_octave(intervals - shift)
    drift = ours.drift.at(_seconds(ours, matched)) - theirs.drift.at(
        _seconds(theirs, matching[matched])
    )
    stretches = _stretches(matching, matched)
    covered = np.zeros(len(theirs.ticks), np.bool_)
    for _, _, first, end in stretches.tolist():
        covered[first:end] = True
    reference_share = float(covered[np.isfinite(theirs.ticks)].mean())
    take_length, reference_length = (stretches[:, 1::2] - stretches[:, ::2]).sum(axis=0).tolist()
    fit = _fit(warping, reference_share, reference_length / take_length)
    take_ticks, reference_ticks = _forward_path(matching, matched)
    close = np.abs(apart) <= CLOSE_COMMAS
    return Comparison(
        take_s=_seconds(ours, take_ticks),
        reference_s=_seconds(theirs, reference_ticks),
        passages=tuple(_passage(ours, theirs, matching, shift, t) for t in stretches.tolist()),
        take_share=float((matching >= 0)[np.isfinite(ours.ticks)].mean()),
        reference_share=reference_share,
        transposition_commas=shift + float(drift.mean()),
        drift_commas=float(drift[-1] - drift[0]),
        tempo_ratio=reference_length / take_length,
        distance_commas=weighted_median(np.abs(apart), pairs.ticks.astype(float))
        if len(apart)
        else OTHER_NOTE_COMMAS,
        close_share=float(pairs.ticks[close].sum() / max(pairs.ticks.sum(), 1)),
        fit=fit,
        differences=_differences(ours, theirs, pairs, apart) if fit >= _SAME_PIECE_FIT else (),
    )


def _seconds(rendition: Rendition, ticks: Indices) -> Floats:
    return rendition.start_s + TICK_S * ticks


def _times(ours: Rendition, theirs: Rendition, *ticks: int) -> dict[str, float]:
    return {
        "take_start_s": ours.start_s + TICK_S * ticks[0],
        "take_end_s": ours.start_s + TICK_S * ticks[1],
        "reference_start_s": theirs.start_s + TICK_S * ticks[2],
        "reference_end_s": theirs.start_s + TICK_S * ticks[3],
    }


def _passage(
    ours: Rendition, theirs: Rendition, matching: Indices, shift: float, ticks: list[int]
) -> Passage:
    matched = ticks[0] + np.flatnonzero(matching[ticks[0] : ticks[1]] >= 0)
    take_ticks, reference_ticks = _forward_path(matching, matched)
    take_s, reference_s = _seconds(ours, take_ticks), _seconds(theirs, reference_ticks)
    return Passage(
        **_times(ours, theirs, *ticks),
        take_s=take_s,
        reference_s=reference_s,
        shift_commas=shift + ours.drift.at(take_s) - theirs.drift.at(reference_s),
    )


def _stretches(matching: Indices, matched: Indices) -> Indices:
    """The first tick and the end of each passage, in the take and then in the reference."""
    moves = np.maximum(np.diff(matched), np.abs(np.diff(matching[matched])))
    breaks = np.flatnonzero(moves > _BREATH_TICKS) + 1
    return np.array(
        [
            (ticks[0], ticks[-1] + 1, matching[ticks].min(), matching[ticks].max() + 1)
            for ticks in np.split(matched, breaks)
        ]
    )


def _forward_path(matching: Indices, matched: Indices) -> tuple[Indices, Indices]:
    """The longest run of matching ticks that never goes back, by patience sorting."""
    ticks = np.unique(np.append(matched[::_PATH_TICKS], matched[-1]))
    tops: list[int] = []
    lengths = []
    for place in matching[ticks].tolist():
        lengths.append(bisect_right(tops, place))
        tops[lengths[-1] : lengths[-1] + 1] = [place]
    kept, wanted = [], len(tops) - 1
    for tick, length in zip(ticks[::-1].tolist(), lengths[::-1], strict=True):
        if length == wanted:
            kept.append(tick)
            wanted -= 1
    return np.array(kept[::-1]), matching[kept[::-1]]


def _fit(warping: Warping, reference_share: float, tempo_ratio: float) -> float:
    """The share of the possible gain that was earned, over whichever is better covered.

    Another piece can be made to fit in short passages, by bending, or at a far tempo: each costs.
    """
    bends = np.append(False, np.diff(warping.states) != 1) & (warping.ceilings > 0)
    net = warping.gains - _FIT_BEND * warping.cell_ticks * TICK_S * bends
    spans = warping.passages()
    earned = sum(max(net[first:end].sum() - _COSTS.gap, 0.0) for first, end in spans)
    within = sum(warping.ceilings[first:end].sum() for first, end in spans)
    possible = min(warping.ceilings.sum(), within / max(reference_share, 1e-9))
    share = earned / max(possible - _COSTS.gap, 1.0)
    return float(max(share - _FIT_TEMPO_COST * abs(np.log2(tempo_ratio)), 0.0))


def _beyond_neighbours(pairs: NotePairs, apart: Floats, at: int) -> float:
    """The part of a pair's interval that is its own. What the notes around it share is drift."""
    around = (np.abs(pairs.first - pairs.first[at]) < _AROUND_TICKS) & (np.abs(apart) < 3.0)
    around[at] = False
    shared = weighted_median(apart[around], pairs.ticks[around] * TICK_S) if around.any() else 0.0
    return float(np.clip(apart[at] - shared, min(apart[at], 0), max(apart[at], 0)))


def _differences(
    ours: Rendition, theirs: Rendition, pairs: NotePairs, apart: Floats
) -> tuple[Difference, ...]:
    """The pairs of held notes that differ, ranked by their interval times their length."""
    lengths_s = TICK_S * np.minimum(
        np.ptp(ours.note_ticks[pairs.ours], axis=1), np.ptp(theirs.note_ticks[pairs.theirs], axis=1)
    )
    held = (lengths_s >= _SHORTEST_DIFFERENCE_S) & (pairs.ticks * TICK_S >= 0.4 * lengths_s)
    sizes = np.minimum(np.abs(apart), OTHER_NOTE_COMMAS) * lengths_s
    sizes *= held & (np.abs(apart) > CLOSE_COMMAS)
    chosen: list[Difference] = []
    for at in np.argsort(-sizes, kind="stable").tolist():
        if sizes[at] < _LEAST_DIFFERENCE or len(chosen) == MOST_DIFFERENCES:
            break
        take_ticks, reference_ticks = (
            ours.note_ticks[pairs.ours[at]],
            theirs.note_ticks[pairs.theirs[at]],
        )
        drift = theirs.drift.at(_seconds(theirs, reference_ticks)).mean()
        place = Difference(
            **_times(ours, theirs, *take_ticks.tolist(), *reference_ticks.tolist()),
            commas=_beyond_neighbours(pairs, apart, at),
            reference_hz=transpose(1.0, theirs.note_commas[pairs.theirs[at]] + drift),
        )
        if abs(place.commas) > CLOSE_COMMAS and all(
            max(place.take_start_s - other.take_end_s, other.take_start_s - place.take_end_s)
            > _APART_S
            for other in chosen
        ):
            chosen.append(place)
    return tuple(chosen)
