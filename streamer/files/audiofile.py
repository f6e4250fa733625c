"""Any audio or video file as a stream of mono samples."""

import warnings
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Self

import numpy as np

from seyir.dsp.errors import InputWarning, SeyirError
from seyir.dsp.frames import Samples
from seyir.streamer.files.decoders import open_decoder
from seyir.streamer.sources.downmix import Downmix

MIN_RATE_HZ = 8000
MAX_RATE_HZ = 192000

_MIX_S = 0.25
_LARGEST_SAMPLE = 1e10  # floats may be scaled like 32-bit integers; past that they are garbage
_NOTHING: Samples = np.empty(0, np.float32)


class AudioFile:
    """A file's sound, read from disk as it goes, in constant memory, by one thread at a time.

    `channel` counts from 1; without it the channels are mixed. The samples are finite, and do not
    depend on the sizes in which they are read. A damaged file gives what it has, with an
    `InputWarning`; a file that gives nothing raises `SeyirError`.
    """

    def __init__(self, path: Path | str, *, channel: int | None = None) -> None:
        self.path = Path(path)
        self._channel = channel
        self._decoder = open_decoder(self.path)
        self.sample_rate = self._decoder.sample_rate
        self.channels = self._decoder.channels
        self._warned: set[str] = set()
        self._held = _NOTHING
        self._stream: Iterator[Samples] = self._mono(0)
        if problem := self._problem():
            self.close()
            raise SeyirError(f"{path}: {problem}")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @cached_property
    def duration_s(self) -> float:
        """The length by the file's own account. A damaged file may end sooner."""
        return self._decoder.duration_s()

    def read(self, count: int) -> Samples:
        """The next `count` samples; fewer at the end of the file, and none after it."""
        parts, held = [self._held], len(self._held)
        while held < count and (block := next(self._stream, None)) is not None:
            parts.append(block)
            held += len(block)
        samples = np.concatenate(parts) if len(parts) > 1 else self._held
        self._held = samples[count:]
        return samples[:count]

    def blocks(self, size: int = 65536) -> Iterator[Samples]:
        """The rest of the file."""
        while len(block := self.read(size)):
            yield block

    def seek(self, time_s: float) -> None:
        """Make the sample at `time_s` the next to be read."""
        self._held = _NOTHING
        self._stream = self._mono(max(round(time_s * self.sample_rate), 0))

    def close(self) -> None:
        self._held, self._stream = _NOTHING, iter(())
        self._decoder.close()

    def _problem(self) -> str:
        if not MIN_RATE_HZ <= self.sample_rate <= MAX_RATE_HZ:
            return (
                f"its sample rate is {self.sample_rate:,} Hz. "
                f"Resample it to between {MIN_RATE_HZ // 1000} and {MAX_RATE_HZ // 1000} kHz."
            )
        if self._channel is not None and not 1 <= self._channel <= self.channels:
            has = "only channel 1" if self.channels == 1 else f"channels 1 to {self.channels}"
            return f"there is no channel {self._channel}. It has {has}."
        return ""

    def _mono(self, position: int) -> Iterator[Samples]:
        downmix = Downmix(self.channels, self.sample_rate)
        for block in _regroup(self._decoder.chunks(position), round(_MIX_S * self.sample_rate)):
            if self._channel:
                block = block[self._channel - 1 : self._channel]
            if not -_LARGEST_SAMPLE < block.min() <= block.max() < _LARGEST_SAMPLE:
                self._warn("has samples that are not numbers. They are read as silence.")
                block = np.where(np.abs(block) < _LARGEST_SAMPLE, block, np.float32(0))
            position += block.shape[1]
            yield downmix.mix(block.T)
        if self._decoder.damage:
            self._warn(f"{self._decoder.damage}. Read {position / self.sample_rate:.1f} s of it.")

    def _warn(self, problem: str) -> None:
        if problem not in self._warned:
            self._warned.add(problem)
            warnings.warn(f"{self.path}: {problem}", InputWarning, stacklevel=2)


def _regroup(chunks: Iterator[Samples], size: int) -> Iterator[Samples]:
    """The same samples in blocks of `size`, with a shorter one last."""
    parts, held = [], 0
    for chunk in chunks:
        parts.append(chunk)
        held += chunk.shape[1]
        if held >= size:
            joined = np.ascontiguousarray(np.concatenate(parts, axis=1))
            whole = held - held % size
            yield from (joined[:, start : start + size] for start in range(0, whole, size))
            parts, held = [joined[:, whole:]], held - whole
    if held:
        yield np.ascontiguousarray(np.concatenate(parts, axis=1))
