"""The likeliest path through the candidates and silence."""

import math
from typing import NamedTuple

import numpy as np

from dsp.frames import Samples
from dsp.jit import kernel
from dsp.pitch.auto.evidence import CANDIDATES
from dsp.pitch.auto.network import Verdict

SAME_OCTAVES = 0.6 / 12


class Line(NamedTuple):
    """For each frame, its likeliest pitch and the log odds that it sounds; voiced above 0."""

    pitch: Samples
    odds: Samples


class Path:
    """Viterbi's algorithm over each stretch of frames; live, a stretch is a single frame."""

    def __init__(self, *, live: bool) -> None:
        self._live = live
        self._before = np.zeros(CANDIDATES, np.float32)
        self._scores = np.zeros(CANDIDATES, np.float32)

    def choose(self, verdict: Verdict) -> Line:
        return Line(*_decode(*verdict, self._live, self._before, self._scores))


@kernel
def shares(pitch: Samples, odds: Samples, share: Samples) -> float:
    """Write each candidate's probability, with that of its twins, and return that of silence."""
    total = 1.0
    share[:] = 0
    for c in range(CANDIDATES):
        weight = math.exp(odds[c])
        total += weight
        for other in range(CANDIDATES):
            share[other] += weight * (abs(pitch[c] - pitch[other]) < SAME_OCTAVES)
    for c in range(CANDIDATES):
        share[c] /= total
    return 1 / total


@kernel
def _decode(
    pitch: Samples, odds: Samples, live: bool, before: Samples, scores: Samples
) -> tuple[Samples, Samples]:
    count = len(pitch)
    line, sounding = np.zeros(count, np.float32), np.zeros(count, np.float32)
    origin, best = np.zeros((count, CANDIDATES), np.int64), np.zeros(count, np.int64)
    share, fresh = np.empty((count, CANDIDATES), np.float32), np.empty(CANDIDATES, np.float32)
    silence = np.empty(count)
    leap_cost = 0.15 if live else 0.6
    for t in range(count):
        silence[t] = shares(pitch[t], odds[t], share[t])
        # A leap across silence is free.
        cost = np.float32(12 * leap_cost * (1 - silence[t]))
        for c in range(CANDIDATES):
            top = np.float32(-np.inf)
            for other in range(CANDIDATES):
                leap = min(max(abs(pitch[t, c] - before[other]) - SAME_OCTAVES, 0), 0.6)
                if scores[other] - cost * leap > top:
                    top, origin[t, c] = scores[other] - cost * leap, other
            fresh[c] = top + math.log(share[t, c] + 1e-30) + 0.01 * odds[t, c]
            if fresh[c] > fresh[best[t]]:
                best[t] = c
        for c in range(CANDIDATES):
            before[c], scores[c] = pitch[t, c], fresh[c] - fresh[best[t]]
    for t in range(count - 1, -1, -1):
        if not live and t < count - 1:
            best[t] = origin[t + 1, best[t + 1]]
        line[t] = pitch[t, best[t]]
        sounding[t] = math.log((share[t, best[t]] + 1e-30) / silence[t])
    return line, sounding
