"""Accuracy and calibration of the default recognizer, by cross-validation over compositions."""

from collections import Counter, defaultdict
from dataclasses import replace
from itertools import pairwise

import numpy as np

from benchmarks.recognition_folds import (
    TOLERANCE_CENTS,
    error_cents,
    held_out,
    is_right,
    library,
    parser,
    percent,
    row,
)
from seyir.dsp.recognition.guess import Guess
from seyir.dsp.recognition.learning.examples import LabelledContour
from seyir.streamer.analysis.identify import IdentifyOptions, guess_blocks

Answers = list[tuple[Guess, LabelledContour]]

HEARD_S = {"First 15 s": 15.0, "First 30 s": 30.0, "First 60 s": 60.0, "Whole": None}


def ask(options: IdentifyOptions, track: LabelledContour) -> Guess:
    """The guess behind the answer of `seyir identify`."""
    blocks = options.hearing(track.frames, live=True).blocks(track.frames)
    return guess_blocks(blocks, options, ended=options.until_s is None)


def _summary(name: str, answers: Answers) -> None:
    right = np.array([is_right(*answer) for answer in answers])
    in_tune = np.array([error_cents(*answer) <= TOLERANCE_CENTS for answer in answers])
    sure = np.array([guess.confidence >= 0.8 for guess, _ in answers])
    top = [truth.makam in [c.makam for c in guess.candidates[:3]] for guess, truth in answers]
    row(name, len(answers), *map(percent, (right, in_tune, top, sure, right[sure])))


def _calibration(answers: Answers) -> None:
    right = np.array([is_right(*answer) for answer in answers])
    confidence = np.array([guess.confidence for guess, _ in answers])
    row("Confidence", "Answers", "Mean confidence", "Right")
    for low, high in pairwise((0, 0.3, 0.5, 0.65, 0.8, 0.9, 1)):
        chosen = (confidence > low) & (confidence <= high)
        row(f"{low} to {high}", chosen.sum(), percent(confidence[chosen]), percent(right[chosen]))


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--scores", action="store_true", help="with SymbTr as the library")
    args = arguments.parse_args()
    answers: dict[str, Answers] = defaultdict(list)
    with library(args) as scores:
        for model, tracks in held_out(args):
            options = IdentifyOptions(model=model, scores=scores)
            for name, until_s in HEARD_S.items():
                question = replace(options, until_s=until_s)
                answers[name] += [(ask(question, track), track) for track in tracks]
    row("Heard", "Tracks", "Joint", "Tonic", "Top 3", "Sure", "Right when sure")
    for name, some in answers.items():
        _summary(name, some)
    _calibration([answer for some in answers.values() for answer in some])
    confusions = Counter(
        f"{truth.makam} as {guess.best.makam}"
        for guess, truth in answers["Whole"]
        if guess.best and guess.best.makam != truth.makam
    )
    print("Commonest confusions:", ", ".join(f"{k} {n}" for k, n in confusions.most_common(8)))


if __name__ == "__main__":
    main()
