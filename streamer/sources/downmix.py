"""Several channels as one, without losing the sound to a wiring fault."""

import math

import numpy as np

from seyir.dsp.frames import Floats, Samples

_DEAD_POWER = 1e-3  # of the loudest channel's
_ALIVE_POWER = 1e-2
_OPPOSED_CORRELATION = -0.7
_MEMORY_S = 0.1
_FADE_SAMPLES = 128


class Downmix:
    """The mean of the channels, leaving out dead ones and turning over those in opposite phase.

    Each block is judged before it is mixed, so a fault is met as soon as it is audible. Without
    clear evidence the last judgement stands. So it does for `rejudge_s`, which saves most of the
    work where blocks are small.
    """

    def __init__(self, channels: int, sample_rate: float, *, rejudge_s: float = 0.0) -> None:
        self._rejudge_samples = rejudge_s * sample_rate
        self._unjudged = 0
        self._memory_samples = _MEMORY_S * sample_rate
        self._covariance = np.zeros((channels, channels))
        self._signs = np.ones(channels)
        self._alive = np.ones(channels, dtype=bool)
        self._weights: Samples | None = None

    def mix(self, block: Samples) -> Samples:
        """Mix a block of samples by channels."""
        if block.shape[1] == 1 or not len(block):
            return block.reshape(-1)
        self._unjudged += len(block)
        if self._weights is not None and self._unjudged < self._rejudge_samples:
            return block @ self._weights
        passed, self._unjudged = self._unjudged, 0
        channels = np.ascontiguousarray(block.T)
        centred = channels - channels.mean(axis=1, keepdims=True)
        covariance = centred @ centred.T
        if np.isfinite(covariance).all():
            self._covariance *= math.exp(-passed / self._memory_samples)
            self._covariance += covariance
            self._judge(self._covariance)
        weights = (self._signs * self._alive / self._alive.sum()).astype(np.float32)
        mono: Samples = weights @ channels
        if self._weights is not None and (weights != self._weights).any():
            change = (self._weights - weights) @ channels[:, :_FADE_SAMPLES]
            mono[:_FADE_SAMPLES] += np.linspace(1, 0, len(change)) * change
        self._weights = weights
        return mono

    def _judge(self, covariance: Floats) -> None:
        power = covariance.diagonal()
        loudest = int(power.argmax())
        if power[loudest] <= 0:
            return
        self._alive = power >= power[loudest] * np.where(self._alive, _DEAD_POWER, _ALIVE_POWER)
        together = covariance[loudest] * self._signs * self._signs[loudest]
        opposed = together < _OPPOSED_CORRELATION * np.sqrt(power * power[loudest])
        self._signs[opposed & self._alive] *= -1
