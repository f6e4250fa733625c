"""Accuracy and calibration of the default recognizer, by cross-validation over compositions."""

from collections import Counter, defaultdict
from itertools import pairwise

import numpy as np

from benchmarks.recognition_folds import (
    TOLERANCE_CENTS,
    error_cents,
    held_out,
    is_right,
    parser,
    percent,
    row,
)
from seyir.dsp.frames import between
from seyir.dsp.recognition.guess import Guess
from seyir.dsp.recognition.learning.examples import LabelledContour
from seyir.dsp.recognition.model import Model, load_model
from seyir.dsp.recognition.streaming import StreamingRecognizer
from seyir.dsp.recognition.theory import CadenceTemplateScorer, TemplateScorer

Answers = list[tuple[Guess, LabelledContour]]


def ask(model: Model, track: LabelledContour) -> dict[str, Guess]:
    """The guesses that `seyir identify` would give, with and without its options."""
    guesses = {}
    live = StreamingRecognizer(model)
    for start_s, end_s in pairwise((0, 15, 30, 60)):
        live.push(between(track.frames, start_s, end_s))
        guesses[f"First {end_s} s"] = live.guess()
    for name, judge in (
        ("Whole", model),
        ("Whole, `theory`", TemplateScorer(model.centres_commas)),
        ("Whole, makam locked and unknown to the model", CadenceTemplateScorer([track.makam])),
    ):
        whole = StreamingRecognizer(judge, follow=False)
        whole.push(track.frames)
        guesses[name] = whole.guess(ended=True)
        if judge is model:
            guesses["Whole, tonic locked"] = whole.guess(tonic_hz=track.tonic_hz, ended=True)
            guesses["Whole, makam locked"] = whole.guess(makam=track.makam, ended=True)
    return guesses


def _summary(name: str, answers: Answers) -> None:
    right = np.array([is_right(*answer) for answer in answers])
    errors = np.array([error_cents(*answer) for answer in answers])
    sure = np.array([guess.confidence >= 0.8 for guess, _ in answers])
    top = [truth.makam in [c.makam for c in guess.candidates[:3]] for guess, truth in answers]
    free = np.array([not truth.works for _, truth in answers])
    in_tune = errors <= TOLERANCE_CENTS
    shares = map(percent, (right, in_tune, top, sure, right[sure], right[free]))
    row(name, *shares, float(np.median(errors[in_tune])))


def _calibration(answers: Answers) -> None:
    right = np.array([is_right(*answer) for answer in answers])
    confidence = np.array([guess.confidence for guess, _ in answers])
    row("Confidence", "Answers", "Mean confidence", "Right")
    for low, high in pairwise((0, 0.3, 0.5, 0.65, 0.8, 0.9, 1)):
        chosen = (confidence > low) & (confidence <= high)
        row(f"{low} to {high}", chosen.sum(), percent(confidence[chosen]), percent(right[chosen]))


def main() -> None:
    answers: dict[str, Answers] = defaultdict(list)
    for path, tracks in held_out(parser(__doc__).parse_args()):
        model = load_model(path)
        for track in tracks:
            for name, guess in ask(model, track).items():
                answers[name].append((guess, track))
    row("Heard", "Joint", "Tonic", "Top 3", "Sure", "Right when sure", "Joint, no work", "Cents")
    for name, some in answers.items():
        _summary(name, some)
    _calibration([*answers["First 30 s"], *answers["First 60 s"], *answers["Whole"]])
    confusions = Counter(
        f"{truth.makam} as {guess.best.makam}"
        for guess, truth in answers["Whole"]
        if guess.best and guess.best.makam != truth.makam
    )
    print("Commonest confusions:", ", ".join(f"{k} {n}" for k, n in confusions.most_common(8)))


if __name__ == "__main__":
    main()
