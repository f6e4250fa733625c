"""Rebuild the shipped `template` and `svm`: `python -m training.makam.thesis DATA`.

As in the thesis, they learn from the last minute of each recording. The labelled data are
contours, so the HPCP models learn from those contours rendered as a synthetic ensemble.
"""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from sklearn.svm import LinearSVC

from dsp.frames import Floats, between
from dsp.recognition import hpcp
from dsp.recognition.circle import slide
from dsp.recognition.learning.ensemble import calibrate
from dsp.recognition.learning.examples import Performance, remember
from dsp.recognition.learning.folds import assign_folds
from dsp.recognition.linear import Linear, transform
from dsp.recognition.memory import COMMA_BINS, Memory
from dsp.recognition.model import SHIPPED
from dsp.recognition.notes import to_commas
from dsp.recognition.systems import FEATURES
from dsp.recognition.theory import evidence, profile
from streamer.atomic import atomic_write
from training.makam.corpus import read_tracks
from training.makam.default import SEED
from training.makam.render import render

SYSTEMS = ("template", "svm")

_EXCERPT_S = 60.0
_WRONG_TONICS_COMMAS = (9, 13, 22, 31, 40, 44)
_CALIBRATION_FOLDS = 3


def hear(performance: Performance, rng: np.random.Generator) -> Memory:
    """The memory of the last minute, with its HPCP."""
    frames = between(performance.frames, performance.frames.time_s[-1] - _EXCERPT_S, np.inf)
    memory = next(remember(frames, [(np.inf, True)]))
    memory.chroma = hpcp.Hpcp(hpcp.RATE).push(render(frames, hpcp.RATE, rng, ensemble=True))
    return memory


def turned(performance: Performance, memory: Memory, features: str) -> Floats:
    """The profile with its labelled tonic on bin 0."""
    return np.roll(profile(memory, features), -round(to_commas(performance.tonic_hz) * COMMA_BINS))


def fit(system: str, features: str, profiles: Floats, labels: Sequence[str]) -> Linear:
    """An uncalibrated system, from turned profiles."""
    makams = tuple(sorted(set(labels)))
    classes = np.array([makams.index(label) for label in labels])
    values = transform(system, profiles)
    if system == "template":
        means = np.array([values[classes == number].mean(axis=0) for number in range(len(makams))])
        return Linear(system, features, makams, 2 * means, -(means**2).sum(axis=1))
    # It will be slid over every tonic, so it is shown wrong ones too, as a class of their own.
    wrong = [np.roll(values, -commas * COMMA_BINS, axis=1) for commas in _WRONG_TONICS_COMMAS]
    targets = np.append(classes, np.full(len(wrong) * len(values), len(makams)))
    machine = LinearSVC(C=0.02, dual=True, max_iter=5000, tol=1e-2, random_state=0)
    machine.fit(np.concatenate((values, *wrong)), targets)
    return Linear(system, features, makams, machine.coef_[:-1], machine.intercept_[:-1])


def _calibrated(
    system: str, features: str, performances: list[Performance], memories: list[Memory]
) -> Linear:
    profiles = np.array(
        [turned(*pair, features) for pair in zip(performances, memories, strict=True)]
    )
    labels = np.array([performance.makam for performance in performances])
    folds = assign_folds(performances, _CALIBRATION_FOLDS, np.random.default_rng(SEED))
    pilots = [
        fit(system, features, profiles[folds != fold], labels[folds != fold].tolist())
        for fold in range(_CALIBRATION_FOLDS)
    ]
    scores = [
        (slide(values, pilots[fold].weights) + pilots[fold].bias[:, None]) * evidence(memory)
        for values, fold, memory in zip(transform(system, profiles), folds, memories, strict=True)
    ]
    whole = fit(system, features, profiles, labels.tolist())
    classes = np.searchsorted(whole.makams, labels)
    rough = calibrate(np.array(scores, np.float32), classes, span=(0.1, 1e5))
    factor = calibrate(np.array(scores, np.float32), classes, span=(rough / 2, rough * 2))
    return replace(whole, weights=whole.weights * factor, bias=whole.bias * factor)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    performances = read_tracks(parser.parse_args().data)
    rng = np.random.default_rng(SEED)
    memories = [hear(performance, rng) for performance in performances]
    for system in SYSTEMS:
        for features in FEATURES:
            judge = _calibrated(system, features, performances, memories)
            with atomic_write(SHIPPED / f"{system}-{features}.npz", "wb") as file:
                np.savez(file, makams=judge.makams, weights=judge.weights, bias=judge.bias)


if __name__ == "__main__":
    main()
