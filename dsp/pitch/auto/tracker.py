"""The stages of `auto`, joined into a stream."""

import math
from typing import Protocol

import numpy as np

from dsp.frames import NO_FRAMES, Floats, Frames, Samples, join
from dsp.jit import kernel
from dsp.pitch.auto.evidence import HOP, RATE, WINDOW, Listener, band_pass
from dsp.pitch.auto.network import Network, Verdict
from dsp.pitch.auto.path import Line, Path
from dsp.pitch.auto.refine import LONGEST, P, refine
from dsp.pitch.estimator import Setup
from dsp.pitch.framing import Framer, Run

_HALF = WINDOW // 2
_BEFORE = LONGEST
_STEP = HOP // 2
# Frames heard at a time, so that a long block's evidence stays in the processor's cache.
_BATCH = 64
_GLIDE_OCTAVES = 1.5 / 12


class Chooser(Protocol):
    def choose(self, verdict: Verdict) -> Line:
        """Pick a line through the next frames."""


class Pipeline:
    """Candidates, their odds, a line through them every 10 ms, and its exact pitch every 5 ms."""

    def __init__(self, setup: Setup, model: str, chooser: Chooser) -> None:
        self._setup, self._chooser = setup, chooser
        self._framer = Framer(setup.sample_rate, RATE, hop=HOP, before=_BEFORE, after=_HALF)
        self._listener = Listener(setup.fmin_hz, setup.fmax_hz)
        self._network = Network(model, live=setup.live)
        self._filter = np.zeros(3)
        self._band = np.zeros(0, np.float32)
        self._sound = [np.zeros(0, np.float32)]
        self._last = np.zeros(2, np.float32)
        self._received = self._sent = 0

    def push(self, samples: Samples) -> Frames:
        self._received += len(samples)
        run = self._framer.push(samples)
        return self._advance(run, last=False) if len(run.time_s) else NO_FRAMES

    def flush(self) -> Frames:
        return self._advance(self._framer.flush(), last=True)

    def _advance(self, run: Run, *, last: bool) -> Frames:
        count = len(run.time_s)
        signal = run.samples[: (count - 1) * HOP + _BEFORE + _HALF]
        fresh = signal[len(self._band) :]
        band = np.concatenate((self._band, band_pass(fresh, self._filter)))
        self._band = band[count * HOP :].copy()
        self._sound.append(fresh)
        parts = []
        for first in range(0, max(count, 1), _BATCH):
            start, size = first * HOP + _BEFORE - _HALF, min(_BATCH, count - first)
            evidence = self._listener.hear(signal[start:], band[start:], size)
            verdicts = self._network.judge(evidence, last=last and first + size == count)
            parts += [self._trace(self._chooser.choose(verdict)) for verdict in verdicts]
        frames = parts[0] if len(parts) == 1 else join(parts)
        if last:
            heard = frames.time_s < self._received / self._setup.sample_rate
            return Frames(*(column[heard] for column in frames))
        return frames

    def _trace(self, line: Line) -> Frames:
        sound = np.concatenate(self._sound) if len(self._sound) > 1 else self._sound[0]
        self._sound = [sound[len(line.pitch) * HOP :]]
        setup = self._setup
        f0_hz, confidence = _trace(sound, *line, self._last, setup.live, P)
        first, self._sent = self._sent, self._sent + len(f0_hz)
        return Frames(np.arange(first, self._sent) * (_STEP / RATE), f0_hz, confidence)


class Auto(Pipeline):
    """The default tracker, for one voice or instrument."""

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup, "solo", Path(live=setup.live))


@kernel
def _trace(
    sound: Samples, pitch: Samples, odds: Samples, last: Samples, live: bool, P
) -> tuple[Floats, Floats]:
    """Two frames for each of the line's: at its instant, and halfway to the next."""
    f0_hz, confidence = np.zeros(2 * len(pitch)), np.zeros(2 * len(pitch))
    work = np.empty((6, LONGEST + 32), np.float32)
    for t in range(len(pitch)):
        known = not live and t + 1 < len(pitch)
        came = pitch[t] - last[0]
        came = came if abs(came) < _GLIDE_OCTAVES and last[1] > 0 else 0
        goes = pitch[t + 1] - pitch[t] if known else came
        leaps = abs(goes) >= _GLIDE_OCTAVES
        goes = 0 if leaps else goes
        ahead = odds[t + 1] if known else odds[t] + 0.5 * (odds[t] - last[1])
        for half in range(2):
            sounding = (odds[t] + ahead) / 2 if half else odds[t]
            guess = pitch[t] + half * goes / 2
            if half and leaps and ahead > odds[t]:
                guess = pitch[t + 1]
            confidence[2 * t + half] = 1 / (1 + math.exp(-sounding))
            if sounding > 0 and guess > 0:
                glide = math.log(2) * (goes if half else (came + goes) / 2) / HOP
                centre, reach = _BEFORE + t * HOP + half * _STEP, _HALF - half * _STEP
                f0_hz[2 * t + half] = refine(sound, centre, reach, 2.0**guess, glide, work, P)
        last[0], last[1] = pitch[t], odds[t]
    return f0_hz, confidence
