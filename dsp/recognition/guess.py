"""What a recognizer answers, and the interface that all of them have."""

from dataclasses import dataclass
from typing import Protocol

from seyir.dsp.frames import Frames, Samples

PLAUSIBLE = 0.3  # the confidence below which a recognizer is only listening


@dataclass(frozen=True)
class Candidate:
    """A makam (its slug) on a karar, which lies in the octave that names the perdes."""

    makam: str
    tonic_hz: float
    probability: float


@dataclass(frozen=True)
class NamedPiece:
    """A score of the library that is being played, and the frequency at which its rast sounds.

    `name` is the score's file name without its extension.
    """

    name: str
    rast_hz: float


@dataclass(frozen=True)
class Guess:
    """An answer: candidates of distinct makams, best first; none while no melody has been heard."""

    candidates: tuple[Candidate, ...] = ()

    @property
    def best(self) -> Candidate | None:
        return self.candidates[0] if self.candidates else None

    @property
    def confidence(self) -> float:
        """The probability that both the best makam and its tonic are right."""
        return self.candidates[0].probability if self.candidates else 0.0


class Recognizer(Protocol):
    """Listens incrementally: a call costs the same however much has been heard."""

    @property
    def makams(self) -> tuple[str, ...]:
        """Those that it guesses among. Any makam of the theory table can be locked as well."""

    def push(self, frames: Frames) -> None:
        """Hear more of the contour, at any even hop."""

    def push_audio(self, samples: Samples, sample_rate: float) -> None:
        """Hear more of the sound. Only recognizers on HPCP features use it."""

    def guess(
        self, *, tonic_hz: float | None = None, makam: str | None = None, ended: bool = False
    ) -> Guess:
        """The guess so far, given what is locked. `ended` says that the piece is over."""

    def reset(self) -> None:
        """Forget everything heard."""
