"""The leading line of an ensemble, by harmonic salience and contour selection.

The stages are those of Melodia (Salamon and Gómez, "Melody extraction from polyphonic music
signals using pitch contour characteristics"): peaks of a harmonic sum, contours through them,
and a choice among the contours by their salience and their distance from the melody's mean pitch.
It departs from Melodia in two ways. A network trained on synthetic ensembles weighs each peak,
in place of the rules on vibrato and pitch deviation. And it streams: live, a contour is judged
by its part so far.
"""

import numpy as np
from numpy.typing import NDArray

from seyir.dsp.frames import Floats, Samples
from seyir.dsp.pitch.auto.features import CANDIDATES
from seyir.dsp.pitch.auto.memory import link
from seyir.dsp.pitch.auto.network import CandidateOdds
from seyir.dsp.pitch.auto.tracker import NeuralTracker
from seyir.dsp.pitch.auto.viterbi import Line, octave_span, shares
from seyir.dsp.pitch.compiled import buffer, in_place, inner
from seyir.dsp.pitch.estimator import Setup
from seyir.dsp.pitch.stages import Stage

_CONTINUES_SEMITONES = 0.8
# What is left, a frame later, of a contour's salience and of the melody's mean pitch.
_CONTOUR_FADE, _REGISTER_FADE = 0.95, 0.998
_FRAME_SHARE = 0.7
_REGISTER_OCTAVES, _COST_AN_OCTAVE = 0.4, 2.0
# The network doubts a real ensemble's lead more than a synthetic one's.
_VOICING_BIAS = 1.5


class MelodyTracker(NeuralTracker):
    """The tracker for a melody with accompaniment."""

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup, "ensemble", ContourSelector)


class ContourSelector:
    """A chooser of the leading contour of each frame."""

    def __init__(self, weighed: CandidateOdds, setup: Setup) -> None:
        most = len(weighed.pitch)
        self.line = Line(*buffer(2, most))
        salience, sums = buffer(most, CANDIDATES + 1), np.zeros((most, CANDIDATES + 1, 2))
        work = salience, sums, _blank(), _blank()
        self.stage = Stage(_select, *weighed[:2], octave_span(setup), setup.live, *work, *self.line)


# The last frame's pitches, with the steps from them; the forerunners; its sums, and the new ones.
_Trail = tuple[Samples, NDArray[np.int32], Floats]


def _blank() -> _Trail:
    return buffer(2, CANDIDATES), np.zeros(CANDIDATES, np.int32), np.zeros((2, CANDIDATES + 1, 2))


@inner
def _follow(pitch: Samples, salience: Samples, trail: _Trail, sums: Floats) -> None:
    """Carry fading sums, each with its total weight, on to the next frame. Add them to `sums`.

    A row for each peak holds the salience along its contour. A last row holds the melody's
    pitch, weighted by salience.
    """
    before, step, source = trail[0][0], trail[0][1], trail[1]
    carried, new = trail[2][0], trail[2][1]
    link(pitch, before, source, step)
    for i in range(2):
        new[CANDIDATES, i] = _REGISTER_FADE * carried[CANDIDATES, i]
    for c in range(CANDIDATES):
        kept = _CONTOUR_FADE * (abs(step[c]) < _CONTINUES_SEMITONES)
        new[c, 0] = kept * carried[source[c], 0] + salience[c]
        new[c, 1] = kept * carried[source[c], 1] + 1
        new[CANDIDATES, 0] += salience[c] * pitch[c]
        new[CANDIDATES, 1] += salience[c]
        before[c] = pitch[c]
    for c in range(CANDIDATES + 1):
        for i in range(2):
            carried[c, i] = new[c, i]
            sums[c, i] += new[c, i]


@in_place
def _select(
    count: int,
    pitch: Samples,
    odds: Samples,
    span: tuple[float, float],
    live: bool,
    salience: Samples,
    sums: Floats,
    past: _Trail,
    future: _Trail,
    line: Samples,
    sounding: Samples,
) -> None:
    sums[:count] = 0
    for t in range(count):
        shares(pitch[t], odds[t], span, salience[t])
        _follow(pitch[t], salience[t], past, sums[t])
    if not live:
        future[0][:], future[2][:] = 0, 0
        for t in range(count - 1, -1, -1):
            _follow(pitch[t], salience[t], future, sums[t])
    for t in range(count):
        register, top = sums[t, CANDIDATES, 0] / (sums[t, CANDIDATES, 1] + 1e-30), -np.inf
        silence = np.log(salience[t, CANDIDATES])
        for c in range(CANDIDATES):
            contour = np.float32(sums[t, c, 0] / (sums[t, c, 1] + 1))
            score = _FRAME_SHARE * np.log(salience[t, c]) + (1 - _FRAME_SHARE) * np.log(contour)
            score -= _COST_AN_OCTAVE * max(abs(pitch[t, c] - register) - _REGISTER_OCTAVES, 0.0)
            # Twins share their salience, so their own odds break the tie.
            if score + 0.01 * odds[t, c] > top:
                top = score + 0.01 * odds[t, c]
                line[t], sounding[t] = pitch[t, c], score - silence + _VOICING_BIAS
