"""What of a guess is firm enough to show: the karar, then the names, the family and the makam.

Each is a statement about a pair of makam and karar, and its probability is that of all the pairs
for which it holds. So Uşşak and Beyâtî on one karar support the same names and the same family.
"""

import operator
from collections.abc import Callable
from typing import NamedTuple

from seyir.dsp.recognition.families import SAME_KARAR_COMMAS, same_family, same_karar, same_names
from seyir.dsp.recognition.guess import OTHER, Candidate, Guess
from seyir.dsp.tuning.commas import commas_between, wrap_octave

# The probabilities from which a statement is adopted, and under which it is let go.
KARAR = 0.7, 0.55
NAMES = 0.6, 0.35
FAMILY = 0.6, 0.35
MAKAM = 0.55, 0.4
_SETTLE_S = 0.8
_RELEASE_S = 1.5
_RETUNE_COMMAS = 0.15
# The karar moves to another octave once it has been heard there for as long as in its own, within
# these bounds. So an early mistake is soon mended, and a meyan does not rename the perdes.
_OCTAVE_S = 4.0, 30.0
_MEMBER = 0.05  # the least probability of a makam that is listed in the family
_MOST_MEMBERS = 4


class FirmGuess(NamedTuple):
    """The firm part of a guess. `names_from` is a makam whose karar has the right perde."""

    tonic_hz: float | None = None
    names_from: str | None = None
    family: tuple[str, ...] = ()
    makam: str | None = None


class _Latch:
    """A holder of one statement, until it has been unlikely for a while or another is likely."""

    def __init__(self, alike: Callable[[str, str], bool], bars: tuple[float, float]) -> None:
        self.held: Candidate | None = None
        self._alike = alike
        self._adopt, self._release = bars
        self._rival: Candidate | None = None
        self._rival_since_s = self._supported_s = 0.0

    def agrees(self, one: Candidate, other: Candidate) -> bool:
        return self._alike(one.makam, other.makam) and same_karar(one, other)

    def update(self, time_s: float, pairs: list[Candidate], *, at_once: bool) -> None:
        karars = {pair.tonic_hz: pair for pair in pairs}

        def support(chosen: Candidate) -> float:
            near = {hz for hz, pair in karars.items() if same_karar(chosen, pair)}
            return sum(
                pair.probability
                for pair in pairs
                if pair.tonic_hz in near and self._alike(chosen.makam, pair.makam)
            )

        if self.held and (probability := support(self.held)) >= self._release:
            self._supported_s = time_s
            if probability >= 0.5:  # no other can be adopted
                self._rival = None
                return
        elif at_once or time_s - self._supported_s > _RELEASE_S:
            self.held = None
        leaders = [pair for pair in pairs[:3] if pair.makam != OTHER]
        best = next((pair for pair in leaders if support(pair) >= self._adopt), None)
        if not (best and self._rival and self.agrees(best, self._rival)):
            self._rival, self._rival_since_s = best, time_s
        if best and (at_once or time_s - self._rival_since_s >= _SETTLE_S):
            self.held, self._rival, self._supported_s = best, None, time_s


class GuessHysteresis:
    """A filter of guesses that passes each statement once it is firm, and holds it steady."""

    def __init__(self) -> None:
        self._latches = (
            _Latch(lambda one, other: True, KARAR),
            _Latch(same_names, NAMES),
            _Latch(same_family, FAMILY),
            _Latch(operator.eq, MAKAM),
        )
        self._firm = FirmGuess()
        self._octave_since_s = self._octave_s = 0.0

    def update(self, time_s: float, guess: Guess, *, at_once: bool = False) -> FirmGuess:
        """`at_once` is for a guess that will not change again."""
        pairs = list(guess.pairs or guess.candidates)
        for latch in self._latches:
            latch.update(time_s, pairs, at_once=at_once)
        held = [(latch, latch.held) for latch in self._latches if latch.held]
        if not self._latches[0].held:  # the rest stand on the karar
            self._firm = FirmGuess()
            return self._firm
        # The finest statement implies the others, unless it is stale and a coarser one has moved.
        finest, lead = held[0]
        for latch, statement in held[1:]:
            if finest.agrees(lead, statement):
                finest, lead = latch, statement
            else:
                latch.held = None
        level = self._latches.index(finest)
        agreeing = [pair for pair in pairs if finest.agrees(lead, pair)]
        karar_hz = (agreeing[0] if agreeing else lead).tonic_hz
        for latch, statement in held:  # each follows her drift
            if latch.held and agreeing:
                latch.held = Candidate(statement.makam, karar_hz, statement.probability)
        self._firm = FirmGuess(
            self._steady(time_s, karar_hz, at_once=at_once),
            lead.makam if level >= 1 else None,
            _family(lead, pairs, first=level == 3) if level >= 2 else (),
            lead.makam if level == 3 else None,
        )
        return self._firm

    def _steady(self, time_s: float, karar_hz: float, *, at_once: bool) -> float:
        """The karar on show, which ignores small corrections and passing doubts of its octave."""
        shown_hz = self._firm.tonic_hz or karar_hz
        move = commas_between(shown_hz, karar_hz)
        octaves = round((move - wrap_octave(move)) / commas_between(1, 2))
        wait_s = min(max(self._octave_s - self._octave_since_s, _OCTAVE_S[0]), _OCTAVE_S[1])
        anew = at_once or not self._firm.tonic_hz or abs(wrap_octave(move)) >= SAME_KARAR_COMMAS
        if anew or (octaves and time_s - self._octave_s >= wait_s):
            self._octave_since_s = self._octave_s = time_s
        elif octaves:
            karar_hz, move = karar_hz / 2**octaves, wrap_octave(move)
        else:
            self._octave_s = time_s
        return karar_hz if abs(move) > _RETUNE_COMMAS else shown_hz


def _family(lead: Candidate, pairs: list[Candidate], *, first: bool) -> tuple[str, ...]:
    """The likely makams of the lead's family. With `first`, the lead stands first in any case."""
    members = [
        pair.makam
        for pair in pairs
        if pair.probability >= _MEMBER
        and same_family(lead.makam, pair.makam)
        and same_karar(lead, pair)
    ]
    ranked = [lead.makam, *members] if first or not members else members
    return tuple(dict.fromkeys(ranked))[:_MOST_MEMBERS]
