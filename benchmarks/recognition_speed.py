"""The cost of the running guess in its first minutes and after hours, as a share of one core."""

import argparse
import time
from itertools import pairwise
from pathlib import Path

import numpy as np

from seyir.dsp.frames import Frames
from seyir.dsp.recognition.guess import Recognizer
from seyir.dsp.recognition.systems import create
from training.makam.corpus import TRACK_HOP_S, contour, read_tracks

SAMPLE_S = 180
GUESS_EVERY_FRAMES = 34  # 2.5 guesses a second


def live_share(recognizer: Recognizer, frames: Frames) -> float:
    """CPU time over music time, with frames pushed one by one."""
    start = time.process_time()
    for index in range(len(frames.time_s)):
        recognizer.push(Frames(*(column[index : index + 1] for column in frames)))
        if index % GUESS_EVERY_FRAMES == 0:
            recognizer.guess()
    return (time.process_time() - start) / float(np.ptp(frames.time_s))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--hours", type=float, default=10)
    args = parser.parse_args()
    sample, middle = int(SAMPLE_S / TRACK_HOP_S), int(args.hours * 3600 / TRACK_HOP_S)
    f0_hz = np.concatenate([track.frames.f0_hz for track in read_tracks(args.data)])
    frames = contour(np.concatenate((np.resize(f0_hz, middle), f0_hz[:sample])), TRACK_HOP_S)
    first, between, last = (
        Frames(*(column[a:b] for column in frames)) for a, b in pairwise((0, sample, middle, None))
    )
    start = time.process_time()
    recognizer = create()
    print(f"Loading: {time.process_time() - start:.2f} s")
    print(f"At the start: {live_share(recognizer, first):.2%} of a core")
    recognizer.push(between)
    print(f"After {args.hours:g} hours, the same music: {live_share(recognizer, last):.2%}")


if __name__ == "__main__":
    main()
