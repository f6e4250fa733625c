"""A recording against its score: each note's verdict, and the bars to practise first."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from seyir.dsp.alignment.judging import JudgedNote, judge_take
from seyir.dsp.frames import Frames
from seyir.dsp.scores.score import Score

FAULTS = ("sharp", "flat", "wrong", "left out")
VERDICTS = ("in tune", *FAULTS)
MOST_BARS = 3

_WRONG_COMMAS = 4.0  # a wrong note weighs as much as one that is this far out of tune
_LEFT_OUT_COMMAS = 2.0
_RIGHT_COMMAS = 2.5  # half way to the nearest other degree
_LONGEST_S = 1.5  # a longer note weighs no more
_WORTH_PRACTISING = 0.6  # commas times seconds


@dataclass(frozen=True, kw_only=True)
class BarReview:
    """The last time that a bar was played. `faults` are its notes that were amiss, worst first.

    `weight` adds up how far out each was, in commas, times how long it lasted. `repeats` are the
    numbers of the other bars with the same notes in which something was amiss too.
    """

    number: int
    start_s: float
    end_s: float
    faults: tuple[JudgedNote, ...]
    weight: float
    repeats: tuple[int, ...] = ()


@dataclass(frozen=True, kw_only=True, eq=False)
class PieceReview:
    """The judgement of a performance of `score`, whose `path` has every note in the order played.

    A bar that she played several times counts as she last played it. `karar_hz` is None, and the
    path empty, if nothing of the piece was heard.
    """

    score: Score
    path: tuple[JudgedNote, ...]
    karar_hz: float | None
    theory_only: bool

    @cached_property
    def _last_visits(self) -> dict[int, list[JudgedNote]]:
        """A try that is broken off does not replace one that got further."""
        visits: dict[int, list[JudgedNote]] = {}
        for visit in _visits(self.score, self.path):
            bar = self.score.notes[visit[0].note].bar
            if 3 * _sung(visit) >= 2 * _sung(visits.get(bar, [])):
                visits[bar] = visit
        return dict(sorted(visits.items()))

    @cached_property
    def notes(self) -> tuple[JudgedNote, ...]:
        """Each note once, in the order of the score."""
        return tuple(note for visit in self._last_visits.values() for note in visit)

    @cached_property
    def bars(self) -> tuple[BarReview, ...]:
        """The bars that she reached, in the order of the score."""
        bars = []
        for number, visit in self._last_visits.items():
            weights = {note: self._weight(note) for note in visit}
            faults = sorted((n for n in visit if weights[n]), key=lambda n: -weights[n])
            bars.append(
                BarReview(
                    number=number,
                    start_s=visit[0].start_s,
                    end_s=visit[-1].end_s,
                    faults=tuple(faults),
                    weight=sum(weights.values()),
                )
            )
        return tuple(bars)

    @cached_property
    def practise_first(self) -> tuple[BarReview, ...]:
        """The few bars that most need work. Bars with the same notes count as one, and add up."""
        melodies = defaultdict(list)
        for note in self.score.notes:
            melodies[note.bar].append((note.pitch, note.value))
        alike = defaultdict(list)
        for bar in sorted(self.bars, key=lambda bar: -bar.weight):
            if bar.weight >= _WORTH_PRACTISING:
                alike[tuple(melodies[bar.number])].append(bar)
        worst = sorted(alike.values(), key=lambda bars: -sum(bar.weight for bar in bars))
        return tuple(
            replace(first, repeats=tuple(sorted(bar.number for bar in others)))
            for first, *others in worst[:MOST_BARS]
        )

    @cached_property
    def counts(self) -> dict[str, int]:
        """How many notes got each of `VERDICTS`. Notes too short to judge get none."""
        return {verdict: len(self.by_colour[verdict]) for verdict in VERDICTS}

    @cached_property
    def by_colour(self) -> dict[str, list[JudgedNote]]:
        """The notes of each of `VERDICTS`, and as "brief" the right ones too short to be tuned."""
        groups: dict[str, list[JudgedNote]] = {verdict: [] for verdict in (*VERDICTS, "brief")}
        for note in self.notes:
            if note.verdict in VERDICTS:
                groups[note.verdict].append(note)
            elif note.offset_commas is not None and abs(note.offset_commas) <= _RIGHT_COMMAS:
                groups["brief"].append(note)
        return groups

    @property
    def in_tune_share(self) -> float | None:
        """Of the notes that were played and judged. None if there are none."""
        played = sum(self.counts.values()) - self.counts["left out"]
        return self.counts["in tune"] / played if played else None

    def _weight(self, note: JudgedNote) -> float:
        if note.verdict == "left out":
            return _LEFT_OUT_COMMAS * min(self.score.notes[note.note].duration_s, _LONGEST_S)
        held_s = min(note.end_s - note.start_s, _LONGEST_S)
        if note.verdict == "wrong":
            return _WRONG_COMMAS * held_s
        return abs(note.offset_commas or 0) * held_s if note.verdict in ("sharp", "flat") else 0.0


def review_piece(
    frames: Frames,
    score: Score,
    *,
    theory_only: bool = False,
    karar_hz: float | None = None,
    bars: range | None = None,
) -> PieceReview:
    """Judge a contour against `score`, or against those `bars` alone."""
    notes = None
    if bars is not None:
        within = [index for index, note in enumerate(score.notes) if note.bar in bars]
        notes = range(within[0], within[-1] + 1) if within else range(0)
    found = judge_take(frames, score, theory_only=theory_only, karar_hz=karar_hz, notes=notes)
    karar_hz = found.karar_hz if found.notes else None
    return PieceReview(score=score, path=found.notes, karar_hz=karar_hz, theory_only=theory_only)


def _visits(score: Score, path: Sequence[JudgedNote]) -> list[list[JudgedNote]]:
    """The path, cut wherever it enters a bar or goes back."""
    visits: list[list[JudgedNote]] = []
    for note in path:
        last = visits[-1][-1].note if visits else None
        if last is None or note.note <= last or score.notes[last].bar != score.notes[note.note].bar:
            visits.append([])
        visits[-1].append(note)
    return visits


def _sung(notes: Iterable[JudgedNote]) -> int:
    return sum(note.verdict != "left out" for note in notes)
