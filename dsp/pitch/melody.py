"""The leading line of an ensemble, by harmonic salience and contour selection.

The stages are those of Melodia (Salamon and Gómez, "Melody extraction from polyphonic music
signals using pitch contour characteristics"): peaks of a harmonic sum, contours through them,
and a choice among the contours by their salience and their distance from the melody's mean pitch.
It departs from Melodia in two ways. A network trained on synthetic ensembles weighs each peak,
in place of the rules on vibrato and pitch deviation. And it streams: live, a contour is judged
by its part so far.
"""

import math

import numpy as np

from seyir.dsp.frames import Floats, Samples
from seyir.dsp.jit import kernel
from seyir.dsp.pitch.auto.features import CANDIDATES
from seyir.dsp.pitch.auto.memory import link
from seyir.dsp.pitch.auto.network import CandidateOdds
from seyir.dsp.pitch.auto.tracker import NeuralTracker
from seyir.dsp.pitch.auto.viterbi import Line, shares
from seyir.dsp.pitch.estimator import Setup

_CONTINUES_SEMITONES = 0.8
# What is left, a frame later, of a contour's salience and of the melody's mean pitch.
_CONTOUR_FADE, _REGISTER_FADE = 0.95, 0.998
_FRAME_SHARE = 0.7
_REGISTER_OCTAVES, _COST_AN_OCTAVE = 0.4, 2.0
# The network doubts a real ensemble's lead more than a synthetic one's.
_VOICING_BIAS = 1.5


class Melody(NeuralTracker):
    """The tracker for a melody with accompaniment."""

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup, "ensemble", ContourSelector(live=setup.live))


class ContourSelector:
    """Chooses the leading contour of each frame."""

    def __init__(self, *, live: bool) -> None:
        self._live = live
        self._past = _blank()

    def choose(self, verdict: CandidateOdds) -> Line:
        salience, silence = _salience(*verdict)
        sums = _follow(verdict.pitch, salience, 1, *self._past)
        if not self._live:
            sums += _follow(verdict.pitch, salience, -1, *_blank())
        return Line(*_select(*verdict, salience, silence, sums))


def _blank() -> tuple[Samples, Floats]:
    return np.zeros(CANDIDATES, np.float32), np.zeros((CANDIDATES + 1, 2))


@kernel
def _salience(pitch: Samples, odds: Samples) -> tuple[Samples, Floats]:
    salience, silence = np.empty(pitch.shape, np.float32), np.empty(len(pitch))
    for t in range(len(pitch)):
        silence[t] = shares(pitch[t], odds[t], salience[t])
    return salience, silence


@kernel
def _follow(
    pitch: Samples, salience: Samples, way: int, before: Samples, carried: Floats
) -> Floats:
    """Fading sums, each with its total weight, forward in time if `way` is 1, else backward.

    A row for each peak holds the salience along its contour. A last row holds the melody's
    pitch, weighted by salience.
    """
    sums = np.zeros((len(pitch), CANDIDATES + 1, 2))
    source, step = np.empty(CANDIDATES, np.int32), np.empty(CANDIDATES, np.float32)
    for n in range(len(pitch)):
        t = n if way == 1 else len(pitch) - 1 - n
        link(pitch[t], before, source, step)
        for i in range(2):
            sums[t, CANDIDATES, i] = _REGISTER_FADE * carried[CANDIDATES, i]
        for c in range(CANDIDATES):
            kept = _CONTOUR_FADE * (abs(step[c]) < _CONTINUES_SEMITONES)
            sums[t, c, 0] = kept * carried[source[c], 0] + salience[t, c]
            sums[t, c, 1] = kept * carried[source[c], 1] + 1
            sums[t, CANDIDATES, 0] += salience[t, c] * pitch[t, c]
            sums[t, CANDIDATES, 1] += salience[t, c]
            before[c] = pitch[t, c]
        for c in range(CANDIDATES + 1):
            carried[c, 0], carried[c, 1] = sums[t, c, 0], sums[t, c, 1]
    return sums


@kernel
def _select(
    pitch: Samples, odds: Samples, salience: Samples, silence: Floats, sums: Floats
) -> tuple[Samples, Samples]:
    line, sounding = np.zeros(len(pitch), np.float32), np.zeros(len(pitch), np.float32)
    for t in range(len(pitch)):
        register, top = sums[t, CANDIDATES, 0] / (sums[t, CANDIDATES, 1] + 1e-30), -np.inf
        for c in range(CANDIDATES):
            contour = sums[t, c, 0] / (sums[t, c, 1] + 1)
            score = _FRAME_SHARE * math.log(salience[t, c] + 1e-30)
            score += (1 - _FRAME_SHARE) * math.log(contour + 1e-30)
            score -= _COST_AN_OCTAVE * max(abs(pitch[t, c] - register) - _REGISTER_OCTAVES, 0)
            # Twins share their salience, so their own odds break the tie.
            if score + 0.01 * odds[t, c] > top:
                top = score + 0.01 * odds[t, c]
                line[t], sounding[t] = pitch[t, c], score - math.log(silence[t]) + _VOICING_BIAS
    return line, sounding
