"""A convolutional network over the contour, applied at every candidate tonic.

Its first layer hears a slice as pitches above the tonic. Three causal convolutions then find
motifs of up to 4.4 s: a descent to a cadence, a turn round the güçlü. Their activations are summed
over the piece, its opening and its last seconds, and a hidden layer scores the makams from the
three sums. So the cost of a step and the size of the memory do not grow with the piece.
"""

import math
from typing import NamedTuple

import numpy as np

from seyir.dsp.frames import Floats
from seyir.dsp.recognition.slices import (
    HARMONICS,
    LONGEST_REST_TICKS,
    REGISTER_SLICES,
    SLICE_TICKS,
    WIDTH,
    Singles,
    describe_slices,
    shorten_rests,
)
from seyir.dsp.recognition.ticks import TICK_S
from seyir.dsp.tuning.commas import OCTAVE_COMMAS

TAPS = 4
STRIDES = (2, 2, 1)
STEP_SLICES = math.prod(STRIDES)
POOLS = 3
OPENING_S, RECENT_S = 10.0, 8.0
SPARSE_S = 1.0  # a pool that holds less than this stays faint
FLOOR, CENTRE = 0.01, 0.5  # a pool's mean activation x is read as sqrt(x + FLOOR) - CENTRE
HEARD_RANGE_S, TYPICAL_S = (2.0, 90.0), 25.0

_STEP_TICKS = STEP_SLICES * SLICE_TICKS
_MOST_STEPS = 32  # at once, so that a long push needs no more memory than a short one


class MotifWeights(NamedTuple):
    """The layers, as inputs x outputs, each with its bias as the last row."""

    slice: Singles
    short: Singles
    middle: Singles
    long: Singles
    head: Singles
    output: Singles

    def shapes(self, makams: int) -> list[tuple[int, ...]]:
        """Those that the layers must have, given their numbers of units."""
        first, short, middle, long, head = (len(layer.T) for layer in self[:-1])
        pooled = POOLS * (first + middle + long) + 1
        inputs = WIDTH, TAPS * first, TAPS * short, TAPS * middle, pooled, head
        outputs = first, short, middle, long, head, makams
        return [(rows + 1, columns) for rows, columns in zip(inputs, outputs, strict=True)]


class MotifSteps(NamedTuple):
    """A run of steps: activations as steps x tonics x units, and the voiced time in each step."""

    activations: Singles
    voiced_s: Floats


