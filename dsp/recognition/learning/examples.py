"""Training examples: what the network would see at many moments of a varied performance."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seyir.dsp.frames import Frames, between
from seyir.dsp.recognition.features import Spectra, describe, turn
from seyir.dsp.recognition.memory import PitchStatistics, StatisticsUpdate
from seyir.dsp.recognition.notes import NoteSegmenter
from seyir.dsp.recognition.ticks import to_commas

_SHORTEST_S = 6.0
_MOMENTS = 5
_FALSE_ENDINGS = 0.08  # a file may be a clip, which stops anywhere


class LabelledContour(NamedTuple):
    """A performance with its labels: the compositions in it, and its tonic in any octave."""

    frames: Frames
    makam: str
    tonic_hz: float
    works: tuple[str, ...] = ()


class Examples(NamedTuple):
    """A set of spectra turned to their tonics, with each one's performance and if it is whole."""

    spectra: Spectra
    source: NDArray[np.intp]
    whole: NDArray[np.bool_]


def remember(frames: Frames, moments: Iterable[tuple[float, bool]]) -> Iterator[PitchStatistics]:
    """The memory at each of the ascending moments: a time, and whether the piece has ended."""
    segmenter, memory, start_s = NoteSegmenter(), PitchStatistics(), -np.inf
    for time_s, ended in moments:
        memory.add(StatisticsUpdate(segmenter.push(between(frames, start_s, time_s))))
        start_s = time_s
        yield memory.including(segmenter.unfinished(ended=ended))


def make_examples(
    performances: Sequence[LabelledContour], *, passes: int, rng: np.random.Generator
) -> Examples:
    """The first pass hears each performance as it is; the others vary it."""
    rows = []
    for source, performance in enumerate(performances):
        to_tonic = turn(to_commas(performance.tonic_hz))[:, None]
        for variant in range(passes):
            frames = performance.frames
            if variant:
                frames = _vary(frames, rng, excerpt=variant % 2 == 0)
            start_s, end_s = frames.time_s[[0, -1]]
            span = np.log([_SHORTEST_S, max(end_s - start_s, _SHORTEST_S)])
            times_s = start_s + np.sort(
                np.exp(span[0] + np.ptp(span) * rng.random(_MOMENTS) ** 0.7)
            )
            moments = [(time_s, rng.random() < _FALSE_ENDINGS) for time_s in times_s]
            moments.append((np.inf, True))
            for (time_s, ended), memory in zip(moments, remember(frames, moments), strict=True):
                if memory.heard_s > 1:
                    whole = time_s == np.inf and not variant
                    spectra = describe(memory, ended=ended) * to_tonic
                    rows.append((spectra, source, whole))
    return Examples(*map(np.array, zip(*rows, strict=True)))


def _vary(frames: Frames, rng: np.random.Generator, *, excerpt: bool) -> Frames:
    """Another tempo, a drifting pitch, passages left out, breaths, and perhaps a late start."""
    first = int(rng.uniform(0.05, 0.7) * len(frames.time_s)) if excerpt else 0
    time_s, f0_hz = frames.time_s[first:] - frames.time_s[first], frames.f0_hz[first:]
    passage = (time_s / 3).astype(np.intp)
    count = passage[-1] + 1
    skipped = rng.random(count) < rng.uniform(0, 0.35)
    skipped[-2:] = False
    breaths_s = (rng.random(count) < 0.3) * rng.uniform(0, 1) * rng.random(count)
    drift = np.interp(time_s, (0, time_s[-1] + 1), rng.normal(0, 0.004, 2))
    f0_hz = f0_hz * 2**drift * (time_s % 3 >= breaths_s[passage])
    time_s = (time_s - 3 * np.cumsum(skipped)[passage]) * np.exp(rng.normal(0, 0.2))
    kept = ~skipped[passage]
    return Frames(time_s[kept], f0_hz[kept], frames.confidence[first:][kept])
