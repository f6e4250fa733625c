"""A take against its score: when each written note was sung, and how."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import Literal, NamedTuple

import numpy as np

from seyir.dsp.alignment.cells import TICK_S
from seyir.dsp.alignment.templates import Template
from seyir.dsp.alignment.warping import Costs, Warping, levelled, settle, warp
from seyir.dsp.frames import Floats, Frames
from seyir.dsp.practice.bands import Band, band_among, bands_of
from seyir.dsp.practice.contour import even_commas
from seyir.dsp.practice.drift import NO_DRIFT
from seyir.dsp.practice.vibrato import split_vibrato
from seyir.dsp.scores.score import Score
from seyir.dsp.tuning.commas import commas_between, transpose, wrap_octave

NoteVerdict = Literal["in tune", "sharp", "flat", "wrong", "left out", "passing"]

SHORTEST_JUDGED_S = 0.25

_COSTS = Costs(bend=2.5, away_gain=0.0, blur_commas=1.6)
_FEWEST_TICKS = 50
_SAME_NOTE_COMMAS = 2.6
_LEVEL_COMMAS = 1.2
_PRESENT_SHARE = 0.3  # of a note's sound, which must lie on it; the rest may be ornament
_HELD_TICKS, _SURE_TICKS = 12, 18
_OTHER_LEVEL_COMMAS, _OTHER_SHARE = 1.8, 0.35
_SOUNDED_SHARE = 0.15
_LONGEST_OMISSION_S = 3.0  # more than this was skipped on purpose
_LEAST_FIT = 0.2
_FEWEST_STRANGE, _STRANGE_SHARE = 5, 0.4  # so many wrong notes make it another melody
_PLAYED_SHARE = 0.6
_INSTRUMENTAL_MARKS = ("SAZ", "ARANAĞME")


@dataclass(frozen=True, kw_only=True)
class JudgedNote:
    """One rendering of `Score.notes[note]`. A `passing` one was too brief or too ornate to judge.

    `sung_commas` counts from the karar, in the written octave, and `offset_commas` from the
    centre of the written note's band. A note that was left out has neither, and may take no time.
    """

    note: int
    start_s: float
    end_s: float
    verdict: NoteVerdict
    sung_commas: float | None = None
    offset_commas: float | None = None


@dataclass(frozen=True, kw_only=True)
class Judgement:
    """The notes in the take's order. One that was not attempted is absent, and one may recur.

    Notes are judged from `karar_hz` as it drifted, by `drift_commas` from first to last.
    `matched_share` of the take's sound was found in the score. With none, there is no karar.
    """

    karar_hz: float | None = None
    drift_commas: float = 0.0
    matched_share: float = 0.0
    notes: tuple[JudgedNote, ...] = ()


class _Visit(NamedTuple):
    """The ticks that the path spent on a note, and how many its written length would take."""

    note: int
    first: int
    end: int
    due: float


def judge_take(
    frames: Frames,
    score: Score,
    *,
    theory_only: bool = False,
    karar_hz: float | None = None,
    notes: range | None = None,
) -> Judgement:
    """Align a take with its score, or with these `notes` of it, and judge each note.

    A given `karar_hz` is the standard throughout, in whichever octave she sings.
    """
    if karar_hz:
        time_s, ticks, drift = *even_commas(frames), NO_DRIFT
    else:
        time_s, ticks, drift = levelled(frames)
    wanted = range(len(score.notes)) if notes is None else notes
    timed = [i for i, note in enumerate(score.notes) if note.duration_s and i in wanted]
    pitched = {i: c - score.karar_commas for i in timed if (c := score.notes[i].commas) is not None}
    if np.isfinite(ticks).sum() < _FEWEST_TICKS or not pitched:
        return Judgement()
    table = bands_of(score.makam, theory_only=theory_only)
    bands = {note: band_among(table, commas) for note, commas in pitched.items()}
    centres = np.array([bands[i].centre_commas if i in bands else np.nan for i in timed])
    template = Template.of(centres, np.array([score.notes[i].duration_s for i in timed]))
    given = commas_between(1.0, karar_hz) if karar_hz else None
    line = split_vibrato(ticks).line
    shift, tempo = settle(
        line, template, _COSTS, None if given is None else np.array([round(given)])
    )
    warping = warp(line, template, shift if given is None else given, tempo, _COSTS)
    passages = [span for span in warping.passages() if _is_convincing(warping, *span)]
    visits = [v for v in _visits(warping, passages, template, timed) if v.note in bands]
    karar = _karar(line, visits, bands, warping.shift, exact=given is not None)
    if karar is None:
        return Judgement()
    line -= karar
    for at in (0, -1):  # the take may begin or end within a note
        visits[at] = visits[at]._replace(due=min(visits[at].due, visits[at].end - visits[at].first))
    judged = [_judge(visit, line, bands[visit.note], time_s[0]) for visit in visits]
    if notes is None and _is_another_melody(judged):
        return Judgement()
    matched = sum(
        np.isfinite(ticks[a * warping.cell_ticks : b * warping.cell_ticks]).sum()
        for a, b in passages
    )
    return Judgement(
        karar_hz=transpose(1.0, karar),
        drift_commas=float(drift.commas[-1] - drift.commas[0]),
        matched_share=float(matched / np.isfinite(ticks).sum()),
        notes=tuple(_attempted(judged, score)),
    )


def _is_convincing(warping: Warping, first: int, end: int) -> bool:
    return bool(warping.gains[first:end].sum() > _LEAST_FIT * warping.ceilings[first:end].sum())


def _is_another_melody(judged: list[JudgedNote]) -> bool:
    verdicts = [note.verdict for note in judged if note.verdict not in ("passing", "left out")]
    return verdicts.count("wrong") >= max(_FEWEST_STRANGE, _STRANGE_SHARE * len(verdicts))


def _visits(
    warping: Warping, passages: list[tuple[int, int]], template: Template, timed: list[int]
) -> Iterator[_Visit]:
    """Every note on the path, with those that it stepped or leapt over taking no time."""
    steps, cell = template.steps(warping.state_s), warping.cell_ticks
    dues = np.diff(template.ends_s, prepend=0) * cell / warping.state_s
    last: int | None = None
    for first, end in passages:
        path = steps[warping.states[first:end]]
        edges = [0, *(np.flatnonzero(np.diff(path)) + 1).tolist(), len(path)]
        for start, stop in pairwise(edges):
            step, at = int(path[start]), (first + start) * cell
            for over in range(step if last is None else last + 1, step):
                yield _Visit(timed[over], at, at, dues[over])
            yield _Visit(timed[step], at, (first + stop) * cell, dues[step])
            last = step


def _karar(
    line: Floats, visits: list[_Visit], bands: dict[int, Band], shift: float, *, exact: bool
) -> float | None:
    """The karar that the right notes agree on, in the octave in which most were sung."""
    karars = np.concatenate(
        [[], *(line[v.first : v.end] - bands[v.note].centre_commas for v in visits)]
    )
    karars = karars[np.abs(wrap_octave(karars - shift)) < _SAME_NOTE_COMMAS]
    if not len(karars):
        return None
    if not exact:
        shift += _level(wrap_octave(karars - shift))
    middle = float(np.sort(karars)[len(karars) // 2])
    return middle + wrap_octave(shift - middle)


def _level(commas: Floats) -> float:
    """Where the pitch dwells: the mean around its mode, so that a scoop into it does not count."""
    ordered = np.sort(commas)
    ends = np.searchsorted(ordered, ordered + _LEVEL_COMMAS)
    densest = int(np.argmax(ends - np.arange(len(ordered))))
    level = float(ordered[densest : ends[densest]].mean())
    return float(ordered[np.abs(ordered - level) <= _LEVEL_COMMAS].mean())


def _is_present(on: int, sounded: int, visit: _Visit) -> bool:
    """A path can squeeze a wrong note onto a glide, so a short stay needs a greater share."""
    squeeze = 1.0 if on >= _SURE_TICKS else max(1.0, visit.due / (visit.end - visit.first))
    return on >= _PRESENT_SHARE * sounded * squeeze


def _instead(visit: _Visit, line: Floats, band: Band) -> float | None:
    """The offset of another note that was held in this one's time, which the path may have cut."""
    spare = max(0, round(visit.due) - (visit.end - visit.first)) // 2
    offsets = wrap_octave(
        line[max(0, visit.first - spare) : visit.end + spare] - band.centre_commas
    )
    offsets = offsets[np.isfinite(offsets)]
    off = offsets[np.abs(offsets) > _SAME_NOTE_COMMAS]
    if not len(off):
        return None
    level = _level(off)
    held = np.count_nonzero(np.abs(off - level) <= _OTHER_LEVEL_COMMAS)
    return level if held >= max(_HELD_TICKS, _OTHER_SHARE * len(offsets)) else None


