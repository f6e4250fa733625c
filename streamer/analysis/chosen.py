"""What a musician chose for a take, apart from what Seyir guessed. The server imports this."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from seyir.streamer.takes import TakeAbout


class Knowledge(NamedTuple):
    """The data that an analysis may consult. `scores` is the library, or None for her own."""

    theory_only: bool = False
    scores: Path | None = None


def as_chosen(about: TakeAbout) -> TakeAbout:
    """A take's description without what was only guessed while it was recorded."""
    return replace(
        about,
        makam=None if "makam" in about.guessed else about.makam,
        tonic_hz=None if "tonic" in about.guessed else about.tonic_hz,
        guessed=(),
    )
