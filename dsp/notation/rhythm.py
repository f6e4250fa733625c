"""A score's lengths as the signs that can be written: dots, ties over barlines, and tuplets.

Lengths and places are fractions of a whole note.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from seyir.dsp.notation.beats import beat_onsets
from seyir.dsp.scores.score import Score

# Each length that one sign can have, longest first: its denominator, and its dots.
_SIGNS = {
    Fraction(2 + dots, 2 * denominator): (denominator, dots)
    for denominator in (1, 2, 4, 8, 16, 32, 64, 128)
    for dots in (1, 0)
}


class Symbol(NamedTuple):
    """One note head or rest, which is all or a part of the score's note number `note`.

    `onset` counts from the barline. `denominator` is 4 for a quarter note, and 0 for a grace note.
    A note's `part`s count from 0, and all but its last are `tied` to the next. The symbols of a
    tuplet share its `tuplet`: its onset, and how many are played in the time of the power of two
    below that.
    """

    note: int
    onset: Fraction
    denominator: int
    dots: int = 0
    part: int = 0
    tied: bool = False
    tuplet: tuple[Fraction, int] | None = None


class _Stretch(NamedTuple):
    """The share of a note that lies in one bar."""

    note: int
    onset: Fraction
    length: Fraction
    goes_on: bool


def symbols_by_bar(score: Score) -> list[list[Symbol]]:
    """What stands in each of the score's bars."""
    bars = []
    parts: dict[int, int] = {}
    for bar, stretches in zip(score.bars, _cut_at_barlines(score), strict=True):
        beats = beat_onsets(bar)
        symbols = []
        for group in _tuplet_groups(stretches):
            count = math.lcm(*(_odd_part(stretch.length.denominator) for stretch in group))
            tuplet = (group[0].onset, count) if count > 1 else None
            for note, onset, length, goes_on in group:
                if not length:
                    symbols.append(Symbol(note, onset, 0, tuplet=tuplet))
                    continue
                written = length * count / in_the_time_of(count)
                values = _values(written, () if tuplet else [beat - onset for beat in beats])
                for left, value in enumerate(values, 1 - len(values)):
                    part = parts[note] = parts.get(note, -1) + 1
                    tied = goes_on or left < 0
                    symbols.append(Symbol(note, onset, *_SIGNS[value], part, tied, tuplet))
                    onset += value * in_the_time_of(count) / count
        bars.append(symbols)
    return bars


def in_the_time_of(count: int) -> int:
    """Three notes take the time of two, and five or seven that of four."""
    return 1 << (count.bit_length() - 1)


def _odd_part(number: int) -> int:
    return number // (number & -number)


def _cut_at_barlines(score: Score) -> list[list[_Stretch]]:
    bars: list[list[_Stretch]] = [[] for _ in score.bars]
    at, onset = 0, Fraction()
    for index, note in enumerate(score.notes):
        if note.bar - 1 > at:
            at, onset = note.bar - 1, Fraction()
        left = note.value
        while at + 1 < len(bars) and left > (room := score.bars[at].length - onset) and left:
            if room > 0:
                bars[at].append(_Stretch(index, onset, room, True))
                left -= room
            at, onset = at + 1, Fraction()
        bars[at].append(_Stretch(index, onset, left, False))
        onset += left
    return bars


def _tuplet_groups(stretches: Sequence[_Stretch]) -> Iterator[list[_Stretch]]:
    """The shortest runs that add up to a plain length. A plain note is a run of its own."""
    group: list[_Stretch] = []
    for stretch in stretches:
        group.append(stretch)
        if _odd_part((stretch.onset + stretch.length - group[0].onset).denominator) == 1:
            yield group
            group = []
    if group:
        yield group


def _values(length: Fraction, beats: Sequence[Fraction]) -> tuple[Fraction, ...]:
    """Tied signs that add up to `length`: two that meet on a beat, if there are such."""
    if length in _SIGNS:
        return (length,)
    for beat in reversed(beats):
        if beat in _SIGNS and length - beat in _SIGNS:
            return beat, length - beat
    return _longest_first(length)


@lru_cache(256)
def _longest_first(length: Fraction) -> tuple[Fraction, ...]:
    values = []
    for value in _SIGNS:
        while value <= length:
            values.append(value)
            length -= value
    return tuple(values) or (min(_SIGNS),)
