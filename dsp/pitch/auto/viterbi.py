"""The likeliest path through the candidates and silence."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seyir.dsp.frames import Samples
from seyir.dsp.jit import kernel
from seyir.dsp.pitch.auto.features import CANDIDATES
from seyir.dsp.pitch.auto.network import NO_ODDS, CandidateOdds
from seyir.dsp.pitch.compiled import buffer, in_place, inner
from seyir.dsp.pitch.estimator import Setup
from seyir.dsp.pitch.outside import RANGE_SLACK
from seyir.dsp.pitch.stages import Stage

_SAME_OCTAVES = 0.6 / 12
# Taken off the odds of sounding: the network is readier to voice a real rest than a synthetic one.
_LIVE_CAUTION, _FILE_CAUTION = 0.75, 0.35
# Under this a frame holds so few periods that the network doubts even a plain note. One who has
# lowered the range this far wants those notes, so the caution is turned round.
_BASS_OCTAVES = math.log2(40)
_SWITCH_COST = 2.5
_SURE_ODDS = 4.0
_REACH = 4


class Line(NamedTuple):
    """The likeliest pitch of each frame, and the log odds that it sounds; voiced above 0."""

    pitch: Samples
    odds: Samples


class Viterbi:
    """A decoder of the best path through each stretch of frames; live, that is a single frame."""

    def __init__(self, weighed: CandidateOdds, setup: Setup) -> None:
        most = len(weighed.pitch)
        self.line = Line(*buffer(2, most))
        work = buffer(3, CANDIDATES), buffer(most, CANDIDATES + 1)
        origin = np.zeros((most, CANDIDATES + 1), np.int8)
        span = octave_span(setup)
        self.stage = Stage(_decode, *weighed[:2], span, setup.live, *work, origin, *self.line)


def octave_span(setup: Setup) -> tuple[float, float]:
    return math.log2(setup.fmin_hz / RANGE_SLACK), math.log2(setup.fmax_hz * RANGE_SLACK)


@inner
def _yield_to_the_range(pitch: Samples, odds: Samples, span: tuple[float, float]) -> None:
    """Strike out a candidate outside the range, with its kin, if another sound is inside it.

    A user narrows the range to follow one player, and a louder one outside must not silence them.
    """
    for outsider in range(CANDIDATES):
        if pitch[outsider] > 0 and not span[0] <= pitch[outsider] <= span[1]:
            kin, rival = 0, False
            for c in range(CANDIDATES):
                ratio = np.exp2(abs(pitch[c] - pitch[outsider]))
                related = abs(ratio / np.rint(ratio) - 1) < 0.04
                kin |= int(related) << c
                rival |= not related and odds[c] > 0
            for c in range(CANDIDATES):
                if rival and kin >> c & 1:
                    odds[c] = NO_ODDS


@inner
def shares(pitch: Samples, odds: Samples, span: tuple[float, float], share: Samples) -> None:
    """Write each candidate's probability, with that of its twins, and last that of silence."""
    _yield_to_the_range(pitch, odds, span)
    total = np.float32(1)
    share[:] = 0
    for c in range(CANDIDATES):
        weight = np.exp(odds[c])
        total += weight
        for other in range(CANDIDATES):
            share[other] += weight * np.float32(abs(pitch[c] - pitch[other]) < _SAME_OCTAVES)
    share[CANDIDATES] = 1
    for c in range(CANDIDATES + 1):
        share[c] = share[c] / total + np.float32(1e-30)


@in_place
def _decode(
    count: int,
    pitch: Samples,
    odds: Samples,
    span: tuple[float, float],
    live: bool,
    carried: Samples,
    share: Samples,
    origin: NDArray[np.int8],
    line: Samples,
    sounding: Samples,
) -> None:
    """`origin` has each candidate's forerunner on its best path, and last the best candidate."""
    before, scores, fresh = carried[0], carried[1], carried[2]
    leap_cost, caution = (0.15, _LIVE_CAUTION) if live else (0.6, _FILE_CAUTION)
    same, zero, longest = np.float32(_SAME_OCTAVES), np.float32(0), np.float32(0.6)
    for t in range(count):
        shares(pitch[t], odds[t], span, share[t])
        # A leap across silence is free.
        cost, best = np.float32(12 * leap_cost * (1 - share[t, CANDIDATES])), 0
        for c in range(CANDIDATES):
            top, source = np.float32(-np.inf), 0
            for other in range(CANDIDATES):
                leap = min(max(abs(pitch[t, c] - before[other]) - same, zero), longest)
                score = scores[other] - cost * leap
                top, source = max(top, score), other if score > top else source
            # Twins share their probability, so their own odds break the tie.
            origin[t, c], fresh[c] = source, top + np.log(share[t, c]) + 0.01 * odds[t, c]
            best = c if fresh[c] > fresh[best] else best
        origin[t, CANDIDATES] = best
        for c in range(CANDIDATES):
            before[c], scores[c] = pitch[t, c], fresh[c] - fresh[best]
    best = 0
    for t in range(count - 1, -1, -1):
        best = origin[t, CANDIDATES] if live or t == count - 1 else origin[t + 1, best]
        line[t] = pitch[t, best]
        bias = caution if span[0] <= line[t] < _BASS_OCTAVES else -caution
        sounding[t] = np.log(share[t, best] / share[t, CANDIDATES]) + bias


@kernel
def settle(line: Samples, sounding: Samples) -> None:
    """Let the frames on both sides speak, which takes a future.

    Voicing becomes the max-marginal of a chain that charges for each switch. A doubtful frame,
    as between two notes, takes the median pitch around it, weighted by odds and nearness.
    """
    pitch, odds = line.copy(), sounding.copy()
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
