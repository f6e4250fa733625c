"""Naming the piece as it is played: python -m benchmarks.piece_naming DATA [--every 4]

The page's own `PieceTracker` hears a minute from the middle of a recording whose score is known.
With no pause, it then hears the opening of another such piece, or of a taksim or gazel, by turns.
"""

import argparse
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.piece_data import improvisations, opening, read_rows, symbtr
from seyir.dsp.frames import Frames, between
from seyir.streamer.live.piece_tracker import PieceTracker
from training.makam.corpus import TRACK_HOP_S, contour, read_pieces

PART_S = 60


def shown(tracker: PieceTracker, frames: Frames) -> Iterator[str | None]:
    """The name on the page after each second."""
    tracker.reset()
    for second in range(2 * PART_S):
        tracker.push(between(frames, second, second + 1))
        yield tracker.place.score.name if tracker.place else None


def shares(names: list[str | None], right: tuple[str, ...]) -> tuple[float, float]:
    return (
        float(np.mean([name in right for name in names])),
        float(np.mean([name not in (None, *right) for name in names])),
    )


def measure(data: Path, every: int) -> None:
    rows = read_rows(data / "makam" / "tracks" / "labels.csv")
    known = [pair for pair in zip(rows, read_pieces(data), strict=True) if pair[1]][::every]
    tracker, rng = PieceTracker(symbtr(data), threaded=False), np.random.default_rng(0)
    taksims, size = improvisations(data), round(PART_S / TRACK_HOP_S)
    firsts_s, middles, seconds, improvised, held_s = [], [], [], [], []
    for count, (row, names) in enumerate(known):
        whole = opening(data, row, 3600).f0_hz
        next_row, next_names = rng.permutation(
            np.array([pair for pair in known if pair[1] != names], object)
        )[0]
        after = (
            opening(data, next_row, PART_S) if count % 2 else taksims[count % len(taksims)].frames
        )
        middle = np.resize(whole[max(0, len(whole) - size) // 2 :], size)
        heard = list(shown(tracker, contour(np.concatenate((middle, after.f0_hz)), TRACK_HOP_S)))
        before, later = heard[:PART_S], heard[PART_S:]
        firsts_s.append(next((s + 1 for s, name in enumerate(before) if name in names), np.inf))
        middles.append(shares(before[PART_S // 2 :], names))
        if before[-1] in names:
            held_s.append(
                next((s + 1 for s, name in enumerate(later) if name not in names), np.inf)
            )
        if count % 2:
            seconds.append(shares(later[PART_S // 2 :], next_names))
        else:
            improvised.append(shares(later[PART_S // 2 :], ())[1])
    print(f"{len(known)} pieces from the middle: named after a median {np.median(firsts_s):.0f} s")
    print("From 30 to 60 s: right {:.1%}, wrong {:.1%}".format(*np.mean(middles, axis=0)))
    print(
        f"{len(held_s)} let go, a median {np.median(held_s):.0f} s after the music moved on, "
        f"{np.mean(np.array(held_s) <= 20):.0%} within 20 s"
    )
    print("The next piece, from 30 s: right {:.1%}, wrong {:.1%}".format(*np.mean(seconds, axis=0)))
    print(f"An improvisation, from 30 s: named {np.mean(improvised):.1%} of the time")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--every", type=int, default=4)
    args = parser.parse_args()
    measure(args.data, args.every)


if __name__ == "__main__":
    main()
