"""Alignment: python -m benchmarks.align DATA [speed|accuracy]

`speed` times `seyir compare` on two ten-minute takes, start-up included, as contours and as
synthetic audio. It exits with 1 past 10 s or 1 GB. `accuracy` aligns masters' tracks with warped
copies of themselves, with other performances of their piece, and with other pieces.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from contextlib import suppress
from itertools import pairwise
from pathlib import Path

import numpy as np
import psutil

from seyir.dsp.frames import Floats, Frames
from seyir.dsp.practice.compare import compare
from seyir.dsp.practice.search import find_phrase
from seyir.dsp.recognition.learning.examples import LabelledContour
from seyir.dsp.tuning.commas import commas_between, wrap_octave
from tests.support.melodies import save_audio, save_table
from training.makam.corpus import TRACK_HOP_S, contour, read_tracks

TAKE_S, PHRASE_S = 600.0, 8.0
MOST_S, MOST_MB = 10.0, 1000.0


def warped(frames: Frames, rng: np.random.Generator, tempo: float) -> tuple[Frames, Floats]:
    """A copy on another pitch, at a tempo that sways by a quarter, and each frame's origin."""
    time_s = np.arange(0, frames.time_s[-1] / tempo, 0.005)
    sway = 2 * np.pi / rng.uniform(8, 25)
    origin_s = tempo * (time_s + 0.25 * np.sin(sway * time_s) / sway)
    hz = frames.f0_hz[np.searchsorted(frames.time_s, origin_s).clip(max=len(frames.time_s) - 1)]
    out_of_tune = 0.5 * np.sin(0.9 * time_s) + rng.normal(0, 0.1, len(time_s))
    return Frames(
        time_s, hz * 2 ** (rng.uniform(-0.6, 0.6) + out_of_tune / 53), hz * 0 + 1
    ), origin_s


def timed(*words: object) -> tuple[float, float]:
    """The seconds and the peak megabytes of a command."""
    started, peak = time.perf_counter(), 0
    process = psutil.Popen(
        [sys.executable, "-m", "seyir", *map(str, words)], stdout=subprocess.DEVNULL
    )
    while process.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, process.memory_info().rss)
        time.sleep(0.01)
    if process.returncode:
        sys.exit(f"seyir {words[0]} failed")
    return time.perf_counter() - started, peak / 1e6


def speed(data: Path) -> bool:
    hz = np.concatenate([track.frames.f0_hz for track in read_tracks(data)[:6]])
    reference = contour(hz[: round(TAKE_S / TRACK_HOP_S)], TRACK_HOP_S)
    pair = warped(reference, np.random.default_rng(0), 1.0)[0], reference
    met = True
    with tempfile.TemporaryDirectory() as scratch:
        for kind, save in (("csv", save_table), ("wav", save_audio)):
            files = [save(Path(scratch, f"{n}.{kind}"), frames) for n, frames in enumerate(pair)]
            seconds, megabytes = timed("compare", *files, "--json")
            print(f"two ten-minute {kind} files: {seconds:.1f} s, {megabytes:.0f} MB", flush=True)
            met &= seconds < MOST_S and megabytes < MOST_MB
    return met


def middle_phrase(frames: Frames) -> tuple[float, float]:
    start_s = float(np.median(frames.time_s[frames.f0_hz > 0]))
    return start_s, start_s + PHRASE_S


def copies(tracks: list[LabelledContour]) -> None:
    rng = np.random.default_rng(0)
    errors_s, found = [], []
    for track in tracks:
        copy, origin_s = warped(track.frames, rng, 2 ** rng.uniform(-0.7, 0.7))
        result = compare(copy, track.frames)
        heard_s = np.interp(copy.time_s, result.take_s, result.reference_s)
        errors_s.append(np.abs(heard_s - origin_s)[copy.f0_hz > 0])
        phrase_s = middle_phrase(copy)
        first_s, last_s = np.interp(phrase_s, copy.time_s, origin_s)
        matches = find_phrase(copy, *phrase_s, within=track.frames)
        found.append(any(first_s < (m.start_s + m.end_s) / 2 < last_s for m in matches[:3]))
    error_s = np.concatenate(errors_s)
    print(
        f"{len(tracks)} warped copies: median error {1000 * np.median(error_s):.0f} ms, "
        f"{np.mean(error_s < 0.25):.1%} within 0.25 s, phrase in the first 3 {np.mean(found):.0%}"
    )


def pairs(name: str, tracks: list[tuple[LabelledContour, LabelledContour]]) -> None:
    scores = []
    for one, other in tracks:
        result = compare(one.frames, other.frames)
        error = result.transposition_commas - commas_between(other.tonic_hz, one.tonic_hz)
        matches = find_phrase(one.frames, *middle_phrase(one.frames), within=other.frames)
        apart = commas_between(one.tonic_hz, other.tonic_hz)
        there = any(abs(wrap_octave(m.transposition_commas - apart)) < 1.5 for m in matches)
        scores.append((abs(wrap_octave(error)) < 1, result.same_piece, bool(matches), there))
    right, same, found, there = np.mean(scores, axis=0)
    print(
        f"{len(tracks)} pairs of {name}: transposition within a comma {right:.0%}, "
        f"taken for one piece {same:.0%}, phrase found {found:.0%}, on its perdes {there:.0%}"
    )


def accuracy(data: Path) -> None:
    tracks = read_tracks(data)
    copies(tracks[::25])
    works = defaultdict(list)
    for track in tracks:
        if track.works:
            works[track.makam, track.works].append(track)
    # The costs were chosen on the other two thirds of the pieces that were recorded twice.
    twice = [(group[0], group[1]) for group in works.values() if len(group) > 1]
    pairs("one piece", twice[1::3])
    firsts = pairwise(group[0] for group in works.values())
    pairs("two pieces in one makam", [(a, b) for a, b in firsts if a.makam == b.makam][::14])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("task", nargs="?", choices=("speed", "accuracy"), default="speed")
    args = parser.parse_args()
    if args.task == "accuracy":
        accuracy(args.data)
    elif not speed(args.data):
        sys.exit(1)


if __name__ == "__main__":
    main()
