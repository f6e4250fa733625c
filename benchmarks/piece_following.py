"""Following through a break: python -m benchmarks.piece_following DATA [--half 0|1]

Each performance in DATA/makam/following is cut and joined as a student might play it. The true
place is that of an alignment of the uncut performance, with hindsight. The place is found again
when the cursor has come within a second of it, or of the same melody in a repeat, to stay for two
seconds. The time counts from the first sound after the join.
"""

import argparse
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from benchmarks.piece_data import followed, improvisations
from seyir.dsp.alignment.follower import CELL_S, Place, ScoreFollower
from seyir.dsp.alignment.templates import Template
from seyir.dsp.alignment.warping import AWAY, Costs, levelled, settle, warp
from seyir.dsp.frames import Floats, Frames, between
from seyir.dsp.recognition.learning.examples import LabelledContour
from seyir.dsp.scores.score import Score
from seyir.dsp.tuning.commas import transpose
from training.makam.corpus import TRACK_HOP_S, contour

BREAKS = (
    "a pause, and on",
    "back",
    "a pause, and back",
    "to a section",
    "a pause, and to a section",
    "to anywhere",
    "a taksim, and to a section",
)
STRETCH_S, PAUSE_S, TAKSIM_CELLS = 12.0, 3.0, 300
WITHIN_S = 4.0
NEAR_CELLS, STAY_CELLS, ALIKE_CELLS = 10, 20, 30


