"""What the piece search costs: python -m benchmarks.piece_cost DATA [--seconds 30]

CPU and memory are those of searching a minute each of five taksims, which are never named and so
never rest the search, with the index built on the way. The tenfold library is SymbTr with nine
copies whose notes are shuffled in runs. Then `seyir demo` is started with and without SymbTr, by
turns, and plays for some seconds with it. Exits with 1 past a limit.
"""

import argparse
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path
from typing import NamedTuple

import numpy as np
import psutil

from benchmarks.piece_data import improvisations, symbtr
from seyir.dsp.alignment.piece_index import PieceIndex, Repertoire
from seyir.dsp.alignment.piece_search import PieceSearch
from seyir.dsp.alignment.templates import Indices
from seyir.dsp.frames import Frames, between
from seyir.dsp.scores.score import Melody, ScoreEntry
from tests.support.server import Server

STARTS, RUN_NOTES = 5, 6
MOST_SHARE, MOST_MB, MOST_DELAY_S = 0.05, 150.0, 0.5


class Multiplied(NamedTuple):
    """A library several times over."""

    entries: tuple[ScoreEntry, ...]
    melodies: Melody
    starts: Indices

    @classmethod
    def of(cls, library: Repertoire, times: int) -> "Multiplied":
        rng, sizes = np.random.default_rng(0), np.diff(library.starts)
        notes = np.arange(sizes.sum())
        pieces = np.repeat(np.arange(len(sizes)), sizes)
        orders = [
            np.lexsort((rng.permutation(notes)[notes // RUN_NOTES], pieces))
            for _ in range(times - 1)
        ]
        order = np.concatenate((notes, *orders))
        return cls(
            tuple(library.entries) * times,
            Melody(*(column[order] for column in library.melodies)),
            np.cumsum([0, *np.tile(sizes, times)]),
        )


def search_share(library: Repertoire, music: list[Frames]) -> float:
    """CPU time over music time."""
    started, index = time.process_time(), PieceIndex(library)
    for frames in music:
        search = PieceSearch(index)
        for start_s in range(0, 60, 3):
            search.push(between(frames, start_s, start_s + 3.01))
            search.candidates()
    return (time.process_time() - started) / (60 * len(music))


def peak_mb(library: Repertoire, music: list[Frames]) -> float:
    tracemalloc.start()
    search_share(library, music[:1])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def scaling(data: Path) -> bool:
    library, music = symbtr(data), [taksim.frames for taksim in improvisations(data)[::30]]
    search_share(library, music[:1])  # loads the kernels
    (share, megabytes), (tenfold_share, tenfold_mb) = (
        (search_share(scores, music), peak_mb(scores, music))
        for scores in (library, Multiplied.of(library, 10))
    )
    print(f"{len(library)} scores: {share:.1%} of a core, {megabytes:.0f} MB at the peak")
    ratios = tenfold_share / share, tenfold_mb / megabytes
    print("Ten times as many: {:.1f} times the CPU, {:.1f} times the memory".format(*ratios))
    return share < MOST_SHARE and max(ratios) <= 10


def serve(scores: Path, takes: Path, seconds: float) -> tuple[float, float, int]:
    """The seconds until the page is served, the most megabytes, and the dropped samples."""
    started = time.perf_counter()
    server = Server("demo", "--mute", "--scores", scores, takes=takes).wait()
    try:
        server.now()
        ready_s, peak = time.perf_counter() - started, 0
        while time.perf_counter() < started + ready_s + seconds:
            peak = max(peak, psutil.Process(server.process.pid).memory_info().rss)
            time.sleep(0.02)
        return ready_s, peak / 1e6, server.now()["dropped_samples"]
    finally:
        server.stop()


def serving(data: Path, seconds: float) -> bool:
    with tempfile.TemporaryDirectory() as empty, tempfile.TemporaryDirectory() as takes:
        libraries = Path(empty), data / "makam" / "symbtr.tar.xz"
        (_, bare_mb, _), (_, full_mb, dropped) = (serve(s, Path(takes), seconds) for s in libraries)
        starts_s = [[serve(s, Path(takes), 0)[0] for s in libraries] for _ in range(STARTS)]
    bare_s, full_s = np.median(starts_s, axis=0)
    print(f"The server: {full_mb:.0f} MB against {bare_mb:.0f} without, {dropped} samples dropped")
    print(f"A warm start: {full_s:.2f} s against {bare_s:.2f} s without")
    return bool(full_mb - bare_mb < MOST_MB and not dropped and full_s - bare_s <= MOST_DELAY_S)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--seconds", type=float, default=30)
    args = parser.parse_args()
    if not all([scaling(args.data), serving(args.data, args.seconds)]):
        sys.exit(1)


if __name__ == "__main__":
    main()
