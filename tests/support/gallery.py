"""A simulated gallery, whose microphone hears the demo through a synthetic room."""

from typing import NamedTuple

import numpy as np
import soundfile
from scipy import signal

from seyir.streamer.live.hum import HumFilter
from seyir.streamer.live.state import Settings, SourceStatus
from seyir.streamer.live.visitor_detector import VisitorDetector
from seyir.streamer.sources.source import SampleFeed

RATE = 16_000
BLOCK = 400
DEMO_RMS = 0.03  # at the microphone


class Outcome(NamedTuple):
    """When a visitor was noticed, if at all, and how often the demo was paused."""

    noticed_s: float | None
    pauses: int


class _Stand:
    """A source that the simulation feeds."""

    def __init__(self):
        self.feed, self.status = SampleFeed(RATE), SourceStatus(audible=True)
        self.paused, self.pauses = False, 0

    def pause(self, paused):
        self.paused = paused
        self.pauses += paused


def read(path):
    samples, rate = soundfile.read(path, always_2d=True)
    return signal.resample_poly(samples.mean(axis=1), RATE, rate)


def at_level(samples, over_demo_db):
    return samples * DEMO_RMS * 10 ** (over_demo_db / 20) / samples.std()


def response(rng, reverberation_s, delay_s):
    """A small loudspeaker, then a direct sound and a reverberation of the same power."""
    time_s = np.arange(round(reverberation_s * RATE)) / RATE
    room = rng.normal(size=len(time_s)) * 10 ** (-3 * time_s / reverberation_s)
    room /= np.linalg.norm(room)
    room[0] += 1
    delayed = np.concatenate((np.zeros(round(delay_s * RATE)), room))
    return signal.lfilter(*signal.butter(2, 180, "high", fs=RATE), delayed)


def visit(demo, visitor, *, arrives_s, rng, reverberation_s=1.0, delay_s=0.08):
    """Play `demo` until `visitor`, who begins at `arrives_s`, is noticed or ends."""
    room = response(rng, reverberation_s, delay_s)
    room *= DEMO_RMS / signal.fftconvolve(demo, room).std()
    air = np.concatenate((np.zeros(round(arrives_s * RATE)), visitor, np.zeros(len(room) + BLOCK)))
    air += rng.normal(0, DEMO_RMS / 50, len(air))
    speakers, microphone = _Stand(), _Stand()
    microphone.feed.write(rng.normal(0, DEMO_RMS / 50, RATE))
    detector = VisitorDetector(microphone, HumFilter(), Settings())
    for start in range(0, len(air) - len(room) - BLOCK, BLOCK):
        if not speakers.paused:
            block = demo.take(speakers.feed.written + np.arange(BLOCK), mode="wrap")
            speakers.feed.write(block)
            air[start : start + BLOCK + len(room) - 1] += signal.oaconvolve(block, room)
        microphone.feed.write(air[start : start + BLOCK])
        if detector.hears_visitor(speakers):
            return Outcome((start + BLOCK) / RATE - arrives_s, speakers.pauses)
    return Outcome(None, speakers.pauses)
