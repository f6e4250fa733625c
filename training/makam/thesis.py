"""Rebuild the shipped `template` and `svm`: `python -m training.makam.thesis DATA`.

The labelled data are contours, so the HPCP models learn from those, rendered as a synthetic
ensemble.
"""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from sklearn.svm import LinearSVC

from seyir.dsp.frames import Floats, Frames
from seyir.dsp.recognition import hpcp
from seyir.dsp.recognition.learning.ensemble import calibrate
from seyir.dsp.recognition.learning.examples import LabelledContour, remember
from seyir.dsp.recognition.learning.folds import assign_folds
from seyir.dsp.recognition.linear import LinearScorer, tonics, transform
from seyir.dsp.recognition.memory import COMMA_BINS, OCTAVE_BINS, PitchStatistics
from seyir.dsp.recognition.model import SHIPPED
from seyir.dsp.recognition.scorer import SAME_TONIC
from seyir.dsp.recognition.systems import FEATURES
from seyir.dsp.recognition.theory import evidence, profile
from seyir.dsp.recognition.ticks import to_commas
from seyir.streamer.files.atomic import atomic_write
from training.makam.corpus import TRACK_HOP_S, contour, read_tracks
from training.makam.default import SEED
from training.makam.render import render

SYSTEMS = ("template", "svm")

_SOUND_S = 60.0
_SVM_COST = 16.0
_CALIBRATION_FOLDS = 3


def hear(frames: Frames, rng: np.random.Generator) -> PitchStatistics:
    """The memory of a contour, with the HPCP of a minute's sound drawn evenly from all of it."""
    memory = next(remember(frames, [(np.inf, True)]))
    drawn = frames.time_s % max(np.ptp(frames.time_s) / _SOUND_S, 1) < 1
    sound = render(contour(frames.f0_hz[drawn], TRACK_HOP_S), hpcp.RATE, rng, ensemble=True)
    memory.chroma = hpcp.Hpcp(hpcp.RATE).push(sound)
    return memory


def turned(performance: LabelledContour, memory: PitchStatistics, features: str) -> Floats:
    """The profile with its labelled tonic on bin 0."""
    return np.roll(profile(memory, features), -round(to_commas(performance.tonic_hz) * COMMA_BINS))


def fit(system: str, features: str, profiles: Floats, labels: Sequence[str]) -> LinearScorer:
    """An uncalibrated system, from turned profiles."""
    makams = tuple(sorted(set(labels)))
    classes = np.array([makams.index(label) for label in labels])
    values = transform(system, profiles)
    if system == "template":
        means = np.array([values[classes == number].mean(axis=0) for number in range(len(makams))])
        return LinearScorer(system, features, makams, 2 * means, -(means**2).sum(axis=1))
    # It will be tried on other peaks than the tonic, so it is shown those too, as one more class.
    wrong = [
        np.roll(features_of_one, -peak)
        for one, features_of_one in zip(profiles, values, strict=True)
        for peak in tonics(system, one)
        if not SAME_TONIC[0, peak]
    ]
    machine = LinearSVC(
        C=_SVM_COST, multi_class="crammer_singer", tol=0.03, max_iter=10**5, random_state=0
    )
    machine.fit(np.vstack((values, wrong)), np.append(classes, [len(makams)] * len(wrong)))
    weights, bias = machine.coef_, machine.intercept_
    return LinearScorer(system, features, makams, weights[:-1] - weights[-1], bias[:-1] - bias[-1])


def _calibrated(
    system: str, features: str, performances: list[LabelledContour], memories: list[PitchStatistics]
) -> LinearScorer:
    profiles = np.array(
        [turned(*pair, features) for pair in zip(performances, memories, strict=True)]
    )
    labels = np.array([performance.makam for performance in performances])
    folds = assign_folds(performances, _CALIBRATION_FOLDS, np.random.default_rng(SEED))
    pilots = [
        fit(system, features, profiles[folds != fold], labels[folds != fold].tolist())
        for fold in range(_CALIBRATION_FOLDS)
    ]
    scores = np.full((len(profiles), len(pilots[0].makams), OCTAVE_BINS), -1e6, np.float32)
    for row, values, fold, memory in zip(scores, profiles, folds, memories, strict=True):
        peaks = tonics(system, values)
        row[:, peaks] = pilots[fold].slide(values)[:, peaks] * evidence(memory)
    whole = fit(system, features, profiles, labels.tolist())
    classes = np.searchsorted(whole.makams, labels)
    rough = calibrate(scores, classes, span=(0.1, 1e5))
    factor = calibrate(scores, classes, span=(rough / 2, rough * 2))
    return replace(whole, weights=whole.weights * factor, bias=whole.bias * factor)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    performances = read_tracks(parser.parse_args().data)
    rng = np.random.default_rng(SEED)
    memories = [hear(performance.frames, rng) for performance in performances]
    for system in SYSTEMS:
        for features in FEATURES:
            judge = _calibrated(system, features, performances, memories)
            with atomic_write(SHIPPED / f"{system}-{features}.npz", "wb") as file:
                np.savez(file, makams=judge.makams, weights=judge.weights, bias=judge.bias)


if __name__ == "__main__":
    main()
