"""From a score as it is printed, with repeats and jumps, to its notes in playing order."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Literal, NamedTuple

from seyir.dsp.scores.builder import MAX_NOTES, ScoreBuilder
from seyir.dsp.scores.staff import StaffPitch

_MOST_STEPS = 20 * MAX_NOTES
_DEEPEST = 4


class Metre(NamedTuple):
    """A time signature and its usul. It is 0/0 in free time."""

    beats: int = 0
    unit: int = 0
    usul: str = ""


class PrintedNote(NamedTuple):
    """A note where it stands on the page.

    `verses` has the text under it for each time through, in the manner of `ScoreBuilder.note`.
    A `tied` note lengthens the one before. `row` is SymbTr's, where the file gives it.
    """

    pitch: StaffPitch | None
    value: Fraction
    duration_s: float
    metre: Metre
    verses: tuple[str, ...] = ()
    mark: str = ""
    opens_bar: bool = False
    tied: bool = False
    row: int = 0


SignKind = Literal[
    "repeat from", "repeat", "ending", "ending over",
    "passage", "passage over", "recall",
    "segno", "dal segno", "da capo", "coda", "to coda", "fine",
]  # fmt: skip


class Sign(NamedTuple):
    """A sign that steers the player.

    `times` are the times through on which an ending is played, or how often a repeat is played in
    all. `label` pairs a jump with its goal. A recall plays the passage of its label and returns,
    as each hane of a peşrev does with the teslim.
    """

    kind: SignKind
    label: str = ""
    times: tuple[int, ...] = ()


def unfold(printed: Sequence[PrintedNote | Sign]) -> ScoreBuilder:
    """A builder that has been given every note as often as it is played.

    Rows are counted as SymbTr counts them, with one for each change of metre.
    """
    played: list[tuple[PrintedNote, str]] = []
    for note, time in _Player(printed).play(0, len(printed), 0):
        before = played[-1][0] if played else None
        if note.tied and before and before.value and before.pitch == note.pitch:
            value, duration_s = before.value + note.value, before.duration_s + note.duration_s
            played[-1] = (before._replace(value=value, duration_s=duration_s), played[-1][1])
        else:
            played.append((note, "".join(note.verses[time - 1 : time]) or "".join(note.verses[:1])))
    builder, metre, row = ScoreBuilder(), None, 0
    for note, text in played:
        if note.metre != metre:
            builder.metre(*note.metre)
            metre, row = note.metre, row + 1
        if note.opens_bar:
            builder.barline()
        if note.mark:
            builder.mark(note.mark)
        row = max(note.row, row + 1)
        builder.note(row, note.pitch, note.value, note.duration_s, text)
    return builder


class _Player:
    """A reader of the signs. After a da capo or a dal segno it takes no repeat a second time."""

    def __init__(self, printed: Sequence[PrintedNote | Sign]) -> None:
        self._printed = printed
        self._steps = 0
        self._jumps: set[int] = set()
        self._places: dict[tuple[str, str], list[int]] = {}
        self._goals: dict[int, int] = {}
        starts: list[int] = []
        after_last = 0
        for place, sign in enumerate(printed):
            if not isinstance(sign, Sign):
                continue
            self._places.setdefault((sign.kind, sign.label), []).append(place)
            if sign.kind == "repeat from":
                starts.append(place)
            elif sign.kind == "repeat":
                self._goals[place] = self._goal(place, starts, after_last)
                after_last = place + 1

    def _goal(self, place: int, starts: list[int], after_last: int) -> int:
        """Where a repeat leads. One in a later ending leads where that of the first does."""
        ending = self._last("ending", "", place)
        if self._goals and ending is not None and ending >= after_last:
            sign = self._printed[ending]
            if isinstance(sign, Sign) and 1 not in sign.times:
                over = self._next("ending over", "", ending)
                if over is None or over > place:
                    return next(reversed(self._goals.values()))
        return starts.pop() if starts else after_last

    def _last(self, kind: SignKind, label: str, before: int) -> int | None:
        places = self._places.get((kind, label), [])
        count = bisect_left(places, before)
        return places[count - 1] if count else None

    def _next(self, kind: SignKind, label: str, after: int) -> int | None:
        places = self._places.get((kind, label), [])
        count = bisect_right(places, after)
        return places[count] if count < len(places) else None

    def play(self, place: int, end: int, depth: int) -> Iterator[tuple[PrintedNote, int]]:
        """Each note from `place` up to `end`, with the time through its repeat."""
        first = place
        taken: Counter[int] = Counter()
        time, goal, jumped = 1, -1, False
        while place < end:
            self._steps += 1
            if self._steps > _MOST_STEPS or depth > _DEEPEST:
                raise ValueError("its repeats never end")
            sign = self._printed[place]
            leads: int | None = None
            if isinstance(sign, PrintedNote):
                yield sign, time
            elif sign.kind == "repeat from":
                time = time if place == goal else 1
            elif sign.kind == "repeat" and not jumped:
                if taken[place] + 1 < max(sign.times, default=2) and self._goals[place] >= first:
                    goal = leads = self._goals[place]
                    inner = [p for p in taken if goal < p < place and self._goals[p] > goal]
                    for each in inner:
                        del taken[each]
                    taken[place] += 1
                    time = 1 + sum(n for p, n in taken.items() if self._goals[p] == goal)
                else:
                    time = 1
            elif sign.kind == "ending":
                over = self._next("ending over", "", place) or end
                repeats = (self._next("repeat", "", place) or end) < over
                if repeats if jumped else time not in sign.times:
                    leads = over + 1
            elif sign.kind == "ending over":
                time = 1
            elif sign.kind == "recall":
                start = self._last("passage", sign.label, place)
                if start is None:
                    start = self._next("passage", sign.label, place)
                if start is not None:
                    over = self._next("passage over", sign.label, start) or place
                    if not (depth and start < place < over):
                        yield from self.play(start + 1, over, depth + 1)
            elif sign.kind in ("da capo", "dal segno") and place not in self._jumps:
                self._jumps.add(place)
                segno = self._last("segno", sign.label, place) if sign.kind == "dal segno" else 0
                leads, jumped = segno or 0, True
            elif sign.kind in ("da capo", "dal segno"):
                jumped = False
            elif jumped and sign.kind == "fine":
                return
            elif jumped and sign.kind == "to coda":
                leads = self._next("coda", sign.label, place)
                jumped = leads is None
            place = place + 1 if leads is None else leads
