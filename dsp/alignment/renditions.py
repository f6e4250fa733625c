"""Two performances against each other: one is the template, and their notes are paired."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seyir.dsp.alignment.cells import TICK_S
from seyir.dsp.alignment.templates import Indices, Template
from seyir.dsp.alignment.warping import Warping, levelled
from seyir.dsp.errors import SeyirError
from seyir.dsp.frames import Floats, Frames
from seyir.dsp.practice.drift import Drift
from seyir.dsp.practice.notes import QUICKEST_S, find_notes
from seyir.dsp.practice.vibrato import split_vibrato
from seyir.dsp.tuning.commas import OCTAVE_COMMAS, wrap_octave

TWO_PLAYERS_BLUR_COMMAS = 1.8
OTHER_NOTE_COMMAS = 5.0  # pitches this far apart are different notes, however much further
LONGEST_S = 7200.0

_SAME_NOTE_COMMAS = 3.0
_LEAST_OVERLAP = 0.2


class NoMelodyError(SeyirError):
    """An error for a contour that holds no note to align."""


class Rendition(NamedTuple):
    """A performance without its drift and vibrato: ticks from `start_s` on, and its notes in order.

    `note_commas` is each note's pitch, and `note_ticks` its first tick and its end.
    """

    start_s: float
    ticks: Floats
    drift: Drift
    note_commas: Floats
    note_ticks: Indices

    @classmethod
    def of(cls, frames: Frames, name: str) -> "Rendition":
        """From the first sound to the last. `name` is what a refusal calls the contour."""
        sounding = np.flatnonzero(frames.f0_hz > 0)
        if len(sounding):
            frames = Frames(*(column[sounding[0] : sounding[-1] + 1] for column in frames))
            if np.ptp(frames.time_s) > LONGEST_S:
                raise SeyirError(f"The {name} lasts over two hours. Use a part of it.")
        notes = find_notes(frames, shortest_s=QUICKEST_S) if len(sounding) else []
        if not notes:
            raise NoMelodyError(f"There is no melody in the {name}.")
        time_s, ticks, drift = levelled(frames)
        spans_s = np.array([(note.start_s, note.end_s) for note in notes])
        commas = OCTAVE_COMMAS * np.log2([note.hz for note in notes]) - drift.at(
            spans_s.mean(axis=1)
        )
        spans = np.round((spans_s - time_s[0]) / TICK_S).astype(np.int64).clip(0, len(ticks))
        return cls(float(time_s[0]), split_vibrato(ticks).line, drift, commas, spans)

    def template(self) -> Template:
        """The line, with a step for each tick."""
        return Template.of(self.ticks, np.full(len(self.ticks), TICK_S))

    def note_at(self) -> Indices:
        """The note at each tick, or -1."""
        notes = np.full(len(self.ticks), -1)
        for note, (first, end) in enumerate(self.note_ticks.tolist()):
            notes[first:end] = note
        return notes


class NotePairs(NamedTuple):
    """The notes that stand for each other, our ticks in which they meet, and for how many."""

    ours: Indices
    theirs: Indices
    first: Indices
    end: Indices
    ticks: Indices


def matching_ticks(warping: Warping, count: int) -> Indices:
    """The template's tick at each of the `count` ticks of the recording, or -1."""
    matching = np.full(len(warping.states) * warping.cell_ticks, -1)
    within = (np.arange(warping.cell_ticks) + 0.5) / warping.cell_ticks
    for first, end in warping.passages():
        places = (warping.states[first:end, None] + within) * warping.state_s / TICK_S
        matching[first * warping.cell_ticks : end * warping.cell_ticks] = places.ravel()
    return matching[:count]


def pair_notes(ours: Rendition, theirs: Rendition, matching: Indices, shift: float) -> NotePairs:
    """Give each note the partner that it overlaps most, or one near its pitch if it meets any.

    Frames are not paired, or every difference in the timing of a glide would be one of pitch.
    """
    i, j = ours.note_at(), theirs.note_at()[matching.clip(0, len(theirs.ticks) - 1)]
    met = np.flatnonzero((matching >= 0) & (i >= 0) & (j >= 0))
    starts = np.flatnonzero(np.diff(i[met], prepend=-1) | np.diff(j[met], prepend=-1))
    ticks = np.diff(starts, append=len(met))
    first, end = met[starts], met[starts + ticks - 1] + 1
    i, j = i[first], j[first]
    near = (
        np.abs(wrap_octave(ours.note_commas[i] - theirs.note_commas[j] - shift)) < _SAME_NOTE_COMMAS
    )
    kept = _partners(i, ticks, near) | _partners(j, ticks, near)
    return NotePairs(*(column[kept] for column in (i, j, first, end, ticks)))


def _partners(notes: Indices, ticks: Indices, near: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """For each run of pairs that share a note, which is that note's own."""
    run = np.cumsum(np.diff(notes, prepend=-1) != 0) - 1
    share = ticks / np.bincount(run, ticks)[run]
    order = np.lexsort((share + (near & (share >= _LEAST_OVERLAP)), run))
    chosen = np.zeros(len(notes), np.bool_)
    chosen[order[np.diff(run[order], append=-1) != 0]] = True
    return chosen


def transposition(intervals: Floats, weights: Indices, roughly_commas: float) -> float:
    """The interval, octave included, at which most of the paired notes stand."""
    if not len(intervals):
        return roughly_commas
    residue = np.repeat(wrap_octave(intervals - roughly_commas), weights)
    close = np.abs(residue) <= max(_SAME_NOTE_COMMAS, np.abs(residue).min())
    off = np.abs(residue - np.median(residue[close]))
    close = off <= max(_SAME_NOTE_COMMAS, off.min())
    octaves = np.sort((np.repeat(intervals, weights) - residue)[close])
    return float(np.median(residue[close]) + octaves[len(octaves) // 2])
