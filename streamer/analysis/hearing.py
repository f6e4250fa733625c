"""A recording, a pitch table, samples or a contour, as the blocks that a recognizer hears."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from seyir.dsp.errors import UsageError
from seyir.dsp.frames import Frames, Samples, between, join
from seyir.dsp.pitch import methods
from seyir.streamer.analysis.offline import is_table
from seyir.streamer.files.audiofile import AudioFile
from seyir.streamer.files.tables import read_contour

Source = Path | Frames | Samples

_NO_SAMPLES: Samples = np.empty(0, np.float32)


class HeardBlock(NamedTuple):
    """The sound up to `end_s`, of which a contour has none, and the frames that it made final."""

    end_s: float
    frames: Frames
    samples: Samples = _NO_SAMPLES
    sample_rate: float = 0.0


class Hearing(NamedTuple):
    """The way to hear a source: in blocks of `block_s`, which also end at multiples of `cut_s`."""

    block_s: float
    cut_s: float = math.inf
    until_s: float = math.inf
    method: str = "melody"
    live: bool = False
    channel: int | None = None
    hop_s: float | None = None
    sample_rate: float | None = None

    def blocks(self, source: Source) -> Iterator[HeardBlock]:
        """A recording is heard in constant memory. The last block ends where the source does."""
        if isinstance(source, Frames):
            yield from self._of_contour(source)
        elif not isinstance(source, Path):
            if not self.sample_rate:
                raise UsageError("Samples need their sample_rate.")
            yield from self._of_sound(iter([source]), self.sample_rate)
        elif is_table(source):
            yield from self._of_contour(read_contour(source, hop_s=self.hop_s))
        else:
            with AudioFile(source, channel=self.channel) as audio:
                yield from self._of_sound(audio.blocks(2 * audio.sample_rate), audio.sample_rate)

    def _next_end_s(self, after_s: float) -> float:
        ends_s = (
            (math.floor(after_s / step_s + 1e-6) + 1) * step_s
            for step_s in (self.block_s, self.cut_s)
        )
        return min(self.until_s, *ends_s)

    def _of_contour(self, frames: Frames) -> Iterator[HeardBlock]:
        times_s = frames.time_s
        last_s = 2 * times_s[-1] - times_s[-2:][0] if len(times_s) else 0.0  # a row lasts a hop
        start_s, end_s = -math.inf, 0.0
        while True:
            following_s = times_s[np.searchsorted(times_s, end_s) :][:1]
            if following_s.size and following_s[0] - end_s > 3600:  # such as times of the day
                end_s = float(following_s[0])
            end_s = self._next_end_s(end_s)
            yield HeardBlock(min(end_s, float(last_s)), between(frames, start_s, end_s))
            if end_s >= self.until_s or not len(times_s) or end_s > times_s[-1]:
                return
            start_s = end_s

    def _of_sound(self, parts: Iterator[Samples], rate: float) -> Iterator[HeardBlock]:
        estimator = methods.create(self.method, rate, live=self.live)
        waiting, done, end_s = _NO_SAMPLES, 0, 0.0
        while True:
            end_s = self._next_end_s(end_s)
            size = round(end_s * rate) - done
            while len(waiting) <= size and (part := next(parts, None)) is not None:
                waiting = np.concatenate((waiting, part)) if len(waiting) else part
            samples, waiting = waiting[:size], waiting[size:]
            done += len(samples)
            frames = estimator.push(samples)
            if end_s >= self.until_s or not len(waiting):
                end_s = end_s if len(samples) == size else done / rate
                yield HeardBlock(end_s, join((frames, estimator.flush())), samples, rate)
                return
            yield HeardBlock(end_s, frames, samples, rate)
