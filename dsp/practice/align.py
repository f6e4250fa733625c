"""Dynamic time warping of two melodies, whatever their tempo and octave.

Melodies are warped as notes, not as frames: otherwise a note that is out of tune is matched to
the instant at which the other's glide passes its pitch, and the fault disappears.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seyir.dsp.errors import SeyirError
from seyir.dsp.frames import Floats, Frames
from seyir.dsp.jit import kernel
from seyir.dsp.practice.notes import QUICKEST_S, find_notes
from seyir.dsp.tuning.commas import OCTAVE_COMMAS, wrap_octave

Indices = NDArray[np.int64]

MOST_CELLS = 20_000  # warping takes a byte for each pair of cells
OTHER_NOTE_COMMAS = 5.0  # a pair of pitches this far apart costs 1, and none costs more

_SKIP_COST = 0.5  # for each cell before or after the stretch that the melodies share
# For starting together, and for ending together. Else a wrong first or last note is just skipped.
_CORNER_GAIN = 6.0
_STRETCH_COST = 0.2
_CELL_S = 0.04
_START, _BOTH, _FIRST, _SECOND = range(4)


class NoMelodyError(SeyirError):
    """A contour holds no note to align."""


class NoteCells(NamedTuple):
    """Notes cut into cells, as many as the root of their length, so that tempo tells little."""

    commas: Floats
    start_s: Floats
    end_s: Floats

    @property
    def duration_s(self) -> Floats:
        return self.end_s - self.start_s


class Warping(NamedTuple):
    """The cost of ending at each cell of either melody, once the other has ended."""

    steps: NDArray[np.uint8]
    first_ends: Floats
    second_ends: Floats

    def path(self, first: int, second: int) -> tuple[Indices, Indices]:
        """The pairs of cells that lead to the pair (`first`, `second`)."""
        pairs = _trace(self.steps, first, second)
        return pairs[:, 0], pairs[:, 1]


def melody_of(frames: Frames, name: str) -> NoteCells:
    """The cells of a contour. `name` is what a refusal calls it."""
    notes = find_notes(frames, shortest_s=QUICKEST_S)
    if not notes:
        raise NoMelodyError(f"There is no melody in the {name}.")
    if len(notes) > MOST_CELLS // 2:
        raise SeyirError(f"The {name} has over {MOST_CELLS // 2:,} notes. Use a part of it.")
    hz, start_s, duration_s = np.array([(n.hz, n.start_s, n.duration_s) for n in notes]).T
    more = np.sqrt(duration_s / _CELL_S) - 0.5
    counts = 1 + (more * min(1.0, (MOST_CELLS - len(notes)) / more.sum())).astype(np.int64)
    note = np.repeat(np.arange(len(notes)), counts)
    place = np.arange(len(note)) - (np.cumsum(counts) - counts)[note]
    cell_s = (duration_s / counts)[note]
    cells_s = start_s[note] + place * cell_s
    return NoteCells(OCTAVE_COMMAS * np.log2(hz)[note], cells_s, cells_s + cell_s)


def mismatch(intervals: Floats) -> Floats:
    """The cost of pairing pitches that lie these folded intervals apart."""
    return np.minimum(np.abs(intervals) / OTHER_NOTE_COMMAS, 1.0)


def transposition(intervals: Floats, roughly_commas: float) -> float:
    """The interval, octave included, at which most of the pairs stand."""
    residue = wrap_octave(intervals - roughly_commas)
    close = np.abs(residue) <= max(2.0, np.abs(residue).min())
    octaves = np.sort(np.round((intervals - roughly_commas)[close] / OCTAVE_COMMAS))
    return float(
        roughly_commas + np.median(residue[close]) + OCTAVE_COMMAS * octaves[len(octaves) // 2]
    )


def warp(first: Floats, second: Floats, *, whole_first: bool = False) -> Warping:
    """Warp two lines of pitches. Either may begin early or end late, unless `whole_first`."""
    steps = np.empty((len(first), len(second)), np.uint8)
    first_ends, second_ends = np.empty(len(first)), np.empty(len(second))
    _fill(
        first % OCTAVE_COMMAS, second % OCTAVE_COMMAS, whole_first, steps, first_ends, second_ends
    )
    if not whole_first:
        second_ends[-1] -= _CORNER_GAIN
    return Warping(steps, first_ends, second_ends)


@kernel
def _fill(
    first: Floats,
    second: Floats,
    whole_first: bool,
    steps: NDArray[np.uint8],
    first_ends: Floats,
    row: Floats,
) -> None:
    """D[i,j] = min(D[i-1,j-1] + 2c, D[i-1,j] + c + stretch, D[i,j-1] + c + stretch).

    The symmetric form of Sakoe and Chiba (1978). Here c is `mismatch` less _SKIP_COST, so a path
    may start and end on any edge for nothing, and goes on for as long as the melodies agree.
    """
    row[:] = np.inf
    for i in range(len(first)):
        diagonal = left = np.inf
        for j in range(len(second)):
            apart = abs(first[i] - second[j])
            cost = min(min(apart, OCTAVE_COMMAS - apart) / OTHER_NOTE_COMMAS, 1.0) - _SKIP_COST
            best, step = diagonal + 2 * cost, _BOTH
            if i == 0 or (j == 0 and not whole_first):
                best, step = 2 * cost, _START
                if i == j and not whole_first:
                    best -= _CORNER_GAIN
            diagonal = row[j]
            if diagonal + cost + _STRETCH_COST < best:
                best, step = diagonal + cost + _STRETCH_COST, _FIRST
            if left + cost + _STRETCH_COST < best:
                best, step = left + cost + _STRETCH_COST, _SECOND
            row[j] = left = best
            steps[i, j] = step
        first_ends[i] = left


@kernel
def _trace(steps: NDArray[np.uint8], i: int, j: int) -> Indices:
    """Follow the steps back from (i, j) to where the path started."""
    pairs = np.empty((i + j + 1, 2), np.int64)
    at = i + j
    while True:
        pairs[at, 0], pairs[at, 1] = i, j
        step = steps[i, j]
        if step == _START:
            return pairs[at:]
        i -= step != _SECOND
        j -= step != _FIRST
        at -= 1
