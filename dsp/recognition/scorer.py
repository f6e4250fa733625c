"""From a judge's scores for every makam on every tonic to a guess."""

from typing import Protocol

import numpy as np

from seyir.dsp.frames import Floats
from seyir.dsp.recognition.circle import BIN_COMMAS, bell, blur, offsets, sum_octaves
from seyir.dsp.recognition.guess import Candidate, Guess
from seyir.dsp.recognition.melodic import melodic
from seyir.dsp.recognition.memory import PitchStatistics
from seyir.dsp.recognition.notes import FLOOR_HZ, to_commas
from seyir.dsp.tuning.commas import OCTAVE_COMMAS, transpose

CANDIDATES = 5
_TRUST_IN_PEAK = 0.75  # the rest is in the judge, which has weighed all the degrees
# Tonics this near to one another are one answer.
SAME_TONIC = (np.abs(offsets(BIN_COMMAS[:, None])) < 1.5).astype(np.float64)


class Scorer(Protocol):
    """Knows some makams, and has no state."""

    @property
    def centres_commas(self) -> dict[str, float]:
        """For each makam, in the order of the scores: how far its melodies lie above the karar."""

    def scores(self, memory: PitchStatistics, *, ended: bool) -> Floats:
        """Log probabilities, up to a constant: makams by the 159 pitch classes of the tonic."""


def probabilities(scores: Floats) -> Floats:
    """The softmax over all makams and tonics."""
    odds: Floats = np.exp(scores - scores.max())
    return odds / float(odds.sum())


def decide(
    judge: Scorer,
    memory: PitchStatistics,
    *,
    tonic_hz: float | None,
    makam: str | None,
    ended: bool,
) -> Guess:
    """The likeliest makams, each on its likeliest tonic, given the locks."""
    makams = list(judge.centres_commas)
    scores = judge.scores(memory, ended=ended)
    if makam is not None:
        makams, scores = [makam], scores[[makams.index(makam)]]
    if tonic_hz is not None:
        scores = scores - 0.5 * (offsets(to_commas(tonic_hz)) / 0.4) ** 2
    joint = probabilities(scores)
    near = joint @ SAME_TONIC
    belief = melodic(memory)
    held = sum_octaves(memory["sounding"] + memory["held"] + memory["long"] + 8 * memory["closing"])
    held = held @ blur(0.5)
    median_commas = memory.median_commas()
    candidates = []
    for row in np.argsort(-near.max(axis=1), kind="stable")[:CANDIDATES]:
        place = int(near[row].argmax())
        weights = joint[row] * SAME_TONIC[place] + 1e-300 * SAME_TONIC[place]
        commas = BIN_COMMAS[place] + np.average(offsets(BIN_COMMAS[place]), weights=weights)
        commas += _TRUST_IN_PEAK * (_refine(held, float(commas)) - commas)
        # The karar takes the octave that puts the melody where this makam's melodies lie.
        expected = median_commas - judge.centres_commas[makams[row]]
        commas += OCTAVE_COMMAS * round((expected - commas) / OCTAVE_COMMAS)
        probability = min(belief * float(near[row, place]), 1.0)
        found_hz = round(transpose(FLOOR_HZ, commas), 2)
        candidates.append(Candidate(makams[row], tonic_hz or found_hz, probability))
    return Guess(tuple(candidates))


def final_hz(memory: PitchStatistics) -> float:
    """The pitch class, in the lowest octave, on which the piece came to rest."""
    closing = sum_octaves(memory["last"] + 0.25 * memory["closing"]) @ blur(1.0)
    return transpose(FLOOR_HZ, _refine(sum_octaves(memory["held"]), BIN_COMMAS[closing.argmax()]))


def _refine(held: Floats, commas: float) -> float:
    """Move to the pitch that was held nearby, by mean shift. An unplayed tonic stays."""
    floor = 1e-3 * held.sum()
    for _ in range(3):
        weights = held * bell(commas, 0.7)
        commas += float(weights @ offsets(commas) / (weights.sum() + floor))
    return commas
