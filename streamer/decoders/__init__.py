"""Audio files as runs of samples. A file's content chooses its decoder, whatever its name."""

from collections.abc import Iterator
from pathlib import Path
from typing import Protocol

from dsp.frames import Samples
from streamer.inputs import read_head

_PLAIN = (b"RIFF", b"RIFX", b"RF64", b"riff", b"FORM", b"caff", b".snd")
_PACKED = (b"fLaC", b"OggS", b"ID3", b"\x1a\x45\xdf\xa3", b"\x30\x26\xb2\x75", b"#!AMR")
_SOUNDLESS = (b"WEBP", b"sfbk", b"RMID", b"heic", b"heix", b"mif1", b"avif")


class Decoder(Protocol):
    """`damage` says what was wrong with the file, once `chunks` has come upon it."""

    sample_rate: int
    channels: int
    damage: str

    def duration_s(self) -> float:
        """The length that the file declares or, where it declares none, the measured one."""

    def chunks(self, start: int) -> Iterator[Samples]:
        """Arrays of channels by samples, from sample `start` to the end. One run at a time."""

    def close(self) -> None:
        """Release the file."""


def has_audio_signature(head: bytes) -> bool:
    """Whether a file that starts with `head` is of a kind that holds sound."""
    if head[8:12] in _SOUNDLESS:
        return False
    mpeg = len(head) > 2 and head[0] == 0xFF and 0xE2 <= head[1] <= 0xFD
    return mpeg or head.startswith(_PLAIN + _PACKED) or head[4:8] == b"ftyp"


def open_decoder(path: Path) -> Decoder:
    """libsndfile for the uncompressed kinds, whose dialects it knows best; FFmpeg for the rest."""
    head = read_head(path)
    if head.startswith(_PLAIN):
        from streamer.decoders.plain import open_plain

        if decoder := open_plain(path):
            return decoder
    from streamer.decoders.packed import PackedDecoder

    return PackedDecoder(path, head)