def _judge(visit: _Visit, line: Floats, band: Band, start_s: float) -> JudgedNote:
    offsets = wrap_octave(line[visit.first : visit.end] - band.centre_commas)
    sounded = np.flatnonzero(np.isfinite(offsets))
    first, end = (sounded[0], sounded[-1] + 1) if len(sounded) else (0, len(offsets))
    offsets = offsets[sounded]
    on = offsets[np.abs(offsets) <= _SAME_NOTE_COMMAS]
    brief = visit.due * TICK_S < SHORTEST_JUDGED_S
    offset = None
    verdict: NoteVerdict
    if len(offsets) < max(1, min(_SOUNDED_SHARE * visit.due, _HELD_TICKS)):
        verdict = "passing" if brief and len(offsets) else "left out"
    elif not _is_present(len(on), len(offsets), visit):
        other = None if brief else _instead(visit, line, band)
        verdict, offset = ("passing", _level(offsets)) if other is None else ("wrong", other)
    else:
        offset = _level(on)
        held = np.count_nonzero(np.abs(on - offset) <= _LEVEL_COMMAS) >= _HELD_TICKS
        verdict = band.verdict(band.centre_commas + offset) if held and not brief else "passing"
    return JudgedNote(
        note=visit.note,
        start_s=float(start_s + (visit.first + first) * TICK_S),
        end_s=float(start_s + (visit.first + end) * TICK_S),
        verdict=verdict,
        sung_commas=None if offset is None else band.centre_commas + offset,
        offset_commas=offset,
    )


