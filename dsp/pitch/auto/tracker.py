"""The stages of `auto`, joined into a stream."""

from collections.abc import Callable
from typing import Protocol

import numpy as np

from seyir.dsp.frames import NO_FRAMES, Frames, Samples, join
from seyir.dsp.pitch.auto.features import HOP, RATE, WINDOW, FeatureExtractor
from seyir.dsp.pitch.auto.network import (
    FORESIGHT,
    STRETCH,
    CandidateOdds,
    LiveNetwork,
    WholeNetwork,
)
from seyir.dsp.pitch.auto.refine import AFTER, BEFORE, Refiner
from seyir.dsp.pitch.auto.viterbi import Line, Viterbi, settle
from seyir.dsp.pitch.estimator import Setup
from seyir.dsp.pitch.framing import MOST_FRAMES, Framer


class LineSelector(Protocol):
    """A stage that picks a line through the candidates of the odds that it was built on."""

    line: Line

    def choose(self, count: int) -> None:
        """Take the first `count` rows of the odds, and fill as many of `line`."""


class NeuralTracker:
    """A tracker that finds candidates, their odds, a line through them, and its exact pitch.

    Each stage owns the buffers that it fills, and is built on those of the stage before it.
    """

    def __init__(
        self, setup: Setup, model: str, selector: Callable[[CandidateOdds, Setup], LineSelector]
    ) -> None:
        self._sample_rate, self._live = setup.sample_rate, setup.live
        kept = 0 if setup.live else STRETCH + FORESIGHT
        self._framer = Framer(
            setup.sample_rate, RATE, hop=HOP, before=BEFORE, after=AFTER, kept=kept
        )
        self._extractor = FeatureExtractor(setup.fmin_hz, setup.fmax_hz, MOST_FRAMES)
        self._network = (LiveNetwork if setup.live else WholeNetwork)(
            model, self._extractor.features
        )
        self._selector = selector(self._network.odds, setup)
        self._refiner = Refiner(setup, self._selector.line, self._network.odds.level_db)
        self.outside = self._refiner.outside
        self._received = self._unrefined = 0

    def push(self, samples: Samples) -> Frames:
        piece = self._framer.longest_push
        if len(samples) > piece:
            return join([self.push(samples[i : i + piece]) for i in range(0, len(samples), piece)])
        # Silence precedes the stream, so a DC offset would open it with a thump that is louder
        # than a quiet note. Any constant may be taken off, since every frame loses its mean.
        if not self._received and len(samples) and abs(samples[0]) <= 1:
            self._framer.resampler.offset[0] = samples[0]
        self._received += len(samples)
        count = self._framer.push(samples)
        return self._advance(count, False) if count else NO_FRAMES

    def flush(self) -> Frames:
        frames = self._advance(self._framer.flush(), True)
        heard = np.searchsorted(frames.time_s, self._received / self._sample_rate)
        return Frames(*(column[:heard] for column in frames))

    def _advance(self, count: int, last: bool) -> Frames:
        self._unrefined += count
        self._extractor.extract(self._framer.latest(count)[BEFORE - WINDOW // 2 :], count)
        parts = [self._trace(weighed) for weighed in self._network.weigh(count, last)]
        return parts[0] if len(parts) == 1 else join(parts)

    def _trace(self, count: int) -> Frames:
        self._selector.choose(count)
        if not self._live:
            settle(*(column[:count] for column in self._selector.line))
        sound, self._unrefined = self._framer.latest(self._unrefined), self._unrefined - count
        return self._refiner.refine(sound, count)


class Auto(NeuralTracker):
    """The default tracker, for one voice or instrument."""

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup, "solo", Viterbi)
