"""Noticing that a new piece has begun.

Besides the memory of the piece, a few young memories are kept, each begun at a later moment, with
what was believed of the piece at that moment. Where the music since then and the music until then
are unlikely to share a makam and a tonic, the young memory becomes the piece. A pause lowers the
bar. The piece that was left is kept for a while, since this may prove to be a modulation.
"""

import math
from dataclasses import dataclass, field

from dsp.frames import Floats
from dsp.recognition.judge import SAME_TONIC, Judge, probabilities
from dsp.recognition.melodic import melodic
from dsp.recognition.memory import Memory
from dsp.recognition.notes import PAUSE_S

# Times are those spent on notes, so that a silence changes nothing.
_REVIEW_S = 7.0
_YOUNGEST_S = 13.0
_OLDEST_S = 44.0
_MOST_YOUNG = 8
_SHORTEST_PIECE_S = 25.0
_RETURN_S = 120.0
_FORGET_S = 600.0

# The least agreement that keeps a piece going: with no pause, and after a long one.
_AGREEMENT = 0.004
_AGREEMENT_AFTER_PAUSE = 0.08
_LONG_PAUSE_S = 4.0
_RETURN_AGREEMENT = 0.1


@dataclass
class _Fork:
    belief: Floats
    pause_s: float = 0.0
    memory: Memory = field(default_factory=Memory)


class Follower:
    """Whatever is heard must be added to each of `memories`."""

    def __init__(self, judge: Judge) -> None:
        self.piece = Memory()
        self._judge = judge
        self._young: list[_Fork] = []
        self._left: _Fork | None = None
        self._reviewed_s = 0.0

    @property
    def memories(self) -> list[Memory]:
        """The piece first. There are never more than ten."""
        forks = [*self._young, self._left] if self._left else self._young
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
        if self.piece.heard_s > _RETURN_S:
            self._left = None
        ready = [
            (fork, self._believe(fork.memory) @ SAME_TONIC)
            for fork in self._young
            if fork.memory.heard_s >= _YOUNGEST_S and melodic(fork.memory) > 0.5
        ]
        if not ready:
            return
        if self._left:
            fork, belief = ready[-1]
            back = _agreement(self._left, belief)
            if back > max(_RETURN_AGREEMENT, 2 * _agreement(fork, belief)):
                self.piece, self._left, self._young = self._left.memory, None, []
                return
        margin, fork = min(
            ((_agreement(fork, belief) / _bar(fork), fork) for fork, belief in ready),
            key=lambda pair: pair[0],
        )
        if margin < 1:
            self._left = self._left or _Fork(fork.belief, memory=self.piece)
            self.piece, self._young = fork.memory, []

    def _believe(self, memory: Memory) -> Floats:
        return probabilities(self._judge.scores(memory, ended=False))


def _agreement(fork: _Fork, belief: Floats) -> float:
    """The chance that an answer drawn before the fork and one drawn from `belief` are the same."""
    return float((fork.belief * belief).sum())


def _bar(fork: _Fork) -> float:
    share = min(fork.pause_s / _LONG_PAUSE_S, 1.0)
    return _AGREEMENT * math.pow(_AGREEMENT_AFTER_PAUSE / _AGREEMENT, share)