class MotifFinder:
    """The convolutional layers, as a stream. The tonics are the 53 whole commas."""

    def __init__(self, weights: MotifWeights) -> None:
        self._layers = weights.short, weights.middle, weights.long
        angles = 2 * np.pi / OCTAVE_COMMAS * np.outer(HARMONICS, np.arange(OCTAVE_COMMAS))
        real, imaginary = np.split(weights.slice[:-1, None], 2)
        cos, sin = np.cos(angles)[..., None], np.sin(angles)[..., None]
        turned = np.concatenate((real * cos + imaginary * sin, imaginary * cos - real * sin))
        self._turned = turned.reshape(WIDTH, -1).astype(np.float32)
        self._bias = weights.slice[-1]
        self._ticks: Floats = np.empty(0)
        self._described = 0  # slices at the start of `_ticks`, kept for the register
        self._resting_ticks = LONGEST_REST_TICKS
        self._inputs = [
            np.zeros((TAPS - stride, OCTAVE_COMMAS, len(layer) // TAPS), np.float32)
            for layer, stride in zip(self._layers, STRIDES, strict=True)
        ]

    def push(self, commas: Floats) -> list[MotifSteps]:
        """The steps that these ticks complete."""
        commas, self._resting_ticks = shorten_rests(commas, self._resting_ticks)
        self._ticks = np.concatenate((self._ticks, commas))
        found = []
        while steps := (len(self._ticks) - self._described * SLICE_TICKS) // _STEP_TICKS:
            end = self._described + min(steps, _MOST_STEPS) * STEP_SLICES
            slices = describe_slices(self._ticks[: end * SLICE_TICKS], self._described)
            found.append(self._convolve(slices))
            self._described = min(end, REGISTER_SLICES)
            self._ticks = self._ticks[(end - self._described) * SLICE_TICKS :]
        return found

    def _convolve(self, slices: Singles) -> MotifSteps:
        first = (slices @ self._turned).reshape(len(slices), OCTAVE_COMMAS, -1)
        levels = [np.maximum(first + self._bias, 0)]
        for index, (layer, stride) in enumerate(zip(self._layers, STRIDES, strict=True)):
            count = len(levels[-1])
            padded = np.concatenate((self._inputs[index], levels[-1]))
            self._inputs[index] = padded[count:]
            taps = np.concatenate([padded[tap:][:count:stride] for tap in range(TAPS)], axis=-1)
            levels.append(np.maximum(_apply(layer, taps), 0))
        sounds = levels[0].reshape(-1, STEP_SLICES, *first.shape[1:]).mean(axis=1)
        voiced_s = slices[:, 0].reshape(-1, STEP_SLICES).sum(axis=1) * (SLICE_TICKS * TICK_S)
        return MotifSteps(np.concatenate((sounds, *levels[2:]), axis=-1), voiced_s.astype(float))


class MotifPools:
    """The sums of the activations over a piece, over its opening and over its last seconds."""

    def __init__(self) -> None:
        self.heard_s = 0.0
        self._sums: Singles | None = None
        self._weights_s: Floats = np.zeros(POOLS)

    def add(self, steps: MotifSteps) -> None:
        """Remember more of the piece."""
        clock_s = self.heard_s + np.cumsum(steps.voiced_s)
        opening, recent = np.exp(-clock_s / OPENING_S), np.exp((clock_s - clock_s[-1]) / RECENT_S)
        weights = steps.voiced_s * np.array((np.ones_like(clock_s), opening + 1e-20, recent))
        kept = np.array((1, 1, math.exp((self.heard_s - clock_s[-1]) / RECENT_S)))
        sums = weights.astype(np.float32) @ steps.activations.reshape(len(clock_s), -1)
        if self._sums is not None:
            sums += (self._sums + 1e-20) * kept.astype(np.float32)[:, None]  # never subnormal
        self._sums, self.heard_s = sums, float(clock_s[-1])
        self._weights_s = self._weights_s * kept + weights.sum(axis=1)

    def fade(self, factor: float) -> None:
        """Forget a share of the whole piece's sum."""
        if self._sums is not None:
            kept = np.array((factor, 1, 1))
            self._sums = self._sums * kept.astype(np.float32)[:, None]
            self._weights_s = self._weights_s * kept

    def scores(self, weights: MotifWeights) -> Singles:
        """Makams x the 53 tonics. All are 0 before the first step."""
        if self._sums is None:
            return np.zeros((weights.output.shape[1], OCTAVE_COMMAS), np.float32)
        means = self._sums / (self._weights_s + SPARSE_S).astype(np.float32)[:, None]
        pools = (np.sqrt(means + FLOOR) - CENTRE).reshape(POOLS, OCTAVE_COMMAS, -1)
        length = math.log(min(max(self.heard_s, HEARD_RANGE_S[0]), HEARD_RANGE_S[1]) / TYPICAL_S)
        inputs = np.hstack((*pools, np.full((OCTAVE_COMMAS, 1), length, np.float32)))
        return _apply(weights.output, np.maximum(_apply(weights.head, inputs), 0)).T


def _apply(layer: Singles, inputs: Singles) -> Singles:
    outputs: Singles = inputs.reshape(-1, inputs.shape[-1]) @ layer[:-1] + layer[-1]
    return outputs.reshape(*inputs.shape[:-1], -1)
