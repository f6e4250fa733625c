"""The gradient, the folds and the calibration."""

import numpy as np
import pytest

from seyir.dsp.frames import NO_FRAMES
from seyir.dsp.recognition.features import CHANNELS, HARMONICS
from seyir.dsp.recognition.learning import descent
from seyir.dsp.recognition.learning.ensemble import calibrate
from seyir.dsp.recognition.learning.examples import LabelledContour
from seyir.dsp.recognition.learning.folds import assign_folds
from seyir.dsp.recognition.network import Weights, as_real, hidden, logits, synthesis


def test_the_gradient_is_that_of_the_loss(monkeypatch):
    monkeypatch.setattr(descent, "_UNIT_DROPOUT", 0.0)
    rng = np.random.default_rng(1)
    shapes = [(HARMONICS, 2 * CHANNELS, 5), (5,), (5, 3), (3,)]
    weights = Weights(*(0.2 * rng.standard_normal(shape) for shape in shapes))
    spectra = 0.1 * rng.standard_normal((3, HARMONICS, 2 * CHANNELS)).view(complex)
    tonics = np.arange(-26, 27) + np.random.default_rng(0).uniform(-0.5, 0.5)
    near = np.exp(-2 * tonics**2)

    def loss(weights):
        scores = logits(weights, hidden(weights, as_real(spectra), synthesis(tonics))).astype(float)
        scores -= np.log(np.exp(scores).sum(axis=(0, 2), keepdims=True))
        return -np.trace(np.tensordot(near / near.sum(), scores, 1)) / 3

    slopes = descent.gradient(weights, spectra, np.eye(3), np.random.default_rng(0))
    for name, array, slope in zip(Weights._fields, weights, slopes, strict=True):
        step = 1e-3 * slope / np.linalg.norm(slope)
        up, down = (loss(weights._replace(**{name: array + way * step})) for way in (1, -1))
        assert (up - down) / 2e-3 == pytest.approx(np.linalg.norm(slope), rel=0.03), name


def test_a_composition_stays_in_one_fold_and_makams_are_spread():
    works = [("a",), ("b",), ("a", "b"), (), (), ("c",), ("c",)]
    performances = [LabelledContour(NO_FRAMES, "rast", 220, some) for some in works]
    performances += [LabelledContour(NO_FRAMES, "saba", 220)] * 6
    performances += [LabelledContour(NO_FRAMES, "evic", 220)]
    folds = assign_folds(performances, 3, np.random.default_rng(0))
    assert folds[0] == folds[1] == folds[2] != folds[5] == folds[6]
    assert np.bincount(folds[7:13]).tolist() == [2, 2, 2]
    assert folds[13] == -1


def test_calibration_makes_confidence_equal_accuracy():
    scores = np.full((100, 2, 159), -50, np.float32)
    scores[:, :, 0] = (2, 0)
    classes = (np.arange(100) >= 80).astype(int)
    assert 1 / (1 + np.exp(-2 * calibrate(scores, classes))) == pytest.approx(0.8, abs=0.02)
