"""Noticing that a new piece has begun.

Besides the memory of the piece, a few young memories are kept, each begun at a later moment, with
what was believed of the piece at that moment. Where the music since then and the music until then
are unlikely to share a makam and a tonic, the young memory becomes the piece. A pause lowers the
bar. A piece that was left is kept for a while, since this may prove to be a modulation.
"""

import math
from dataclasses import dataclass, field

from seyir.dsp.frames import Floats
from seyir.dsp.recognition.melodic import melodic
from seyir.dsp.recognition.memory import PitchStatistics
from seyir.dsp.recognition.notes import PAUSE_S
from seyir.dsp.recognition.scorer import SAME_TONIC, Scorer, probabilities

# Times are those spent on notes, so that a silence changes nothing.
_REVIEW_S = 7.0
_YOUNGEST_S = 18.0
_OLDEST_S = 44.0
_MOST_YOUNG = 8
_SHORTEST_PIECE_S = 35.0
_RETURN_S = 120.0
_FORGET_S = 400.0

# The least agreement that keeps a piece going: with no pause, and after a long one.
_AGREEMENT = 0.001
_AGREEMENT_AFTER_PAUSE = 0.03
_LONG_PAUSE_S = 4.0
_RETURN_AGREEMENT = 0.04


@dataclass
class _Fork:
    belief: Floats
    pause_s: float = 0.0
    memory: PitchStatistics = field(default_factory=PitchStatistics)


class PieceChangeDetector:
    """Whatever is heard must be added to each of `memories`."""

    def __init__(self, judge: Scorer) -> None:
        self.piece = PitchStatistics()
        self._judge = judge
        self._young: list[_Fork] = []
        self._left: list[tuple[_Fork, float]] = []  # with how much each had heard when left
        self._reviewed_s = 0.0

    @property
    def memories(self) -> list[PitchStatistics]:
        """The piece first. Their number is bounded."""
        forks = [*self._young, *(fork for fork, _ in self._left)]
        return [self.piece, *(fork.memory for fork in forks)]

    def review(self, silence_s: float) -> None:
        """Call every second or two, with the length of the present silence."""
        paused = silence_s >= PAUSE_S
        since_s = self.piece.heard_s - self._reviewed_s
        if since_s >= _REVIEW_S or (paused and since_s):
            self.piece.fade(math.exp(-since_s / _FORGET_S))
            self._choose_piece()
            self._reviewed_s = self.piece.heard_s
            self._fork()
        if paused and self._young and not self._young[-1].memory.heard_s:
            self._young[-1].pause_s = silence_s

    def _fork(self) -> None:
        young = [fork for fork in self._young if fork.memory.heard_s < _OLDEST_S - _REVIEW_S]
        if len(young) >= _MOST_YOUNG:  # short phrases between pauses: thin out the newest
            young.pop()
        if self.piece.heard_s >= _SHORTEST_PIECE_S:
            young.append(_Fork(self._believe(self.piece) * melodic(self.piece)))
        self._young = young

    def _choose_piece(self) -> None:
        self._left = [
            (f, left_s) for f, left_s in self._left if f.memory.heard_s < left_s + _RETURN_S
        ]
        ready = [
            (fork, self._believe(fork.memory) @ SAME_TONIC)
            for fork in self._young
            if fork.memory.heard_s >= _YOUNGEST_S and melodic(fork.memory) > 0.5
        ]
        if not ready:
            return
        fork, belief = ready[-1]
        for index, (left, _) in enumerate(self._left):
            if _agreement(left, belief) > max(_RETURN_AGREEMENT, _agreement(fork, belief) / 2):
                self.piece, self._left, self._young = left.memory, self._left[:index], []
                return
        margin, fork = min(
            ((_agreement(fork, belief) / _bar(fork), fork) for fork, belief in ready),
            key=lambda pair: pair[0],
        )
        if margin < 1:
            self._left.append((_Fork(fork.belief, memory=self.piece), self.piece.heard_s))
            self.piece, self._young = fork.memory, []

    def _believe(self, memory: PitchStatistics) -> Floats:
        return probabilities(self._judge.scores(memory, ended=False))


def _agreement(fork: _Fork, belief: Floats) -> float:
    """The chance that an answer drawn before the fork and one drawn from `belief` are the same."""
    return float((fork.belief * belief).sum())


def _bar(fork: _Fork) -> float:
    share = min(fork.pause_s / _LONG_PAUSE_S, 1.0)
    return _AGREEMENT * math.pow(_AGREEMENT_AFTER_PAUSE / _AGREEMENT, share)
