"""Score pitch methods and their peers on the reference sets, over each set's frames together.

The measures are mir_eval's. A frame reported as unvoiced counts as a miss in raw pitch accuracy
(rpa), and in the share of frames within half a comma. A single note is right when it has ten
voiced frames, and 80% of them lie within a semitone of its name.
"""

import argparse
import csv
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.accuracy_peers import PEERS, Peer
from seyir.dsp.evaluation import evaluate
from seyir.dsp.frames import Frames, join
from seyir.dsp.pitch.methods import METHODS
from seyir.dsp.pitch.vmd import Vmd
from seyir.streamer.analysis.offline import load_contour
from seyir.streamer.files.audiofile import AudioFile

SETS = [
    "makam-voice",
    "makam-room",
    "voice",
    "instruments",
    "voice-noise",
    "voice-drone",
    "ensemble",
    "notes",
]
SHARES = {
    "oa": "overall_accuracy",
    "rpa": "raw_pitch_accuracy",
    "vfa": "voicing_false_alarm",
    "mre": "mean_relative_error",
}
HALF_COMMA_CENTS = 1200 / 53 / 2

Track = Callable[[Path], Frames]


def track_by_peer(peer: Peer, path: Path) -> Frames:
    with AudioFile(path) as audio:
        return peer(np.concatenate(list(audio.blocks())), audio.sample_rate)


def score_set(folder: Path, track: Track) -> str:
    estimates: list[Frames] = []
    references: list[Frames] = []
    start_s = 0.0
    for path in sorted(folder.glob("*.flac")):
        pair = track(path), load_contour(path.with_suffix(".f0.csv"))
        for joined, frames in zip((estimates, references), pair, strict=True):
            joined.append(frames._replace(time_s=frames.time_s + start_s))
        start_s += 1 + max(frames.time_s[-1] for frames in pair)
    scores = evaluate(join(estimates), join(references))
    fine = evaluate(join(estimates), join(references), tolerance_cents=HALF_COMMA_CENTS)
    shares = {name: scores[key] for name, key in SHARES.items()}
    shares["half_comma"] = fine["raw_pitch_accuracy"]
    shown = [f"{name} {100 * (share or 0):5.1f}" for name, share in shares.items()]
    return "  ".join([*shown, f"median_cents {scores['median_error_cents'] or np.nan:.1f}"])


def score_notes(folder: Path, track: Track) -> str:
    right = []
    with (folder / "labels.csv").open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            f0_hz = track(folder / row["file"]).f0_hz
            cents = 1200 * np.log2(f0_hz[f0_hz > 0] / float(row["nominal_hz"]))
            right.append(len(cents) >= 10 and np.mean(np.abs(cents) < 100) >= 0.8)
    return f"right {100 * np.mean(right):.1f}"


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("data", type=Path, help="the reference data, with pitch/ and notes/")
    arguments.add_argument(
        "methods", nargs="*", default=list(METHODS), help=f"or the peers: {', '.join(PEERS)}"
    )
    arguments.add_argument("--sets", nargs="+", choices=SETS, default=SETS)
    arguments.add_argument("--live", action="store_true", help="the live form of Seyir's methods")
    arguments.add_argument("--no-lasso", action="store_true", help="vmd without its L1 penalty")
    options = arguments.parse_args()
    if options.no_lasso:
        Vmd.PENALTY = Vmd.PENALTY._replace(lasso=0.0)
    for method in options.methods:
        track: Track = partial(load_contour, method=method, live=options.live)
        if method in PEERS:
            track = partial(track_by_peer, PEERS[method])
        for name in options.sets:
            if name == "notes":
                line = score_notes(options.data / name, track)
            else:
                line = score_set(options.data / "pitch" / name, track)
            print(f"{method:16}{name:13}{line}", flush=True)


if __name__ == "__main__":
    main()
