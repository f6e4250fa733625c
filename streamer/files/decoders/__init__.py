"""Audio files as runs of samples. A file's content chooses its decoder, whatever its name."""

from collections.abc import Iterator
from pathlib import Path
from typing import Protocol

from seyir.dsp.errors import SeyirError
from seyir.dsp.frames import Samples
from seyir.streamer.files.decoders.signatures import has_audio_signature, kind_of
from seyir.streamer.files.probe import read_head

_PLAIN = ("wav", "w64", "aiff", "caf", "au")


class Decoder(Protocol):
    """A reader of one kind of audio file.

    `damage` says what was wrong with the file, once `chunks` has come upon it.
    """

    sample_rate: int
    channels: int
    damage: str

    def duration_s(self) -> float:
        """The length that the file declares or, where it declares none, the measured one."""

    def chunks(self, start: int) -> Iterator[Samples]:
        """Arrays of channels by samples, from sample `start` to the end. One run at a time."""

    def close(self) -> None:
        """Release the file."""


def open_decoder(path: Path) -> Decoder:
    """libsndfile for the uncompressed kinds, whose dialects it knows best; FFmpeg for the rest."""
    head = read_head(path)
    if head.startswith(b"ooBinaryFile"):
        raise SeyirError(f"{path}: is in Praat's binary form. Choose Save as text file there.")
    kind = kind_of(path)
    if kind in _PLAIN:
        from seyir.streamer.files.decoders.plain import open_plain

        if decoder := open_plain(path):
            return decoder
    from seyir.streamer.files.decoders.packed import PackedDecoder

    return PackedDecoder(path, kind, seems_audio=has_audio_signature(head))
