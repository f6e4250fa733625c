"""Archives on the command line: the memory of a long recording, the gain from two jobs, and help.

The recordings are the demo pieces as 44.1 kHz MP3, repeated. Times are by the wall clock, start-up
included, and need two idle cores. Exits with 1 where a target is missed.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
import psutil

from seyir.dsp.pitch.resample import Resampler
from seyir.recordings import PIECES
from tests.support.media import encode, read_all

RATE = 44100
MOST_MB = 500
LEAST_GAIN = 1.7
MOST_HELP_S = 0.3


class Cost(NamedTuple):
    wall_s: float
    peak_mb: float


def seyir(*words: object) -> Cost:
    """Run a command. The peak is the resident memory of its main process."""
    command = [sys.executable, "-m", "seyir", *map(str, words)]
    start, peak = time.perf_counter(), 0
    with psutil.Popen(command, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                peak = max(peak, process.memory_info().rss)
            time.sleep(0.01)
    if process.returncode:
        sys.exit(f"seyir {words[0]} exited with {process.returncode}.")
    return Cost(time.perf_counter() - start, peak / 1e6)


def medley(path: Path) -> float:
    """Write the pieces as an MP3 without a header, so that copies can be joined. Gives seconds."""
    pieces = [read_all(piece.audio_path) for piece in PIECES]
    samples = np.concatenate([Resampler(rate, RATE).push(sound) for sound, rate in pieces])
    encode(path, samples, RATE, "libmp3lame", options={"write_xing": "0", "id3v2_version": "0"})
    return len(samples) / RATE


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument(
        "--hours", type=float, default=3.0, help="the long recording; 0 skips it"
    )
    arguments.add_argument("--files", type=int, default=40, help="in the archive; 0 skips it")
    arguments.add_argument("--method", default="auto")
    options = arguments.parse_args()
    missed = []
    with tempfile.TemporaryDirectory() as scratch:
        short, long, archive, out = (
            Path(scratch, name) for name in ("a.mp3", "b.mp3", "in", "out")
        )
        medley_s = medley(short)
        commands = {"track": ("--method", options.method, "--out", out), "identify": ()}
        for name, words in commands.items():
            seyir(name, short, *words)  # fills the cache of kernels

        help_s = float(np.median([seyir("--help").wall_s for _ in range(7)]))
        print(f"seyir --help: {help_s:.2f} s")
        missed += ["help"] * (help_s > MOST_HELP_S)

        if copies := int(np.ceil(options.hours * 3600 / medley_s)):
            long.write_bytes(short.read_bytes() * copies)
            for name, words in commands.items():
                cost = seyir(name, long, *words)
                hours = copies * medley_s / 3600
                print(f"{name}, {hours:.1f} hours: {cost.peak_mb:.0f} MB, {cost.wall_s:.0f} s")
                missed += [f"{name}'s memory"] * (cost.peak_mb > MOST_MB)

        archive.mkdir()
        for index in range(options.files):
            (archive / f"{index}.mp3").write_bytes(short.read_bytes())
        for name, words in commands.items() if options.files else ():
            one_s, two_s = (seyir(name, archive, *words, "--jobs", n).wall_s for n in (1, 2))
            print(
                f"{name}, {options.files} files of {medley_s:.0f} s: {one_s:.1f} s in one job, "
                f"{two_s:.1f} s in two, {one_s / two_s:.2f} times as fast"
            )
            missed += [f"{name}'s gain"] * (one_s / two_s < LEAST_GAIN)
    if missed:
        sys.exit(f"Missed: {', '.join(missed)}.")


if __name__ == "__main__":
    main()
