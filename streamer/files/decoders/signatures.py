"""What the first and last bytes of an audio file say: its kind, and whether it is whole."""

import os
import re
import struct
from pathlib import Path

# Each kind goes by the name of its reader in FFmpeg.
_SIGNATURES = {
    "wav": rb"(RIFF|RIFX|RF64)....WAVE",
    "w64": rb"riff\x2e\x91",
    "aiff": rb"FORM....AIF[FC]",
    "caf": rb"caff\0",
    "au": rb"\.snd\0",
    "flac": rb"fLaC",
    "ogg": rb"OggS",
    "mov": rb"....ftyp(?!hei[cx]|mif1|avif|crx )",
    "matroska": rb"\x1a\x45\xdf\xa3",
    "avi": rb"RIFF....AVI ",
    "asf": rb"\x30\x26\xb2\x75",
    "aac": rb"\xff[\xf0\xf1\xf8\xf9]",
    "mp3": rb"\xff[\xe2\xe3\xf2-\xf5\xfa-\xfd][\x10-\xef]",
}
_LAYER_3_KBPS = (
    (0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160, 0),  # MPEG-2 and 2.5
    (0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 0),  # MPEG-1
)


def has_audio_signature(head: bytes) -> bool:
    """Whether a file that starts with `head` is of a kind that holds sound."""
    return _kind(head) is not None or _tag_bytes(head) > 0


def kind_of(path: Path) -> str | None:
    """The kind of audio file, or None where its first bytes do not settle that."""
    return _kind(_after_tag(path)[0])


def ogg_is_cut(path: Path) -> bool:
    """Ogg declares no length, but flags the page that ends a stream (RFC 3533)."""
    with path.open("rb") as file:
        file.seek(max(file.seek(0, os.SEEK_END) - 2**17, 0))
        tail = file.read()
    page = tail[tail.rfind(b"OggS\0") :]
    if len(page) < 27 or not page[5] & 4:
        return True
    return len(page) < 27 + page[26] + sum(page[27 : 27 + page[26]])


def mp3_is_cut(path: Path, last_frame: bytes, sample_rate: int) -> bool:
    """Whether the file is smaller than its Xing header says, or its last frame than its own."""
    start, size = _after_tag(path)
    xing = re.search(rb"(?:Xing|Info)\0\0\0[\3\7\x0b\x0f]....(....)", start, re.S)
    if xing and struct.unpack(">I", xing[1])[0] > 1.01 * size:
        return True
    if len(last_frame) < 3 or last_frame[0] != 0xFF or last_frame[1] & 0xE6 != 0xE2:
        return False
    mpeg_1 = last_frame[1] >> 3 & 1
    kbps = _LAYER_3_KBPS[mpeg_1][last_frame[2] >> 4]
    return len(last_frame) < 72_000 * (1 + mpeg_1) * kbps // sample_rate


def _kind(head: bytes) -> str | None:
    return next((kind for kind, form in _SIGNATURES.items() if re.match(form, head, re.S)), None)


def _tag_bytes(head: bytes) -> int:
    """The size of a leading ID3v2 tag, which states it in four bytes of seven bits."""
    if not re.match(rb"ID3[\2-\4]", head):
        return 0
    return 10 + sum(byte << 7 * place for place, byte in enumerate(head[9:5:-1]))


def _after_tag(path: Path) -> tuple[bytes, int]:
    """The first bytes past any tag, and the size of the file from there."""
    with path.open("rb") as file:
        start = file.seek(_tag_bytes(file.read(10)))
        return file.read(64), file.seek(0, os.SEEK_END) - start
