"""Listens for a visitor while the demo plays in the same room."""

from seyir.dsp.frames import Floats
from seyir.streamer.live.hum import HumFilter, without
from seyir.streamer.live.meters import LevelMeter, PresenceDetector
from seyir.streamer.live.state import Settings
from seyir.streamer.live.tracking import TrackingRun
from seyir.streamer.sources.ring import Cursor
from seyir.streamer.sources.source import Source

ECHO_S = 1.5  # how long the demo's notes may ring in the room
_VISITOR_S = 0.4


class VisitorDetector:
    """The microphone may hear the demo itself, so a visitor is a pitch that is not the demo's.

    It only applies `hum`, which cannot be learnt over the demo.
    """

    def __init__(self, microphone: Source, hum: HumFilter, settings: Settings) -> None:
        self.microphone = microphone
        self._hum, self._settings = hum, settings
        self._ear: tuple[Cursor, TrackingRun] | None = None
        self._level, self._presence = LevelMeter(), PresenceDetector(_VISITOR_S)

    def hears_visitor(self, demo_hz: Floats) -> bool:
        """`demo_hz` holds the pitches that the loudspeakers have just played."""
        if (feed := self.microphone.feed) is None:
            return False
        rate = feed.sample_rate
        if self._ear is None:
            self._ear = Cursor(feed, feed.written), TrackingRun(self._settings, rate, start_s=0.0)
        cursor, tracking = self._ear
        if not cursor.behind:
            return False
        samples = cursor.read()[1][-round(rate) :]
        self._level.push(samples, rate)
        frames = self._hum.remove(tracking.push(samples), self._level.level_db)
        return self._presence.push(without(frames, demo_hz))
