"""The stages of `auto`, joined into a stream."""

from typing import Protocol

import numpy as np

from seyir.dsp.frames import NO_FRAMES, Frames, Samples, join
from seyir.dsp.pitch.auto.features import HOP, RATE, WINDOW, FeatureExtractor, band_pass
from seyir.dsp.pitch.auto.network import CandidateOdds, Network
from seyir.dsp.pitch.auto.refine import AFTER, BEFORE, STEP, refine
from seyir.dsp.pitch.auto.viterbi import Line, Viterbi, settle
from seyir.dsp.pitch.estimator import Setup
from seyir.dsp.pitch.framing import Framer, Run
from seyir.dsp.pitch.outside import RangeWatch

# Frames heard at a time, so that a long block's evidence stays in the processor's cache.
_BATCH = 64


class LineSelector(Protocol):
    def choose(self, verdict: CandidateOdds) -> Line:
        """Pick a line through the next frames."""


class NeuralTracker:
    """Candidates, their odds, a line through them every 10 ms, and its exact pitch every 5 ms."""

    def __init__(self, setup: Setup, model: str, chooser: LineSelector) -> None:
        self._sample_rate, self._chooser = setup.sample_rate, chooser
        self.outside = RangeWatch(setup.fmin_hz, setup.fmax_hz, STEP / RATE)
        self._framer = Framer(setup.sample_rate, RATE, hop=HOP, before=BEFORE, after=AFTER)
        self._listener = FeatureExtractor(setup.fmin_hz, setup.fmax_hz)
        self._network = Network(model, live=setup.live)
        self._live = setup.live
        self._filter = np.zeros(3)
        self._band = np.zeros(0, np.float32)
        self._sound = [np.zeros(0, np.float32)]
        self._last = np.zeros(4)
        self._offset = np.float32(0)
        self._received = self._sent = 0

    def push(self, samples: Samples) -> Frames:
        # Silence precedes the stream, so a DC offset would open it with a thump that is louder
        # than a quiet note. Any constant may be taken off, since every frame loses its mean.
        if not self._received and len(samples) and abs(samples[0]) <= 1:
            self._offset = samples[0]
        self._received += len(samples)
        run = self._framer.push(samples - self._offset)
        return self._advance(run, last=False) if len(run.time_s) else NO_FRAMES

    def flush(self) -> Frames:
        return self._advance(self._framer.flush(), last=True)

    def _advance(self, run: Run, *, last: bool) -> Frames:
        count = len(run.time_s)
        signal = run.samples[: (count - 1) * HOP + BEFORE + AFTER]
        fresh = signal[len(self._band) :]
        band = np.concatenate((self._band, band_pass(fresh, self._filter)))
        self._band = band[count * HOP :].copy()
        self._sound.append(fresh)
        parts = []
        for first in range(0, max(count, 1), _BATCH):
            start, size = first * HOP + BEFORE - WINDOW // 2, min(_BATCH, count - first)
            evidence = self._listener.hear(signal[start:], band[start:], size)
            verdicts = self._network.judge(evidence, last=last and first + size == count)
            parts += [self._trace(verdict) for verdict in verdicts]
        frames = parts[0] if len(parts) == 1 else join(parts)
        if last:
            heard = frames.time_s < self._received / self._sample_rate
            return Frames(*(column[heard] for column in frames))
        return frames

    def _trace(self, verdict: CandidateOdds) -> Frames:
        line = self._chooser.choose(verdict)
        if not self._live:
            line = Line(*settle(*line))
        sound = np.concatenate(self._sound) if len(self._sound) > 1 else self._sound[0]
        self._sound = [sound[len(line.pitch) * HOP :]]
        f0_hz, confidence = refine(sound, *line, self.outside.state, self._live, self._last)
        first, self._sent = self._sent, self._sent + len(f0_hz)
        return Frames(
            np.arange(first, self._sent, dtype=np.float64) * (STEP / RATE), f0_hz, confidence
        )


class Auto(NeuralTracker):
    """The default tracker, for one voice or instrument."""

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup, "solo", Viterbi(live=setup.live))
