"""Compressed audio and the sound of videos, through the FFmpeg that PyAV brings with it."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice
from pathlib import Path
from statistics import median_low
from typing import Any

import av
import numpy as np
from av.container import InputContainer

from seyir.dsp.errors import SeyirError
from seyir.dsp.frames import Samples
from seyir.streamer.files.decoders.signatures import mp3_is_cut, ogg_is_cut

_Decoded = Iterator[tuple[float | None, Samples]]

# Only containers that hold their own sound. A playlist, which would send FFmpeg to other files
# or to the network, is refused before it is parsed.
_OPTIONS = {
    "protocol_whitelist": "file",
    "format_whitelist": "aac,aiff,amr,ape,asf,au,avi,caf,flac,flv,matroska,mov,mp3,mpeg,"
    "mpegts,ogg,w64,wav,wv",
}
# Before 19, PyAV refuses a file whose tags are not UTF-8 unless it is told; 19 cannot be.
_ANY_TAGS: dict[str, Any] = (
    {"metadata_errors": "ignore"} if int(av.__version__.split(".")[0]) < 19 else {}
)
_GAPLESS = ("flac", "ogg")
_PRE_ROLL_S = 1.0  # a codec needs some frames before its output is right
_ANCHOR_FRAMES = 9
_JITTER_S = 0.015  # a smaller step in the time stamps is their rounding
_LONGEST_GAP_S = 30.0  # a larger one is a new clock
_SHORTFALL_S = 0.15
_FULL_SCALE = {"u8": 2.0**7, "s16": 2.0**15, "s32": 2.0**31, "s64": 2.0**63}
_TYPES = {"u8": "u1", "s16": "i2", "s32": "i4", "s64": "i8", "flt": "f4", "dbl": "f8"}


class PackedDecoder:
    """A `Decoder` whose sample 0 is the first one after the delay that the file declares."""

    def __init__(self, path: Path, kind: str | None, *, seems_audio: bool) -> None:
        self._path = path
        self._kind = kind
        self._seems_audio = seems_audio
        self._last_packet: av.Packet[Any] | None = None
        self.damage = ""
        self._container = self._open()
        try:
            self._probe()
        except BaseException:
            self.close()
            raise

    def duration_s(self) -> float:
        if self._declared_s is not None:
            return self._declared_s
        ticks = 0
        with self._open() as container, suppress(av.FFmpegError):
            for packet in container.demux(container.streams[self._index]):
                ticks += packet.duration or 0
        return ticks * self._tick_s

    def chunks(self, start: int) -> Iterator[Samples]:
        rate = self.sample_rate
        position, decoded = self._jump(start) or self._rewind()
        origin = self._origin_s * rate
        for time_s, chunk in decoded:
            gap = 0 if time_s is None else round(time_s * rate - origin) - position
            if abs(gap) > _LONGEST_GAP_S * rate:
                origin += gap
            elif gap > max(_JITTER_S * rate, 0.9 * chunk.shape[1]):  # lost packets keep their time
                chunk = np.pad(chunk, ((0, 0), (gap, 0)))
                if self._container.format.name in _GAPLESS:
                    self.damage = "is damaged"
            if position + chunk.shape[1] > start:
                yield chunk[:, max(start - position, 0) :]
            position += chunk.shape[1]
        if self._cut_short(position / rate):
            self.damage = "is cut short"

    def close(self) -> None:
        self._container.close()

    def _open(self) -> InputContainer:
        try:
            container: InputContainer = av.open(
                f"file:{self._path.absolute()}",
                "r",
                format=self._kind,  # left to itself, FFmpeg believes a misleading extension
                container_options=_OPTIONS,
                **_ANY_TAGS,
            )
        except av.FFmpegError as error:
            raise self._refusal() from error
        return container

    def _refusal(self) -> SeyirError:
        if not self._seems_audio:
            cause = "is not audio. Seyir reads WAV, FLAC, MP3, Ogg, Opus, AIFF, M4A, AAC and video."
        elif self._kind == "mov":
            cause = "is cut short or damaged, and its index is lost. Copy the original again."
        else:
            cause = "is cut short or damaged before its first sound. Copy the original again."
        return SeyirError(f"{self._path}: {cause}")

    def _probe(self) -> None:
        """Decode one frame, since a header may misstate the rate (HE-AAC) or the channels."""
        streams = self._container.streams.audio
        if not streams:
            raise SeyirError(f"{self._path}: has no sound track.")
        readable = [stream for stream in streams if stream.codec_context is not None]
        if not readable:
            raise SeyirError(
                f"{self._path}: its samples have an unusual size or encoding. "
                "Save it as 16, 24 or 32-bit WAV."
            )
        stream = max(readable, key=lambda one: av.stream.Disposition.default in one.disposition)
        self._index = stream.index
        self._tick_s = float(stream.time_base or 0)
        self._declared_s = self._declared_length_s(stream)
        first = next(self._frames(), None)
        self.sample_rate: int = first.sample_rate if first else stream.rate
        self.channels: int = first.layout.nb_channels if first else stream.channels
        self._first_size = first.samples if first else 0
        self._origin_s = (first.pts or 0) * self._tick_s if first else 0.0
        if not (self.sample_rate and self.channels):
            raise self._refusal()

    def _declared_length_s(self, stream: av.AudioStream) -> float | None:
        kind = self._container.format.name
        # A bare stream has a length only in an encoder's header. FFmpeg's is a guess otherwise.
        if kind in ("aac", "amr") or (kind == "mp3" and not stream.start_time):
            return None
        if stream.duration:
            return stream.duration * self._tick_s
        if tag := stream.metadata.get("DURATION"):  # Matroska
            with suppress(ValueError):
                hours, minutes, seconds = map(float, tag.split(":"))
                start_s = (stream.start_time or 0) * self._tick_s
                return 3600 * hours + 60 * minutes + seconds - start_s
        if self._container.duration and len(self._container.streams) == 1:
            return self._container.duration / av.time_base
        return None

    def _rewind(self) -> tuple[int, _Decoded]:
        """Only opening the file again repeats the skipping of the codec's delay."""
        self._container.close()
        self._container = self._open()
        self.damage = ""
        return 0, self._decode()

    def _jump(self, start: int) -> tuple[int, _Decoded] | None:
        """A position a little before `start` and the frames from there, if a seek can be had."""
        time_s = start / self.sample_rate - _PRE_ROLL_S
        if time_s < _PRE_ROLL_S or not self._tick_s:
            return None
        try:
            ticks = round((self._origin_s + time_s) / self._tick_s)
            self._container.seek(ticks, stream=self._container.streams[self._index])
        except (av.FFmpegError, OverflowError):
            return None
        decoded = self._decode()
        opening = list(islice(decoded, _ANCHOR_FRAMES))
        # One stamp cannot be trusted: Vorbis misplaces a frame where its block size changes.
        starts, before = [], 0
        for stamp_s, chunk in opening:
            if stamp_s is not None:
                starts.append(round((stamp_s - self._origin_s) * self.sample_rate) - before)
            before += chunk.shape[1]
        if not starts or median_low(starts) > start:
            return None
        position, size = median_low(starts), opening[-1][1].shape[1]
        # Matroska rounds stamps to milliseconds, but frames of one size start on a known lattice.
        lattice = self._first_size + size * round((position - self._first_size) / size)
        if abs(lattice - position) < 1.5 * self._tick_s * self.sample_rate - 2:
            position = lattice
        return position, chain(opening, decoded)

    def _frames(self) -> Iterator[av.AudioFrame]:
        """Every frame that can be decoded, carrying on past the packets that cannot."""
        stream = self._container.streams[self._index]
        assert isinstance(stream, av.AudioStream)
        if not stream.codec_context.is_open:
            stream.codec_context.thread_count = 1
        try:
            for packet in self._container.demux(stream):
                if packet.size:
                    self._last_packet = packet
                try:
                    yield from stream.decode(packet)
                except av.FFmpegError:
                    self.damage = "is cut short or damaged"
        except (av.FFmpegError, IndexError):  # IndexError: a stream that the header did not list
            self.damage = "is cut short or damaged"

    def _decode(self) -> _Decoded:
        """Each frame's time stamp and samples, at the rate and channel count of the first."""
        converters: dict[tuple[int, str, str], av.AudioResampler] = {}
        for frame in self._frames():
            time_s = None if frame.pts is None else frame.pts * self._tick_s
            if (frame.sample_rate, frame.layout.nb_channels) == (self.sample_rate, self.channels):
                yield time_s, _samples(frame)
                continue
            kind = (frame.sample_rate, frame.layout.name, frame.format.name)  # joined recordings
            if kind not in converters:
                converters[kind] = av.AudioResampler("fltp", f"{self.channels}c", self.sample_rate)
            frame.pts = None
            for converted in converters[kind].resample(frame):
                yield None, _samples(converted)

    def _cut_short(self, end_s: float) -> bool:
        if self._container.format.name == "ogg":
            return ogg_is_cut(self._path)
        if self._container.format.name == "mp3":
            return mp3_is_cut(self._path, bytes(self._last_packet or b""), self.sample_rate)
        return self._declared_s is not None and end_s < self._declared_s - _SHORTFALL_S


def _samples(frame: av.AudioFrame) -> Samples:
    """Floats, channels by samples. Quicker than `to_ndarray`, and it knows 64-bit integers."""
    kind, channels, count = frame.format.name.rstrip("p"), frame.layout.nb_channels, frame.samples
    planes: Sequence[Any] = frame.planes
    if len(planes) > 1:
        raw = np.array([np.frombuffer(plane, _TYPES[kind], count) for plane in planes])
    else:
        raw = np.frombuffer(planes[0], _TYPES[kind], count * channels).reshape(count, channels).T
    samples: Samples = raw.astype(np.float32, order="C")
    if kind in _FULL_SCALE:
        samples /= _FULL_SCALE[kind]
    return samples - np.float32(1) if kind == "u8" else samples
