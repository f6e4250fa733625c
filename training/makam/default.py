"""Rebuild the shipped model: `python -m training.makam.default DATA`."""

import argparse
from pathlib import Path

import numpy as np

from seyir.dsp.recognition.learning.ensemble import Corpus, prepare, train
from seyir.dsp.recognition.model import SHIPPED
from seyir.dsp.tuning.makams import MAKAMS
from seyir.streamer.files.atomic import atomic_write
from training.makam.corpus import perform, read_scores, read_tracks

SEED = 53


def prepare_scores(data: Path, *, seed: int) -> Corpus:
    """The scores in the common makams, each performed once."""
    rng = np.random.default_rng(seed)
    common = {slug for slug, makam in MAKAMS.items() if makam.common}
    performances = [perform(score, rng) for score in read_scores(data) if score.makam in common]
    return prepare(performances, seed=seed, passes=1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--seed", type=int, default=SEED)
    parser.add_argument("--out", type=Path, default=SHIPPED / "default.npz")
    args = parser.parse_args()
    corpus = prepare(read_tracks(args.data), seed=args.seed)
    trained = train(corpus, seed=args.seed, scores=prepare_scores(args.data, seed=args.seed))
    with atomic_write(args.out, "wb") as file:
        trained.model.save(file)
    print(f"Single networks got {trained.right} of {trained.tried} unheard performances right.")


if __name__ == "__main__":
    main()
