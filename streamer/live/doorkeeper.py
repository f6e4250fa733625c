"""Listens for a visitor while the demo plays in the same room."""

import numpy as np

from dsp.frames import Floats
from streamer.live.meters import Presence
from streamer.live.tracking import Tracking
from streamer.ring import Cursor
from streamer.sources.source import Feed, Source
from streamer.state import Settings

ECHO_S = 1.5  # how long the demo's notes may ring in the room
_ECHO_OCTAVES = 50 / 1200
_VISITOR_S = 0.4


class Doorkeeper:
    """The microphone may hear the demo itself, so a visitor is a pitch that is not the demo's."""

    def __init__(self, microphone: Source, feed: Feed, settings: Settings) -> None:
        self.microphone = microphone
        self._cursor = Cursor(feed, feed.written)
        self._most = round(feed.sample_rate)
        self._tracking = Tracking(settings, feed.sample_rate, start_s=0.0)
        self._presence = Presence(_VISITOR_S)

    def hears_visitor(self, demo_hz: Floats) -> bool:
        """`demo_hz` holds the pitches that the loudspeakers have just played."""
        frames = self._tracking.push(self._cursor.read()[1][-self._most :])
        voiced = np.flatnonzero(frames.f0_hz)
        octaves = np.log2(frames.f0_hz[voiced, None] / demo_hz[demo_hz > 0])
        echo = (np.abs(octaves - np.rint(octaves)) < _ECHO_OCTAVES).any(axis=1)
        f0_hz = frames.f0_hz.copy()
        f0_hz[voiced[echo]] = 0
        return self._presence.push(frames._replace(f0_hz=f0_hz))
