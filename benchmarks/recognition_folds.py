"""Cross-validation of the default recognizer: a model for each fold, and how answers are marked."""

import argparse
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from seyir.dsp.recognition.guess import Guess
from seyir.dsp.recognition.learning.examples import LabelledContour
from seyir.dsp.recognition.learning.folds import assign_folds
from seyir.dsp.tuning.commas import COMMA_CENTS, commas_between, wrap_octave
from seyir.streamer.files.atomic import atomic_write
from training.makam.corpus import read_tracks

SEED = 53
FOLDS = 5
TOLERANCE_CENTS = 25


def parser(description: str | None) -> argparse.ArgumentParser:
    """The arguments that `held_out` needs."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("data", type=Path)
    parser.add_argument("work", type=Path, help="a folder in which the folds' models are kept")
    parser.add_argument("--every", type=int, default=1, help="test on every Nth track")
    parser.add_argument("--folds", type=int, nargs="+", default=range(FOLDS), help="only these")
    return parser


def held_out(args: argparse.Namespace) -> Iterator[tuple[Path, list[LabelledContour]]]:
    """Each fold's model, and the tracks that it has heard neither played nor as scores.

    It is trained as the shipped one is. The tracks come shuffled, and transposed at random.
    """
    performances = read_tracks(args.data)
    folds = assign_folds(performances, FOLDS, np.random.default_rng(SEED))
    trainer = None
    for fold in args.folds:
        path, indices = args.work / f"fold-{fold}.npz", np.flatnonzero(folds == fold)
        if not path.exists():
            from training.makam.default import Trainer  # loads PyTorch

            trainer = trainer or Trainer(args.data, args.work)
            with atomic_write(path, "wb") as file:
                trainer.train(set(indices.tolist())).save(file)
        rng = np.random.default_rng(fold)
        unheard = rng.permutation(indices[fold % args.every :: args.every])
        yield path, [_transposed(performances[index], rng) for index in unheard]


@contextmanager
def library(args: argparse.Namespace) -> Iterator[Path]:
    """SymbTr with `--scores`, and else an empty folder, so that the user's own plays no part."""
    with tempfile.TemporaryDirectory() as empty:
        yield args.data / "makam" / "symbtr.tar.xz" if args.scores else Path(empty)


def _transposed(performance: LabelledContour, rng: np.random.Generator) -> LabelledContour:
    ratio = 2 ** rng.uniform(-0.4, 0.4)
    frames = performance.frames._replace(f0_hz=performance.frames.f0_hz * ratio)
    return performance._replace(frames=frames, tonic_hz=performance.tonic_hz * ratio)


def error_cents(guess: Guess, truth: LabelledContour) -> float:
    """The distance from the labelled tonic, in any octave."""
    return tonic_error_cents(guess.best.tonic_hz if guess.best else None, truth)


def tonic_error_cents(tonic_hz: float | None, truth: LabelledContour) -> float:
    """The same for a karar alone. Infinite for none."""
    if tonic_hz is None:
        return np.inf
    return abs(wrap_octave(commas_between(truth.tonic_hz, tonic_hz))) * COMMA_CENTS


def is_right(guess: Guess, truth: LabelledContour) -> bool:
    """Whether both the makam and the tonic are."""
    in_tune = error_cents(guess, truth) <= TOLERANCE_CENTS
    return in_tune and guess.best is not None and guess.best.makam == truth.makam


def row(*cells: object) -> None:
    """Print a row of a Markdown table."""
    print("|", " | ".join(f"{c:.1f}" if isinstance(c, float) else str(c) for c in cells), "|")


def percent(marks: object) -> float:
    """The share of true marks."""
    return 100 * float(np.mean(np.asarray(marks))) if np.size(np.asarray(marks)) else np.nan
