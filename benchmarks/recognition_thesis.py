"""The thesis's systems on its nine makams: F-measures and confusion matrices, 10-fold."""

import argparse
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from benchmarks.recognition_folds import row
from seyir.dsp.frames import between
from seyir.dsp.recognition.learning.folds import assign_folds
from seyir.dsp.recognition.scorer import Scorer, decide
from seyir.dsp.recognition.systems import FEATURES
from seyir.dsp.recognition.theory import TemplateScorer
from training.makam.corpus import read_tracks
from training.makam.default import SEED
from training.makam.thesis import SYSTEMS, fit, hear, turned

NINE = (
    "hicaz",
    "huseyni",
    "rast",
    "nihavent",
    "kurdilihicazkar",
    "saba",
    "segah",
    "huzzam",
    "ussak",
)
FOLDS = 10


def f_measure(confusions: NDArray[np.intp]) -> float:
    """The mean over makams of the harmonic mean of precision and recall."""
    return float(np.mean(2 * np.diag(confusions) / (confusions.sum(0) + confusions.sum(1))))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--last", type=float, default=np.inf, help="hear only the last seconds")
    args = parser.parse_args()
    tracks = [track for track in read_tracks(args.data) if track.makam in NINE]
    rng = np.random.default_rng(SEED)
    ends = (between(t.frames, t.frames.time_s[-1] - args.last, np.inf) for t in tracks)
    memories = [hear(frames, rng) for frames in ends]
    folds = assign_folds(tracks, FOLDS, rng)
    labels = np.array([track.makam for track in tracks])
    matrices = {}
    for features in FEATURES:
        profiles = np.array(
            [turned(*pair, features) for pair in zip(tracks, memories, strict=True)]
        )
        for system in ("theory", *SYSTEMS):
            judges: list[Scorer] = [
                TemplateScorer(NINE, features=features)
                if system == "theory"
                else fit(system, features, profiles[folds != fold], labels[folds != fold].tolist())
                for fold in range(FOLDS)
            ]
            pair = matrices[system, features] = np.zeros((2, len(NINE), len(NINE)), np.intp)
            for track, memory, fold in zip(tracks, memories, folds, strict=True):
                for matrix, tonic_hz in zip(pair, (track.tonic_hz, None), strict=True):
                    judge = judges[fold]
                    guess = decide(judge, memory, tonic_hz=tonic_hz, makam=None, ended=True)
                    matrix[NINE.index(track.makam), NINE.index(guess.candidates[0].makam)] += 1
    row("System", "Features", "F, tonic known", "F, tonic unknown")
    for names, pair in matrices.items():
        row(*names, *(f"{f_measure(matrix):.2f}" for matrix in pair))
    for (system, features), (known, unknown) in matrices.items():
        print(f"\n`{system}` on {features}, tonic known / unknown:\n")
        row("True", *(makam[:3] for makam in NINE))
        row(*["---"] * (len(NINE) + 1))
        for makam, one, other in zip(NINE, known, unknown, strict=True):
            row(makam, *(f"{a}/{b}" if a or b else "" for a, b in zip(one, other, strict=True)))


if __name__ == "__main__":
    main()
