"""The makam, the karar and the piece of a recording, a pitch table, samples or a contour."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from seyir.dsp.errors import SeyirError
from seyir.dsp.frames import Frames
from seyir.dsp.recognition.guess import Candidate, Guess, Recognizer
from seyir.dsp.recognition.systems import create, find_label
from seyir.streamer.analysis.hearing import HeardBlock, Hearing, Source
from seyir.streamer.analysis.library_search import start_search, tally
from seyir.streamer.analysis.offline import is_table

if TYPE_CHECKING:
    from seyir.dsp.alignment.piece_search import PieceCandidate

_BLOCK_S = 2.0
# A look shortlists only a few scores, so a short recording needs its looks closer together.
_LOOK_EVERY_S, _FIRST_LOOKS, _FIRST_LOOKS_EVERY_S = 24.0, 8, 8.0


@dataclass(frozen=True, kw_only=True)
class IdentifyOptions:
    """The question. `makam` and `tonic_hz` are locks, and `until_s` asks for a running guess.

    `scores` is the library, or None for the user's own.
    """

    until_s: float | None = None
    tonic_hz: float | None = None
    makam: str | None = None
    recognizer: str = "default"
    features: str = "histogram"
    model: Path | None = None
    method: str = "melody"
    channel: int | None = None
    hop_s: float | None = None
    scores: Path | None = None
    theory_only: bool = False

    def create_recognizer(self, *, follow: bool) -> Recognizer:
        """One that has heard nothing."""
        return create(
            self.recognizer,
            features=self.features,
            model=self.model,
            follow=follow,
            theory_only=self.theory_only,
        )

    def spelled(self) -> "IdentifyOptions":
        """With the locked makam as a slug or a model's label. A bad model or option fails here."""
        recognizer = self.create_recognizer(follow=False)
        return replace(self, makam=self.makam and find_label(self.makam, recognizer))

    def hearing(self, source: Source, *, live: bool, sample_rate: float | None = None) -> Hearing:
        """The way to hear `source`."""
        contour = isinstance(source, Frames) or (isinstance(source, Path) and is_table(source))
        if contour and self.features == "hpcp":
            what = f"{source}: is a pitch table" if isinstance(source, Path) else "It is a contour"
            raise SeyirError(f"{what}, and HPCP needs sound. Leave out --features.")
        return Hearing(
            _BLOCK_S,
            until_s=math.inf if self.until_s is None else self.until_s,
            method=self.method,
            live=live,
            channel=self.channel,
            hop_s=self.hop_s,
            sample_rate=sample_rate,
        )


@dataclass(frozen=True)
class Identification:
    """The answer of `seyir identify`. With no melody, `makam` and `tonic_hz` are None.

    `confidence` is the probability that both are right. `other` is that of a makam which Seyir
    does not guess, and when that is high, `near` repeats `makam`, as only the nearest. `piece` is
    the name of a score in the library.
    """

    makam: str | None = None
    tonic_hz: float | None = None
    confidence: float = 0.0
    candidates: tuple[Candidate, ...] = ()
    piece: str | None = None
    other: float = 0.0
    near: str | None = None

    @classmethod
    def of(cls, guess: Guess) -> "Identification":
        """What is published of a guess."""
        if guess.best is None:
            return cls()
        return cls(
            guess.best.makam,
            guess.best.tonic_hz,
            round(guess.confidence, 4),
            tuple(replace(one, probability=round(one.probability, 4)) for one in guess.candidates),
            guess.piece.name if guess.piece else None,
            round(guess.other, 4),
            guess.near,
        )


def identify(
    source: Source, options: IdentifyOptions | None = None, *, sample_rate: float | None = None
) -> Identification:
    """The answer for one piece, or with `until_s` the running guess at that second."""
    options = (options or IdentifyOptions()).spelled()
    running = options.until_s is not None
    blocks = options.hearing(source, live=running, sample_rate=sample_rate).blocks(source)
    return Identification.of(guess_blocks(blocks, options, ended=not running))


def guess_blocks(blocks: Iterable[HeardBlock], options: IdentifyOptions, *, ended: bool) -> Guess:
    """The guess after these blocks. If `ended` they are one whole piece."""
    recognizer, search = options.create_recognizer(follow=not ended), start_search(options.scores)
    looks: list[tuple[PieceCandidate, ...]] = []
    looked_s, end_s = math.nan, 0.0
    for block in blocks:
        recognizer.push_audio(block.samples, block.sample_rate)
        recognizer.push(block.frames)
        end_s = block.end_s
        looked_s = end_s - _BLOCK_S if math.isnan(looked_s) else looked_s
        if search:
            search.push(block.frames)
            every_s = _FIRST_LOOKS_EVERY_S if len(looks) < _FIRST_LOOKS else _LOOK_EVERY_S
            if ended and end_s - looked_s >= every_s:
                looks.append(search.candidates())
                looked_s = end_s
    if search:
        looks.append(search.candidates(fresh=True))
    pieces = tally(looks) if ended or not looks else looks[-1]
    locks = options.tonic_hz, options.makam
    return recognizer.guess(tonic_hz=locks[0], makam=locks[1], ended=ended, pieces=pieces)


def identify_contour(
    frames: Frames,
    *,
    tonic_hz: float | None = None,
    makam: str | None = None,
    theory_only: bool = False,
) -> Guess:
    """The answer for a whole piece, given what is known of it, without the library."""
    recognizer = create(follow=False, theory_only=theory_only)
    recognizer.push(frames)
    return recognizer.guess(tonic_hz=tonic_hz, makam=makam, ended=True)
