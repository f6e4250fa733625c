"""Listens for a visitor while the demo plays in the same room."""

from seyir.streamer.live.echo import DECAY_DB_PER_S, LOOK_S, EchoModel
from seyir.streamer.live.hum import HumFilter
from seyir.streamer.live.meters import LevelMeter, PresenceDetector
from seyir.streamer.live.state import Settings
from seyir.streamer.live.tracking import TrackingRun
from seyir.streamer.sources.ring import Cursor
from seyir.streamer.sources.source import SampleFeed, Source

_SUSPECT_SHARE = 0.03
_SUSPECT_S = 0.2
_HUSH_S = 1.6
_DELAY_S = 0.2  # until a pause reaches the microphone
_VISITOR_S = 0.2


class VisitorDetector:
    """A listener that tells a visitor from the demo, which the microphone may hear as well.

    When there is more at the microphone than the demo explains, it pauses the demo. A visitor is
    then a pitch that does not fade as an echo would. Failing that, the demo goes on. It only
    applies `hum`, which cannot be learnt over the demo.
    """

    def __init__(self, microphone: Source, hum: HumFilter, settings: Settings) -> None:
        self.microphone = microphone
        self._hum, self._settings = hum, settings
        self._echo: EchoModel | None = None
        self._cursor: Cursor
        self._tracking: TrackingRun | None = None
        self._level, self._presence = LevelMeter(), PresenceDetector(_VISITOR_S)
        self._suspected_s = 0.0
        self._hushed_s: float | None = None  # for how long the demo has been paused
        self._echo_db = 0.0

    @property
    def hushing(self) -> bool:
        return self._hushed_s is not None

    @property
    def _may_be_echo(self) -> bool:
        """Whether the paused demo could still ring as loud as the microphone is."""
        if self._hushed_s is None:
            return False
        return self._level.level_db < self._echo_db - DECAY_DB_PER_S * (self._hushed_s - _DELAY_S)

    def hears_visitor(self, demo: Source) -> bool:
        if (feed := self.microphone.feed) is None or demo.feed is None:
            return False
        if self._echo is None or self._echo.microphone is not feed:
            self._echo, self._cursor = EchoModel(feed), Cursor(feed, feed.written)
            self._tracking = None
        if self._cursor.behind < LOOK_S * feed.sample_rate:
            return False
        samples = self._cursor.read()[1][-round(feed.sample_rate) :]
        passed_s = len(samples) / feed.sample_rate
        self._level.push(samples, feed.sample_rate)
        if not self.hushing and demo.status.audible:
            self._watch(self._echo, demo, demo.feed, passed_s)
            return False
        if self._hushed_s is not None:
            self._hushed_s += passed_s
        if self._tracking or not self._may_be_echo:
            # Begun only now: after a louder sound, a tracker takes a soft voice for its tail.
            rate = feed.sample_rate
            self._tracking = self._tracking or TrackingRun(self._settings, rate, start_s=0)
            frames = self._hum.remove(self._tracking.push(samples), self._level.level_db)
            if self._may_be_echo:
                frames = frames._replace(f0_hz=0 * frames.f0_hz)
            if self._presence.push(frames):
                return True
        if self._hushed_s is not None and self._hushed_s > _HUSH_S:
            self._echo.learn_room()
            self._hushed_s = None
            demo.pause(False)
        return False

    def _watch(self, echo: EchoModel, demo: Source, played: SampleFeed, passed_s: float) -> None:
        """Pause the demo once something else has been heard for a while."""
        other = echo.unexplained_share(played) > _SUSPECT_SHARE
        self._suspected_s = max(self._suspected_s + min(passed_s, 2 * LOOK_S) * (other - 0.3), 0.0)
        if self._suspected_s >= _SUSPECT_S:
            self._suspected_s, self._hushed_s, self._echo_db = 0.0, 0.0, self._level.level_db
            self._tracking, self._presence = None, PresenceDetector(_VISITOR_S)
            demo.pause(True)
