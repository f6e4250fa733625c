"""Samples to frames on the engine's clock."""

import numpy as np

from seyir.dsp.frames import Frames, Samples, join
from seyir.dsp.pitch import methods
from seyir.dsp.practice.drone import DroneCanceller
from seyir.streamer.live.meters import LevelMeter
from seyir.streamer.live.state import Settings

_GAP_HOP_S = 0.005


def warm_up(settings: Settings, sample_rate: float = 44_100) -> None:
    """Compile or load the tracker's kernels, by running it on a short tone."""
    tracking = TrackingRun(settings, sample_rate, start_s=0.0)
    phase = 2 * np.pi * 220 * np.arange(round(0.3 * sample_rate)) / sample_rate
    tone = (0.3 * np.sin(phase) + 0.1 * np.sin(2 * phase)).astype(np.float32)
    if settings.drone_hz:
        DroneCanceller(sample_rate, settings.drone_hz).process(tone)
    LevelMeter().push(tone, sample_rate)
    tracking.push(tone)
    tracking.flush()


class TrackingRun:
    """An unbroken run of samples, whose first is at `start_s`."""

    def __init__(self, settings: Settings, sample_rate: float, *, start_s: float) -> None:
        self._estimator = methods.create(
            settings.method, sample_rate, fmin_hz=settings.fmin_hz, fmax_hz=settings.fmax_hz
        )
        self._sample_rate, self._start_s = sample_rate, start_s
        self._count = 0
        self.outside_hz = 0.0  # the pitch of a tone that lies outside the range

    @property
    def clock_s(self) -> float:
        """The instant of the next sample. Counted in whole samples, so that it cannot drift."""
        return self._start_s + self._count / self._sample_rate

    def push(self, samples: Samples) -> Frames:
        self._count += len(samples)
        frames = self._estimator.push(samples)
        self.outside_hz = self._estimator.outside.pitch_hz
        return self._on_clock(frames)

    def flush(self, *, skipping: int = 0) -> Frames:
        """End the run, with unvoiced frames for `skipping` further samples that go unheard."""
        last = self._on_clock(self._estimator.flush())
        kept = last.time_s < self.clock_s
        gap_s = self.clock_s + np.arange(0, skipping / self._sample_rate - 1e-6, _GAP_HOP_S)
        self._count += skipping
        gap = Frames(gap_s, np.zeros_like(gap_s), np.zeros_like(gap_s))
        return join((Frames(*(column[kept] for column in last)), gap))

    def _on_clock(self, frames: Frames) -> Frames:
        return Frames(frames.time_s + self._start_s, frames.f0_hz, frames.confidence)
