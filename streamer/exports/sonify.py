"""A contour as a sine, to be heard beside the recording that it came from."""

import wave
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from seyir.dsp.errors import SeyirError
from seyir.dsp.frames import Frames, Samples, between
from seyir.streamer.files.atomic import atomic_write
from seyir.streamer.files.audiofile import AudioFile

_LEVEL = 0.2
_MARGIN_S = 1.0
_ALONE_RATE_HZ = 44100
_WAV_BYTES = 2**32 - 2**10


def write_sonified(path: Path, frames: Frames, original: AudioFile | None) -> None:
    """A 16-bit WAV with the original on the left and the sine on the right, or the sine alone."""
    end_s = float(frames.time_s[-1]) if len(frames.time_s) else 0.0
    rate, channels = (original.sample_rate, 2) if original else (_ALONE_RATE_HZ, 1)
    if 2 * channels * rate * (end_s + _MARGIN_S) > _WAV_BYTES:
        raise SeyirError(f"{path}: would pass the 4 GB that a WAV file can hold. Split the input.")
    blocks = original.blocks() if original else _silence(round(end_s * rate))
    with atomic_write(path, "wb") as file, wave.open(file, "wb") as sound:
        sound.setparams((channels, 2, rate, 0, "NONE", ""))
        for pair in _with_sine(blocks, frames, rate):
            pcm = np.rint(pair[:, -channels:].clip(-1, 1) * 32767).astype(np.int16)
            sound.writeframesraw(pcm.tobytes())


def _silence(count: int) -> Iterator[Samples]:
    for start in range(0, count, _ALONE_RATE_HZ):
        yield np.zeros(min(_ALONE_RATE_HZ, count - start), np.float32)


def _with_sine(blocks: Iterable[Samples], frames: Frames, rate: int) -> Iterator[Samples]:
    """Each block beside its sine, which fades in and out over one hop and never jumps in phase."""
    position, phase = 0, 0.0
    for block in blocks:
        time_s = (position + np.arange(len(block))) / rate
        near = between(frames, time_s[0] - _MARGIN_S, time_s[-1] + _MARGIN_S)
        voiced = near.f0_hz > 0
        pair = np.column_stack((block, np.zeros_like(block)))
        if voiced.any():
            f0_hz = np.interp(time_s, near.time_s[voiced], near.f0_hz[voiced])
            phases = phase + 2 * np.pi * np.cumsum(f0_hz) / rate
            pair[:, 1] = _LEVEL * np.interp(time_s, near.time_s, voiced) * np.sin(phases)
            phase = phases[-1] % (2 * np.pi)
        position += len(block)
        yield pair