def _attempted(judged: list[JudgedNote], score: Score) -> Iterator[JudgedNote]:
    """Without what lies before and after, and long omissions."""
    judged = list(_without_saz(judged, score))
    groups = [list(notes) for _, notes in groupby(judged, lambda n: n.verdict == "left out")]
    for at, notes in enumerate(groups):
        omitted_s = sum(score.notes[note.note].duration_s for note in notes)
        if notes[0].verdict != "left out" or (
            0 < at < len(groups) - 1 and (len(notes) == 1 or omitted_s <= _LONGEST_OMISSION_S)
        ):
            yield from notes


def _without_saz(judged: list[JudgedNote], score: Score) -> Iterator[JudgedNote]:
    """A singer holds her note or breathes while the saz answers. One who plays it is judged."""
    instrumental = _instrumental(score)
    for of_saz, run in groupby(judged, lambda note: note.note in instrumental):
        notes = list(run)
        offsets = np.array([note.offset_commas for note in notes], float)
        if not of_saz or np.mean(np.abs(offsets) <= _SAME_NOTE_COMMAS) >= _PLAYED_SHARE:
            yield from notes


def _instrumental(score: Score) -> set[int]:
    """The notes of a song from a mark such as SAZ up to the next syllable."""
    notes, inside = set(), False
    for at, note in enumerate(score.notes):
        inside = not note.lyric and (inside or note.mark.upper().startswith(_INSTRUMENTAL_MARKS))
        if inside:
            notes.add(at)
    return notes if any(note.lyric for note in score.notes) else set()
