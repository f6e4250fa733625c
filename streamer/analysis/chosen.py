"""What a musician chose for a take, apart from what Seyir guessed. The server imports this."""

from dataclasses import replace

from seyir.streamer.takes import TakeAbout


def as_chosen(about: TakeAbout) -> TakeAbout:
    """A take's description without what was only guessed while it was recorded."""
    return replace(
        about,
        makam=None if "makam" in about.guessed else about.makam,
        tonic_hz=None if "tonic" in about.guessed else about.tonic_hz,
        guessed=(),
    )
