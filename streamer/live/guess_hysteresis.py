"""When a guess is firm enough to name the perdes by."""

from seyir.dsp.recognition.guess import PLAUSIBLE, Candidate, Guess
from seyir.dsp.tuning.commas import commas_between
from seyir.dsp.tuning.makams import MAKAMS

_ADOPT = 0.55  # the pooled probability of the best guess's names
_RELEASE = 0.2
_LEAD = 0.1  # by which a rival must beat the makam that is shown
_SETTLE_S = 1.5
_RELEASE_S = 4.0
_SAME_COMMAS = 1.5
_RETUNE_COMMAS = 0.15


def _same_karar(one: Candidate, other: Candidate) -> bool:
    return abs(commas_between(one.tonic_hz, other.tonic_hz)) < _SAME_COMMAS


def _same(one: Candidate, other: Candidate) -> bool:
    return one.makam == other.makam and _same_karar(one, other)


def _names_probability(guess: Guess, chosen: Candidate) -> float:
    """Uşşak and Beyâtî on one karar give the same names, so their probabilities add up."""

    def karar(candidate: Candidate) -> object:
        theory = MAKAMS.get(candidate.makam)
        return theory.karar_commas if theory else candidate.makam

    return sum(
        candidate.probability
        for candidate in guess.candidates
        if _same_karar(candidate, chosen) and karar(candidate) == karar(chosen)
    )


class GuessHysteresis:
    """Holds on to one candidate until another has been clearly better for a while."""

    def __init__(self) -> None:
        self.held: Candidate | None = None
        self._rival: Candidate | None = None
        self._rival_since_s = self._supported_s = 0.0

    def update(self, time_s: float, guess: Guess, *, at_once: bool = False) -> Candidate | None:
        """The firm candidate, if any. `at_once` is for a guess that will not change again."""
        held, best = self.held, guess.best
        again = next((c for c in guess.candidates if held and _same(c, held)), None)
        if held and again and _names_probability(guess, again) >= _RELEASE:
            self._supported_s = time_s
            if abs(commas_between(held.tonic_hz, again.tonic_hz)) > _RETUNE_COMMAS:
                self.held = again
        elif at_once or time_s - self._supported_s > _RELEASE_S:
            self.held = None
        to_beat = max(PLAUSIBLE, again.probability + _LEAD if again else 0.0)
        if not best or best.probability < to_beat or _names_probability(guess, best) < _ADOPT:
            self._rival = None
            return self.held
        if not (self._rival and _same(self._rival, best)):
            self._rival, self._rival_since_s = best, time_s
        if at_once or time_s - self._rival_since_s >= _SETTLE_S:
            self.held, self._rival, self._supported_s = best, None, time_s
        return self.held
