"""Fitting one network: AdamW on the cross-entropy over all pairs of tonic and makam."""

import numpy as np
from numpy.typing import NDArray

from seyir.dsp.recognition.features import CHANNELS, HARMONICS, Spectra
from seyir.dsp.recognition.network import Singles, Weights, as_real, hidden, logits, synthesis
from seyir.dsp.tuning.commas import OCTAVE_COMMAS

BATCH = 48

_UNITS = 96
_RATE = 6e-3
_DECAY = 0.2
_CHANNEL_DROPOUT = 0.3
_UNIT_DROPOUT = 0.15
_NOISE = 0.025
_MIXUP = 0.3  # Zhang and others, "mixup: beyond empirical risk minimization"
_TONIC_WIDTH_COMMAS = 0.5


def fit(
    spectra: Spectra,
    classes: NDArray[np.intp],
    batches: NDArray[np.intp],
    *,
    class_count: int,
    rng: np.random.Generator,
    priors: Singles | None = None,
) -> Weights:
    """Take a step for each row of `batches`, which indexes the examples.

    `priors` are the classes' odds in each column of `batches`. The network does not learn them.
    """
    priors = np.ones((BATCH, class_count), np.float32) if priors is None else priors
    weights = Weights(
        0.05 * rng.standard_normal((HARMONICS, 2 * CHANNELS, _UNITS), np.float32),
        np.zeros(_UNITS, np.float32),
        0.1 * rng.standard_normal((_UNITS, class_count), np.float32),
        np.zeros(class_count, np.float32),
    )
    moments = [(np.zeros_like(array), np.zeros_like(array)) for array in weights]
    one_hot = np.eye(class_count, dtype=np.float32)
    for step, batch in enumerate(batches, 1):
        labels = np.hstack((one_hot[classes[batch]], priors))
        inputs, labels = _disturb(spectra[batch], labels, rng)
        targets, odds = np.hsplit(labels, 2)
        slopes = gradient(weights, inputs, targets, rng, np.log(odds + 1e-9))
        rate = _RATE * min(step / 30, 1 - step / len(batches))
        for array, slope, (mean, square) in zip(weights, slopes, moments, strict=True):
            mean *= 0.9
            mean += slope
            square *= 0.99
            square += np.square(slope, out=slope)
            array *= 1 - rate * _DECAY
            unbias = (1 - 0.99**step) ** 0.5 / (1 - 0.9**step)
            np.sqrt(square, out=slope)
            slope += 1e-9
            np.divide(mean, slope, out=slope)
            slope *= rate * unbias
            array -= slope
    return weights


def gradient(
    weights: Weights,
    spectra: Spectra,
    targets: Singles,
    rng: np.random.Generator,
    log_priors: Singles | float = 0.0,
) -> Weights:
    """The gradient of the mean loss, for examples whose tonic is at 0.

    Tonics are tried a comma apart, on a grid that moves from one step to the next.
    """
    tonics_commas = np.arange(OCTAVE_COMMAS) - OCTAVE_COMMAS // 2 + rng.uniform(-0.5, 0.5)
    near = np.exp(-0.5 * (tonics_commas / _TONIC_WIDTH_COMMAS) ** 2).round(4).astype(np.float32)
    tonics, inputs = synthesis(tonics_commas), as_real(spectra)
    kept = _dropout((len(spectra), len(weights.hidden_bias)), _UNIT_DROPOUT, rng)
    units = hidden(weights, inputs, tonics)
    units *= kept
    error = logits(weights, units)
    error += log_priors
    error -= error.max(axis=0).max(axis=1, keepdims=True)
    np.exp(np.maximum(error, -30, out=error), out=error)
    error /= error.sum(axis=0).sum(axis=1, keepdims=True)
    error -= (near / near.sum())[:, None, None] * targets
    error /= len(spectra)
    error = error.reshape(-1, targets.shape[1])
    back = (error @ weights.output.T).reshape(units.shape)
    back *= units > 0
    back *= kept
    harmonics = (tonics.T @ back.reshape(len(tonics), -1)).reshape(HARMONICS, -1, units.shape[-1])
    return Weights(
        inputs.transpose(0, 2, 1) @ harmonics,
        harmonics[0, : len(spectra)].sum(axis=0),
        units.reshape(len(error), -1).T @ error,
        error.sum(axis=0),
    )


def _disturb(
    spectra: Spectra, targets: Singles, rng: np.random.Generator
) -> tuple[Spectra, Singles]:
    other = rng.permutation(len(spectra))
    share = rng.beta(_MIXUP, _MIXUP, (len(spectra), 1)).astype(np.float32)
    mixed = spectra + share[:, None] * (spectra[other] - spectra)
    mixed[..., :-2] *= _dropout((len(spectra), 1, CHANNELS - 2), _CHANNEL_DROPOUT, rng)
    noise = rng.standard_normal((len(spectra), HARMONICS, 2 * CHANNELS), np.float32)
    mixed += _NOISE * noise.view(np.complex64)
    return mixed, targets + share * (targets[other] - targets)


def _dropout(shape: tuple[int, ...], share: float, rng: np.random.Generator) -> Singles:
    return ((rng.random(shape) > share) / (1 - share)).astype(np.float32)
