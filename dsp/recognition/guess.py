"""What a recognizer answers, and the interface that all of them have."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from seyir.dsp.frames import Frames, Samples

PLAUSIBLE = 0.3  # the confidence below which a recognizer is only listening
OTHER = "(other)"  # the label under which a model keeps all the makams that it does not guess

_NEAR = 0.25  # the probability of another makam from which the best one is only its neighbour
_SURE = 0.6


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
    """An answer: candidates of distinct makams, best first; none while no melody has been heard.

    `pairs` are all the likely pairs of makam and karar, best first: there a makam may stand on
    several karars, and may be `OTHER`. `scale_hz` are the pitches that the melody dwells on.
    """

    candidates: tuple[Candidate, ...] = ()
    pairs: tuple[Candidate, ...] = ()
    piece: NamedPiece | None = None
    scale_hz: tuple[float, ...] = ()
    drift_commas: float = 0.0

    @property
    def best(self) -> Candidate | None:
        return self.candidates[0] if self.candidates else None

    @property
    def confidence(self) -> float:
        """The probability that both the best makam and its tonic are right."""
        return self.candidates[0].probability if self.candidates else 0.0

    @property
    def other(self) -> float:
        """The probability of a makam that the recognizer does not guess."""
        return sum(pair.probability for pair in self.pairs if pair.makam == OTHER)

    @property
    def near(self) -> str | None:
        """The best makam, if the music may well be in another that is only like it."""
        doubted = self.other >= _NEAR and self.confidence < _SURE
        return self.candidates[0].makam if self.candidates and doubted else None


class PieceMatch(Protocol):
    """A score that the music resembles, as the piece search gives it."""

    @property
    def name(self) -> str: ...
    @property
    def makam(self) -> str: ...
    @property
    def karar_hz(self) -> float: ...
    @property
    def rast_hz(self) -> float: ...
    @property
    def strength(self) -> float: ...
    @property
    def named(self) -> bool: ...


class Recognizer(Protocol):
    """An incremental listener: a call costs the same however much has been heard."""

    @property
    def makams(self) -> tuple[str, ...]:
        """Those that it guesses among. Any makam of the theory table can be locked as well."""

    @property
    def piece_start_s(self) -> float:
        """The time in the contour at which the present piece began."""

    @property
    def applauding(self) -> bool:
        """Whether the sound is applause just now."""

    def push(self, frames: Frames) -> None:
        """Hear more of the contour, at any even hop."""

    def push_audio(self, samples: Samples, sample_rate: float) -> None:
        """Hear more of the sound: for applause, and for recognizers on HPCP features."""

    def guess(
        self,
        *,
        tonic_hz: float | None = None,
        makam: str | None = None,
        ended: bool = False,
        pieces: Sequence[PieceMatch] = (),
    ) -> Guess:
        """The guess so far, given what is locked and the scores that match, best first.

        `ended` says that the piece is over.
        """

    def reset(self) -> None:
        """Forget everything heard."""