class Truth(NamedTuple):
    """The score's pitch class at each cell of its time, and that cell at each of a performance."""

    score: Score
    classes: NDArray[np.uint8]
    cells: NDArray[np.int64]
    starts_s: Floats
    karar_hz: float

    @classmethod
    def of(cls, frames: Frames, score: Score) -> "Truth":
        template = Template.of(score.melody.commas, score.melody.duration_s)
        ticks, costs = levelled(frames)[1], Costs(bend=3.0)
        path = warp(ticks, template, *settle(ticks, template, costs), costs)
        states = path.states[np.arange(9, len(ticks), 10) // path.cell_ticks]
        cells = np.where(states == AWAY, AWAY, (states + 0.5) * path.state_s / CELL_S).astype(int)
        starts_s = np.cumsum([0, *(note.duration_s for note in score.notes)])
        karar_hz = transpose(1.0, path.shift + score.karar_commas)
        return cls(score, template.states(CELL_S), cells, starts_s, karar_hz)

    def is_plain(self, start_s: float, seconds: float) -> bool:
        """Whether the performance just goes on through the score."""
        cells = self.cells[round(start_s / CELL_S) :][: round(seconds / CELL_S)]
        whole = len(cells) == round(seconds / CELL_S)
        return bool(whole and cells.min() >= 0 and np.abs(np.diff(cells)).max() < NEAR_CELLS)

    def openings_s(self) -> Floats:
        """When the performance comes to a section's first note."""
        opens = self.starts_s[:-1][[note.opens for note in self.score.notes]] / CELL_S
        return np.flatnonzero(np.diff(np.searchsorted(opens, self.cells, "right")) == 1) * CELL_S

    def agrees(self, place: Place | None, true: int) -> bool:
        if place is None:
            return False
        into_s = place.progress * self.score.notes[place.note].duration_s
        shown = int((self.starts_s[place.note] + into_s) / CELL_S)
        if abs(shown - true) <= NEAR_CELLS:
            return True
        if min(shown - NEAR_CELLS, true) < ALIKE_CELLS:
            return False
        runs = sliding_window_view(self.classes, ALIKE_CELLS)
        near = runs[shown - ALIKE_CELLS - NEAR_CELLS : shown - ALIKE_CELLS + NEAR_CELLS]
        same = near == runs[min(true - ALIKE_CELLS, len(runs) - 1)]
        return bool(same.mean(axis=1).max() >= 0.9)


class Stretch(NamedTuple):
    """A run of a rehearsal's cells, after a break of this `kind`, and where each truly is."""

    kind: str
    first: int
    cells: NDArray[np.int64]


def rehearse(
    frames: Frames, truth: Truth, taksim: LabelledContour | None, rng: np.random.Generator
) -> tuple[Frames, list[Stretch]]:
    """Stretches of a performance, with each kind of break between them twice."""
    plain_s = [s for s in np.arange(frames.time_s[-1]) if truth.is_plain(s, STRETCH_S)]
    openings_s = [s for s in truth.openings_s() if truth.is_plain(s, STRETCH_S)]
    parts: list[Floats] = []
    stretches, end_s = [], 0.0
    for kind in ("the start", *rng.permutation(BREAKS * 2)) if plain_s and openings_s else ():
        start_s = rng.choice(plain_s if "anywhere" in kind else openings_s)
        if "back" in kind or "on" in kind.split():
            start_s = end_s - rng.uniform(3, 10) * ("back" in kind)
        if not truth.is_plain(start_s, STRETCH_S) or ("taksim" in kind and not taksim):
            continue
        if "pause" in kind:
            parts.append(np.zeros(round(PAUSE_S / TRACK_HOP_S)))
        if "taksim" in kind and taksim:
            stretches.append(Stretch("lost", cells_in(parts), np.full(TAKSIM_CELLS, AWAY)))
            f0_hz = between(taksim.frames, 5, 5 + TAKSIM_CELLS * CELL_S).f0_hz
            parts.append(f0_hz * truth.karar_hz / taksim.tonic_hz)
        start_s = frames.time_s[(frames.time_s >= start_s) & (frames.f0_hz > 0)][0]
        end_s = start_s + STRETCH_S
        cells = truth.cells[round(start_s / CELL_S) : int(end_s / CELL_S) - 1]
        stretches.append(Stretch(kind, cells_in(parts), cells))
        parts.append(between(frames, start_s, end_s).f0_hz)
    return contour(np.concatenate([[0.0], *parts]), TRACK_HOP_S), stretches


def cells_in(parts: list[Floats]) -> int:
    return round(sum(map(len, parts)) * TRACK_HOP_S / CELL_S)


def follow(frames: Frames, score: Score) -> list[Place | None]:
    """The place after each cell."""
    follower, edges_s = ScoreFollower(score), np.arange(0, frames.time_s[-1] + 1, CELL_S) + 0.02
    return [follower.push(between(frames, *span)) for span in pairwise((0, *edges_s[1:]))]


def figure_of(stretch: Stretch, places: list[Place | None], truth: Truth) -> float:
    """The seconds until the place is found, or the share of a taksim in which it is lost."""
    shown, right = places[stretch.first :][: len(stretch.cells)], 0
    if stretch.kind == "lost":
        return float(np.mean([place is None for place in shown]))
    for at, (place, cell) in enumerate(zip(shown, stretch.cells.tolist(), strict=True)):
        right = right + 1 if truth.agrees(place, cell) else 0
        if right == STAY_CELLS:
            return (at + 2 - STAY_CELLS) * CELL_S
    return np.inf


def rehearsals(data: Path) -> Iterator[tuple[Truth, Frames, list[Stretch]]]:
    taksims, rng = improvisations(data), np.random.default_rng(0)
    for frames, score in followed(data):
        akin = [taksim for taksim in taksims if taksim.makam == score.makam]
        taksim, truth = akin[rng.integers(len(akin))] if akin else None, Truth.of(frames, score)
        yield truth, *rehearse(frames, truth, taksim, rng)


def report(results: dict[str, list[float]]) -> None:
    lost = results.pop("lost")
    for kind, seconds in sorted(results.items()):
        print(
            f"{kind:27} {len(seconds):4}  median {np.median(seconds):.1f} s, "
            f"{np.mean(np.array(seconds) <= WITHIN_S):.0%} within {WITHIN_S:g} s"
        )
    print(f"Lost for {np.mean(lost):.0%} of a taksim's 30 s on the same makam and karar")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--half", type=int, choices=(0, 1), help="0 chose the constants")
    args = parser.parse_args()
    takes, results = list(rehearsals(args.data)), defaultdict(list)
    for truth, frames, stretches in takes if args.half is None else takes[args.half :: 2]:
        places = follow(frames, truth.score)
        for stretch in stretches:
            results[stretch.kind].append(figure_of(stretch, places, truth))
    report(results)


if __name__ == "__main__":
    main()
