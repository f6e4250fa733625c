"""The likeliest path through the candidates and silence."""

import math
from typing import NamedTuple

import numpy as np

from seyir.dsp.frames import Samples
from seyir.dsp.jit import kernel
from seyir.dsp.pitch.auto.features import CANDIDATES
from seyir.dsp.pitch.auto.network import CandidateOdds

_SAME_OCTAVES = 0.6 / 12
_SWITCH_COST = 2.5
_SURE_ODDS = 4.0
_REACH = 4


class Line(NamedTuple):
    """For each frame, its likeliest pitch and the log odds that it sounds; voiced above 0."""

    pitch: Samples
    odds: Samples


class Viterbi:
    """Viterbi's algorithm over each stretch of frames; live, a stretch is a single frame."""

    def __init__(self, *, live: bool) -> None:
        self._live = live
        self._before = np.zeros(CANDIDATES, np.float32)
        self._scores = np.zeros(CANDIDATES, np.float32)

    def choose(self, verdict: CandidateOdds) -> Line:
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
            share[other] += weight * (abs(pitch[c] - pitch[other]) < _SAME_OCTAVES)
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
                leap = min(max(abs(pitch[t, c] - before[other]) - _SAME_OCTAVES, 0), 0.6)
                if scores[other] - cost * leap > top:
                    top, origin[t, c] = scores[other] - cost * leap, other
            # Twins share their probability, so their own odds break the tie.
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


@kernel
def settle(pitch: Samples, odds: Samples) -> tuple[Samples, Samples]:
    """Let the frames on both sides speak, which takes a future.

    Voicing becomes the max-marginal of a chain that charges for each switch. A doubtful frame,
    as between two notes, takes the median pitch around it, weighted by odds and nearness.
    """
    line, sounding = pitch.copy(), odds.copy()
    from_past = from_future = 0.0
    for t in range(len(odds)):
        back = len(odds) - 1 - t
        sounding[t] += from_past
        sounding[back] += from_future
        from_past = min(max(from_past + odds[t], -_SWITCH_COST), _SWITCH_COST)
        from_future = min(max(from_future + odds[back], -_SWITCH_COST), _SWITCH_COST)
    for t in range(len(odds)):
        if sounding[t] <= 0 or odds[t] >= _SURE_ODDS:
            continue
        first, end, least = max(t - _REACH, 0), min(t + _REACH + 1, len(odds)), np.inf
        for choice in range(first, end):
            cost = 1e-6 * abs(choice - t)
            for other in range(first, end):
                nearness = 1 - abs(other - t) / (_REACH + 1)
                cost += nearness * max(odds[other], 0) * abs(pitch[other] - pitch[choice])
            if cost < least:
                least, line[t] = cost, pitch[choice]
    return line, sounding
