"""WAV, AIFF and their kin, through libsndfile."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

import soundfile

from seyir.dsp.frames import Samples

_CHUNK_SAMPLES = 16384
_SOUND_CHUNK = re.compile(r"^\s*(?:data|SSND|Data Size|riff)\s*: (\d+) \(should be (\d+)\)", re.M)
_RF64 = re.compile(r"^Length : (\d+)$.*?^ +Riff size : (\d+)", re.M | re.S)
# What a program writes for the size when it streams, and cannot go back to fill it in.
_UNKNOWN_SIZES = (range(0x7EFF0000, 0x80000100), range(0xFFFF0000, 0x100000000))


class PlainDecoder:
    """A `Decoder` over an open libsndfile handle."""

    def __init__(self, sound: soundfile.SoundFile) -> None:
        self._sound = sound
        self.sample_rate: int = sound.samplerate
        self.channels: int = sound.channels
        self.damage = "is cut short" if self._cut_short() else ""

    def duration_s(self) -> float:
        return float(self._sound.frames / self.sample_rate)

    def chunks(self, start: int) -> Iterator[Samples]:
        if start >= self._sound.frames:
            return
        try:
            self._sound.seek(start)
            while len(chunk := self._sound.read(_CHUNK_SAMPLES, "float32", always_2d=True)):
                yield chunk.T
        except soundfile.LibsndfileError:
            self.damage = "is damaged"

    def close(self) -> None:
        self._sound.close()

    def _cut_short(self) -> bool:
        """libsndfile trims the declared size to what is there, and says so only in its log."""
        log = self._sound.extra_info
        sizes = _SOUND_CHUNK.findall(log) + [pair[::-1] for pair in _RF64.findall(log)]
        return any(
            int(declared) > int(present) + 1
            and not any(int(declared) in unknown for unknown in _UNKNOWN_SIZES)
            for declared, present in sizes
        )


def open_plain(path: Path) -> PlainDecoder | None:
    """A decoder, or None for a file that FFmpeg reads better."""
    try:
        sound = soundfile.SoundFile(str(path) if os.name == "nt" else os.fsencode(path))
    except (soundfile.LibsndfileError, TypeError):  # TypeError: the name ends in .raw
        return None
    # A recorder that died leaves a size of zero before its samples. libsndfile's MP3 decoder
    # writes to standard error.
    unfinished = sound.frames == 0 and path.stat().st_size > 4096
    if unfinished or sound.subtype.startswith("MPEG") or not sound.seekable():
        sound.close()
        return None
    return PlainDecoder(sound)
