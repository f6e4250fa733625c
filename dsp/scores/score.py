"""A piece as it is written, in playing order.

Pitches are commas from rast. Written lengths and places are fractions of a whole note.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seyir.dsp.scores.staff import StaffPitch


class WrittenNote(NamedTuple):
    """A note or a rest of a score.

    `row` is SymbTr's `Sira`; other formats are counted in the same way. A rest has no `pitch`, and
    a grace note no length. `bar` is the number of the bar in which the note begins, and the note
    may last past its end. `section` is the name in force, such as `2. HANE`, and is empty in
    sung verses. `mark` is what is printed above this note: a section's name or a direction.
    `opens` is true where a player would start: at a section, or at a line of the song.
    """

    row: int
    pitch: StaffPitch | None
    duration_s: float
    value: Fraction
    bar: int
    lyric: str = ""
    ends_word: bool = False
    section: str = ""
    mark: str = ""
    opens: bool = False

    @property
    def commas(self) -> int | None:
        """The pitch above rast, or None for a rest."""
        return self.pitch.commas if self.pitch else None

    @property
    def grace(self) -> bool:
        """Whether this is an ornament that takes no time of its own."""
        return not self.value


class Bar(NamedTuple):
    """A bar, numbered from 1 in playing order.

    `beats` over `unit` is the time signature, and both are 0 in free time. A long usul is cut
    into bars of four beats, as in print. `length` is less than the signature in an upbeat, and
    in a bar that is cut short.
    """

    number: int
    onset: Fraction
    length: Fraction
    beats: int
    unit: int
    usul: str


class Melody(NamedTuple):
    """The notes and rests that take time, as equally long arrays. A rest's `commas` is NaN."""

    commas: NDArray[np.float32]
    duration_s: NDArray[np.float32]
    row: NDArray[np.int32]
    opens: NDArray[np.bool_]


@dataclass(frozen=True)
class ScoreEntry:
    """The name of a piece, and what a catalogue says of it. What is not known is empty.

    `name` is the file's name without its extension. `makam` is a slug, which for a user's own
    score may be none of Seyir's. `karar_commas` is the perde on which the makam stands here.
    """

    name: str
    title: str
    composer: str
    makam: str
    form: str
    usul: str
    karar_commas: int


@dataclass(frozen=True)
class Score(ScoreEntry):
    """A piece's notes and bars with every repeat written out, and its key signature."""

    notes: tuple[WrittenNote, ...]
    bars: tuple[Bar, ...]
    key: tuple[StaffPitch, ...]

    @cached_property
    def melody(self) -> Melody:
        """The notes without the grace notes, as arrays."""
        timed = [note for note in self.notes if note.duration_s]
        return Melody(
            np.array([n.pitch.commas if n.pitch else np.nan for n in timed], np.float32),
            np.array([note.duration_s for note in timed], np.float32),
            np.array([note.row for note in timed], np.int32),
            np.array([note.opens for note in timed], np.bool_),
        )
