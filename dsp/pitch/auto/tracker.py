"""The stages of `auto`, joined into a stream."""

from collections.abc import Callable
from functools import partial
from typing import Protocol

import numpy as np

from seyir.dsp.frames import Floats, Frames, Samples
from seyir.dsp.pitch.auto.features import HOP, RATE, WINDOW, FeatureExtractor
from seyir.dsp.pitch.auto.network import (
    FORESIGHT,
    STRETCH,
    CandidateOdds,
    LiveNetwork,
    WholeNetwork,
)
from seyir.dsp.pitch.auto.refine import AFTER, BEFORE, STEP_S, Refiner
from seyir.dsp.pitch.auto.viterbi import Line, Viterbi, settle
from seyir.dsp.pitch.chain import Chain, Step
from seyir.dsp.pitch.estimator import Setup
from seyir.dsp.pitch.framing import MOST_FRAMES, Framer
from seyir.dsp.pitch.stages import Stage


class LineSelector(Protocol):
    """A `stage` that picks a `line` through the candidates of the odds that it was built on."""

    line: Line
    stage: Stage


class NeuralTracker:
    """A tracker that finds candidates, their odds, a line through them, and its exact pitch.

    Each stage owns the buffers that it fills, and is built on those of the stage before it.
    """

    def __init__(
        self, setup: Setup, model: str, selector: Callable[[CandidateOdds, Setup], LineSelector]
    ) -> None:
        self._sample_rate = setup.sample_rate
        kept = 0 if setup.live else STRETCH + FORESIGHT
        self._framer = framer = Framer(
            setup.sample_rate, RATE, hop=HOP, before=BEFORE, after=AFTER, kept=kept, from_zero=True
        )
        lead = BEFORE - WINDOW // 2
        extractor = FeatureExtractor(setup.fmin_hz, setup.fmax_hz, MOST_FRAMES, lead=lead)
        self._network = (LiveNetwork if setup.live else WholeNetwork)(model, extractor.features)
        self._selector = selector(self._network.odds, setup)
        self._refiner = Refiner(setup, self._selector.line, self._network.odds.level_db)
        self.outside = self._refiner.outside
        self._unrefined, self._ended = 0, False
        steps: list[Step]
        if isinstance(self._network, LiveNetwork):
            found = self._refiner.found
            steps = [*self._network.stages, self._selector.stage, self._refiner.stage]
        else:
            found = np.zeros((2, 2 * (kept + MOST_FRAMES)))
            steps = [partial(self._trace_stretches, self._network, found)]
        self._chain = Chain(framer, [extractor.stage, *steps], found, STEP_S)
        self.push = self._chain.push

    def flush(self) -> Frames:
        end_s, self._ended = self._framer.received / self._sample_rate, True
        frames = self._chain.flush()
        return Frames(*(column[: np.searchsorted(frames.time_s, end_s)] for column in frames))

    def _trace_stretches(self, network: WholeNetwork, found: Floats, _: Samples, count: int) -> int:
        """Write the frames of the stretches whose future is now known, and count them."""
        self._unrefined += count
        written = 0
        for weighed in network.weigh(count, self._ended):
            sound = self._framer.latest(self._unrefined)
            self._unrefined -= weighed
            self._selector.stage(sound, weighed)
            settle(*(column[:weighed] for column in self._selector.line))
            made = self._refiner.stage(sound, weighed)
            found[:, written : written + made] = self._refiner.found[:, :made]
            written += made
        return written


class Auto(NeuralTracker):
    """The default tracker, for one voice or instrument."""

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup, "solo", Viterbi)
