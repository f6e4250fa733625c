"""The cost of recognition on the page, at first and after hours, beside the `theory` templates."""

import argparse
import time
from pathlib import Path

import numpy as np

from benchmarks.recognition_folds import row
from seyir.dsp.frames import Frames, between
from seyir.streamer.live.makam_tracker import MakamTracker
from seyir.streamer.live.state import Settings
from training.makam.corpus import TRACK_HOP_S, contour, read_tracks

SAMPLE_S = 180
RATE = 44_100
BLOCK = np.random.default_rng(0).normal(0, 0.1, round(TRACK_HOP_S * RATE)).astype(np.float32)


def live_share(tracker: MakamTracker, frames: Frames) -> float:
    """CPU time over music time, with frames pushed one by one, each with its block of sound."""
    start = time.process_time()
    for index in range(len(frames.time_s)):
        tracker.push(Frames(*(column[index : index + 1] for column in frames)), BLOCK, RATE)
    return (time.process_time() - start) / float(np.ptp(frames.time_s))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--hours", type=float, default=1)
    args = parser.parse_args()
    later_s = round(args.hours * 3600)
    f0_hz = np.concatenate([track.frames.f0_hz for track in read_tracks(args.data)])
    again = f0_hz[: int(SAMPLE_S / TRACK_HOP_S)]
    frames = contour(np.append(np.resize(f0_hz, int(later_s / TRACK_HOP_S)), again), TRACK_HOP_S)
    row("Recognizer", "Share of a core at first", "Later, on the same music")
    for name in ("default", "theory"):
        tracker = MakamTracker(Settings(recognizer=name))
        first = live_share(tracker, between(frames, 0, SAMPLE_S))
        for start_s in range(SAMPLE_S, later_s, 60):
            tracker.push(between(frames, start_s, min(start_s + 60, later_s)), BLOCK, RATE)
        row(name, f"{first:.2%}", f"{live_share(tracker, between(frames, later_s, np.inf)):.2%}")


if __name__ == "__main__":
    main()
