"""Noticing that a new piece has begun.

Besides the memory of the piece, a few young memories are kept, each begun at a later moment, with
what was believed of the piece at that moment. Where the music since then and the music until then
are unlikely to share a makam and a tonic, the young memory becomes the piece. A pause lowers the
bar and shortens the wait, and applause ends the piece whatever follows. A piece that was left
without applause is kept for a while, since this may prove to be a modulation.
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
_YOUNGEST_AFTER_PAUSE_S = 7.0
_YOUNGEST_AFTER_APPLAUSE_S = 5.0
_CHEERS_S = 8.0
_OLDEST_S = 44.0
_MOST_YOUNG = 8
_SHORTEST_PIECE_S = 25.0
_RETURN_S = 120.0
_FORGET_S = 400.0

# The least agreement that keeps a piece going: with no pause, and after a long one.
_AGREEMENT = 0.0005
_AGREEMENT_AFTER_PAUSE = 0.02
_LONG_PAUSE_S = 4.0
_RETURN_AGREEMENT = 0.04
_DOUBTFUL_MARGIN = 3.0


@dataclass
class _Fork:
    """A memory begun at some moment, what was believed until then, and the break before it."""

    belief: Floats
    memory: PitchStatistics = field(default_factory=PitchStatistics)
    pause_s: float = 0.0
    applauded: bool = False
    cheers_s: float = 0.0
    last_margin: float = math.nan

    @property
    def paused(self) -> float:
        """From 0 with no pause to 1 after a long one."""
        return min(self.pause_s / _LONG_PAUSE_S, 1.0)

    @property
    def ready(self) -> bool:
        youngest_s = _YOUNGEST_AFTER_PAUSE_S if self.paused == 1 else _YOUNGEST_S
        youngest_s = _YOUNGEST_AFTER_APPLAUSE_S if self.applauded else youngest_s
        return self.memory.heard_s >= youngest_s and melodic(self.memory) > 0.5

    @property
    def doubted(self) -> bool:
        unknown = math.isnan(self.last_margin)
        return self.paused == 1 if unknown else self.last_margin < _DOUBTFUL_MARGIN

    def agreement(self, belief: Floats) -> float:
        """The chance that an answer drawn before the fork and one from `belief` are the same."""
        return float((self.belief * belief).sum())

    def margin(self, belief: Floats) -> float:
        """Under 1 if the music since the fork is another piece."""
        bar = _AGREEMENT * math.pow(_AGREEMENT_AFTER_PAUSE / _AGREEMENT, self.paused)
        return self.agreement(belief) / (bar * min(self.memory.heard_s / _YOUNGEST_S, 1.0) ** 2)


class PieceChangeDetector:
    """A keeper of the present piece's memory. All that is heard must be added to `memories`."""

    def __init__(self, scorer: Scorer) -> None:
        self.piece = PitchStatistics()
        self._scorer = scorer
        self._young: list[_Fork] = []
        self._left: list[tuple[_Fork, float]] = []  # with how much each had heard when left
        self._reviewed_s = 0.0

    @property
    def memories(self) -> list[PitchStatistics]:
        """The piece first. Their number is bounded."""
        forks = [*self._young, *(fork for fork, _ in self._left)]
        return [self.piece, *(fork.memory for fork in forks)]

    @property
    def in_doubt(self) -> bool:
        """Whether the music since some fork may well be another piece, or is too new to tell."""
        return any(fork.doubted for fork in self._young)

    def review(self, silence_s: float, *, applause: bool = False) -> None:
        """Call every second or two, with the length of the present silence."""
        if applause:
            # Begun anew while it lasts, so that whistles and shouts open no piece.
            self._young = [_Fork(self._believe(self.piece), pause_s=math.inf, applauded=True)]
            self._reviewed_s = self.piece.heard_s
            return
        paused = silence_s >= PAUSE_S
        if paused and self._young and self._young[0].applauded:
            self._drop_cheers(self._young[0])
        since_s = self.piece.heard_s - self._reviewed_s
        if since_s >= _REVIEW_S or (paused and since_s):
            self.piece.fade(math.exp(-since_s / _FORGET_S))
            self._choose_piece(self._young)
            self._reviewed_s = self.piece.heard_s
            self._fork()
        elif since_s:
            self._choose_piece([fork for fork in self._young if fork.paused == 1][-1:])
        if paused and self._young and not self._young[-1].memory.heard_s:
            # A cough or a tuning note does not cut a pause in two.
            earlier_s = [min(f.pause_s, 8) - 2 * f.memory.heard_s for f in self._young[-2:-1]]
            pause_s = silence_s + max([0, *earlier_s])
            self._young[-1].pause_s = max(self._young[-1].pause_s, pause_s)

    def _drop_cheers(self, fork: _Fork) -> None:
        """What came between the applause and a pause, and was no melody, opens no piece."""
        if fork.cheers_s < _CHEERS_S and melodic(fork.memory) <= 0.5:
            fork.cheers_s += fork.memory.heard_s
            fork.memory = PitchStatistics()

    def _fork(self) -> None:
        young = [fork for fork in self._young if fork.memory.heard_s < _OLDEST_S - _REVIEW_S]
        if len(young) >= _MOST_YOUNG:  # short phrases between pauses: thin out the newest
            young.pop()
        if self.piece.heard_s >= _SHORTEST_PIECE_S:
            young.append(_Fork(self._believe(self.piece) * melodic(self.piece)))
        self._young = young

    def _choose_piece(self, forks: list[_Fork]) -> None:
        self._left = [
            (f, left_s) for f, left_s in self._left if f.memory.heard_s < left_s + _RETURN_S
        ]
        ready = [(fork, self._believe(fork.memory) @ SAME_TONIC) for fork in forks if fork.ready]
        if not ready:
            return
        if ready[0][0].applauded:
            self._left = []
            self._begin(ready[0][0].memory)
            return
        fork, belief = ready[-1]
        for index, (left, _) in enumerate(self._left):
            if left.agreement(belief) > max(_RETURN_AGREEMENT, fork.agreement(belief) / 2):
                self._left = self._left[:index]
                self._begin(left.memory)
                return
        for fork, belief in ready:
            fork.last_margin = fork.margin(belief)
        if changed := [fork for fork, _ in ready if fork.last_margin < 1]:
            # The first notes of a piece say most of its seyir, so a fork at a pause is preferred.
            fork = min(changed, key=lambda fork: (-fork.paused, fork.last_margin))
            self._left.append((_Fork(fork.belief, self.piece), self.piece.heard_s))
            self._begin(fork.memory)

    def _begin(self, memory: PitchStatistics) -> None:
        self.piece, self._young, self._reviewed_s = memory, [], memory.heard_s

    def _believe(self, memory: PitchStatistics) -> Floats:
        return probabilities(self._scorer.scores(memory, ended=False))
