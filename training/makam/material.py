"""What both shipped networks learn from: tracks and scores under one list of makams."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from seyir.dsp.frames import Floats
from seyir.dsp.recognition.guess import OTHER
from seyir.dsp.recognition.learning.examples import LabelledContour
from seyir.dsp.recognition.ticks import ContourSampler, to_commas
from seyir.dsp.tuning.commas import OCTAVE_COMMAS
from training.makam.corpus import Score

FEWEST_SCORES = 5  # of a makam that is guessed


@dataclass(frozen=True)
class Played:
    """A pitch track at ticks, in commas above its tonic, and its row of `Material.makams`."""

    commas: Floats
    label: int


@dataclass(frozen=True)
class Written:
    """A score, its karar in commas above rast, and its row of `Material.makams`."""

    score: Score
    karar: int
    label: int


@dataclass(frozen=True)
class Material:
    """The training set. The first `recorded` makams have tracks, and the last is `OTHER`."""

    makams: list[str]
    recorded: int
    played: list[Played]
    written: list[Written]

    def without(self, tracks: Collection[int], scores: Collection[str]) -> "Material":
        """Leave out tracks by their places, and scores by their names."""
        played = [one for index, one in enumerate(self.played) if index not in tracks]
        written = [one for one in self.written if one.score.name not in scores]
        return replace(self, played=played, written=written)

    def score_odds(self) -> Floats:
        """How often to draw each score: a makam of few scores less often than one of many."""
        labels = np.array([one.label for one in self.written])
        odds = np.bincount(labels)[labels] ** -0.5
        return np.asarray(odds / odds.sum(), np.float64)

    def score_shares(self) -> Floats:
        """Each makam's share of the scores that are drawn."""
        labels = [one.label for one in self.written]
        return np.asarray(np.bincount(labels, self.score_odds(), len(self.makams)), np.float64)


def gather(tracks: Sequence[LabelledContour], scores: Sequence[Score]) -> Material:
    """A makam's karar is the pitch class on which most of its scores end."""
    recorded = sorted({track.makam for track in tracks})
    finals: dict[str, Counter[int]] = defaultdict(Counter)
    for score in scores:
        finals[score.makam][int(score.commas[~np.isnan(score.commas)][-1]) % OCTAVE_COMMAS] += 1
    rare = {makam for makam, ends in finals.items() if ends.total() >= FEWEST_SCORES}
    makams = [*recorded, *sorted(rare - set(recorded)), OTHER]
    labels = {makam: label for label, makam in enumerate(makams)}
    played = [
        Played(ContourSampler().push(track.frames) - to_commas(track.tonic_hz), labels[track.makam])
        for track in tracks
    ]
    written = [
        Written(one, finals[one.makam].most_common(1)[0][0], labels.get(one.makam, labels[OTHER]))
        for one in scores
    ]
    return Material(makams, len(recorded), played, written)
