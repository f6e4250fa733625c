"""The index that narrows a library down to a few scores and transpositions."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from seyir.dsp.alignment.cells import ROTATIONS, TICK_S, blurred, count_classes
from seyir.dsp.alignment.sweep import Excerpt
from seyir.dsp.alignment.templates import Classes, Indices, Template, place_rast
from seyir.dsp.frames import Floats
from seyir.dsp.jit import kernel
from seyir.dsp.scores.score import Melody, ScoreEntry
from seyir.dsp.tuning.commas import OCTAVE_COMMAS

_STATE_S = 0.25
_PASSAGE_STATES = 96
_PASSAGE_HOP_STATES = 48
_LONGEST_NOTE_S = 30.0
_SWEPT_SHARE = 0.45  # pairs of a passage and a shift that are swept, for each passage
_FEWEST_SWEPT = 3000
_TEMPOS = (0.65, 1.1)
_BEND = 0.7
_BLOCK_PASSAGES = 4096
_OPENING_STATES = 56
_OPENING_SHIFTS = 2


class Repertoire(Protocol):
    """The scores to search. The melody of `entries[i]` runs from `starts[i]` to `starts[i + 1]`."""

    @property
    def entries(self) -> Sequence[ScoreEntry]: ...
    @property
    def melodies(self) -> Melody: ...
    @property
    def starts(self) -> Indices: ...


class _Passages(NamedTuple):
    """The overlapping stretches of all scores, with the root of each one's histogram."""

    classes: Classes
    spans: Indices
    pieces: Indices
    roots: NDArray[np.float32]

    @classmethod
    def of(cls, classes: Classes, spans: Indices, pieces: Indices) -> "_Passages":
        roots = blurred(_shares(classes, spans))
        return cls(classes, spans, pieces, np.sqrt(roots, out=roots))


class PieceIndex:
    """A library cut into passages of 24 s. It is built on first use, and threads may share it.

    The passages whose pitches are most like an excerpt's, at some shift, are swept coarsely.
    """

    def __init__(self, library: Repertoire) -> None:
        self.entries = library.entries
        self._melodies, self._starts = library.melodies, library.starts

    def template(self, piece: int) -> Template:
        """The melody of `entries[piece]`, in commas from rast."""
        notes = slice(self._starts[piece], self._starts[piece + 1])
        duration_s = np.minimum(self._melodies.duration_s[notes], _LONGEST_NOTE_S)
        return Template.of(self._melodies.commas[notes], duration_s)

    def rast_of(self, piece: int, shift: int, ticks: Floats) -> float:
        """The pitch of rast, octave and fraction included, when its class is about `shift`."""
        notes = slice(self._starts[piece], self._starts[piece + 1])
        return place_rast(
            self._melodies.commas[notes], self._melodies.duration_s[notes], shift, ticks
        )

    def shortlist(
        self, ticks: Floats, count: int, *, opening: bool = False
    ) -> list[tuple[int, int]]:
        """The likeliest pieces, best first, each with the pitch class of its rast.

        If the excerpt may be an `opening`, only the opening of each piece is tried.
        """
        if not self.entries or not np.isfinite(ticks).any():
            return []
        passages = self._openings if opening else self._passages
        swept = (_OPENING_SHIFTS if opening else _SWEPT_SHARE) * len(passages.roots)
        chosen, shifts = _alike(passages.roots, ticks, max(_FEWEST_SWEPT, int(swept)))
        fits = np.zeros(len(chosen))
        for tempo in _TEMPOS:
            excerpt = Excerpt(ticks, round(_STATE_S / tempo / TICK_S), _BEND)
            fits = np.maximum(fits, excerpt.fits(passages.classes, passages.spans[chosen], shifts))
        best = np.argsort(-fits, kind="stable")[: 20 * count]
        pairs = zip(passages.pieces[chosen[best]].tolist(), shifts[best].tolist(), strict=True)
        return list(dict.fromkeys(pairs))[:count]

    @cached_property
    def _openings(self) -> _Passages:
        classes, spans, pieces, _ = self._passages
        spans = spans[np.diff(pieces, prepend=-1) > 0]
        spans[:, 1] = np.minimum(spans[:, 1], spans[:, 0] + _OPENING_STATES)
        return _Passages.of(classes, spans, np.arange(len(spans)))

    @cached_property
    def _passages(self) -> _Passages:
        states = [self.template(piece).states(_STATE_S) for piece in range(len(self.entries))]
        lengths = np.array([len(classes) for classes in states])
        counts = np.maximum(1, -((_PASSAGE_HOP_STATES - lengths) // _PASSAGE_HOP_STATES))
        pieces = np.repeat(np.arange(len(states)), counts)
        within = np.arange(len(pieces)) - (np.cumsum(counts) - counts)[pieces]
        ends = np.cumsum(lengths)[pieces]
        firsts = ends - lengths[pieces] + within * _PASSAGE_HOP_STATES
        spans = np.column_stack((firsts, np.minimum(firsts + _PASSAGE_STATES, ends)))
        return _Passages.of(np.concatenate(states), spans, pieces)


def _alike(roots: NDArray[np.float32], ticks: Floats, count: int) -> tuple[Indices, Indices]:
    """The passages and shifts at which the Bhattacharyya coefficient has its highest peaks."""
    heard = np.sqrt(blurred(count_classes(ticks, len(ticks))[0], 0.7)).astype(np.float32)
    blocks = [
        _peaks(roots[first : first + _BLOCK_PASSAGES] @ heard[ROTATIONS], first)
        for first in range(0, len(roots), _BLOCK_PASSAGES)
    ]
    places, heights = (np.concatenate(part) for part in zip(*blocks, strict=True))
    if count < len(places):
        places = places[np.sort(np.argpartition(-heights, count)[:count])]
    return places // OCTAVE_COMMAS, places % OCTAVE_COMMAS


@kernel
def _shares(classes: Classes, spans: Indices) -> NDArray[np.float32]:
    shares = np.zeros((len(spans), OCTAVE_COMMAS), np.float32)
    for at in range(len(spans)):
        share = np.float32(1 / (spans[at, 1] - spans[at, 0]))
        for state in range(spans[at, 0], spans[at, 1]):
            shares[at, classes[state]] += share
    return shares


@kernel
def _peaks(likeness: NDArray[np.float32], first: int) -> tuple[Indices, NDArray[np.float32]]:
    """The local maxima of each row over the shifts: their flat places, and their heights."""
    places = np.empty(likeness.size // 2 + 1, np.int64)
    heights = np.empty(len(places), np.float32)
    count = 0
    for row in range(len(likeness)):
        below, here = likeness[row, -2], likeness[row, -1]
        shift = OCTAVE_COMMAS - 1
        for following in range(OCTAVE_COMMAS):
            above = likeness[row, following]
            places[count], heights[count] = (first + row) * OCTAVE_COMMAS + shift, here
            count += (here >= below) & (here > above)
            below, here, shift = here, above, following
    return places[:count].copy(), heights[:count].copy()
