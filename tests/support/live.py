"""Synthetic sound for the live engine, and a source that the test feeds by hand."""

import numpy as np
import soundfile

from seyir.streamer.live.state import SourceStatus
from seyir.streamer.sources.source import SampleFeed
from tests.support.waiting import wait_for

RATE = 16_000


def note(hz, seconds, rate=RATE):
    phase = 2 * np.pi * hz * np.arange(round(seconds * rate)) / rate
    return sum(0.3 / k * np.sin(k * phase) for k in (1, 2, 3)).astype(np.float32)


def hum(hz, seconds, rate=RATE):
    """A machine's tone at about -53 dB, over a fainter hiss."""
    tone = note(hz, seconds, rate) / 100
    return tone + np.random.default_rng(0).normal(0, 3e-4, len(tone)).astype(np.float32)


def rest(seconds, rate=RATE):
    return np.zeros(round(seconds * rate), np.float32)


def saved(path, *parts, rate=RATE):
    soundfile.write(path, np.concatenate(parts), rate)
    return path


def sounds(now, hz):
    return abs(now.f0_hz - hz) < 0.005 * hz


class HandSource:
    def __init__(self, engine, rate=RATE):
        self.feed = SampleFeed(rate)
        self.status = SourceStatus(kind="microphone", state="running", sample_rate=rate)
        self._engine = engine
        engine.use(self)
        self._epoch = engine.now().epoch

    def play(self, *parts):
        """Feed the engine as fast as it can go without dropping any."""
        samples = np.concatenate(parts)
        for start in range(0, len(samples), self.feed.sample_rate):
            self.feed.write(samples[start : start + self.feed.sample_rate])
            self.settle()

    def settle(self):
        def caught_up():
            self._engine.pause(False)  # any control renews the snapshot
            return self._engine.now().lag_s == 0

        self._engine.pause(False)
        wait_for(lambda: self._engine.now().epoch > self._epoch and caught_up())

    def pause(self, paused):
        pass

    def close(self):
        pass
