"""The analysis panel's estimators, run only while someone looks and there is time to spare."""

import logging
import threading
import time

from seyir.dsp.frames import NO_FRAMES, Frames, between, join
from seyir.dsp.pitch.inspection import Inspection, Inspector
from seyir.streamer.sources.ring import Cursor
from seyir.streamer.sources.source import SampleFeed

_TICK_S = 0.1
_WANTED_S = 2.0
_KEPT_S = 6.0
_MOST_BEHIND_S = 0.6

_log = logging.getLogger(__name__)


class InspectionWorker:
    """A second reader of the engine's feed, on a thread of its own."""

    def __init__(self) -> None:
        self.feed: tuple[SampleFeed, float] | None = None  # and the clock at its first sample
        self.shedding = False
        self.shed = 0
        self._latest: Inspection | None = None
        self._wanted_until_s = 0.0
        self._asked, self._closed = threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._run, name="inspection", daemon=True)
        self._thread.start()

    def latest(self) -> Inspection | None:
        self._wanted_until_s = time.monotonic() + _WANTED_S
        self._asked.set()
        return self._latest

    def close(self) -> None:
        self._closed.set()
        self._asked.set()
        self._thread.join(timeout=1.0)  # it may be compiling, and holds nothing

    def _run(self) -> None:
        while not self._closed.wait(_TICK_S):
            if time.monotonic() > self._wanted_until_s:
                self._latest = None
                self._asked.wait()
                self._asked.clear()
            elif self.shedding:
                self.shed += 1
            elif feed := self.feed:
                try:
                    self._follow(feed)
                except Exception:  # the panel can go blank; the thread must not end
                    _log.exception("The analysis panel could not be computed.")
                    self._closed.wait(_WANTED_S)

    def _follow(self, followed: tuple[SampleFeed, float]) -> None:
        """Inspect one unbroken run, from the present on."""
        feed, origin_s = followed
        inspector, cursor = Inspector(feed.sample_rate), Cursor(feed, feed.written)
        start_s = origin_s + cursor.position / feed.sample_rate
        while not self._closed.wait(_TICK_S) and time.monotonic() < self._wanted_until_s:
            if self.feed is not followed:
                return
            if self.shedding or cursor.behind > _MOST_BEHIND_S * feed.sample_rate:
                self.shed += 1
                return
            if cursor.behind:
                new = inspector.push(cursor.read()[1])
                old = self._latest.contours if self._latest else {}
                end_s = origin_s + cursor.position / feed.sample_rate
                contours = {
                    name: _extend(old.get(name, NO_FRAMES), frames, start_s, end_s)
                    for name, frames in new.contours.items()
                }
                self._latest = new._replace(contours=contours)


def _extend(old: Frames, new: Frames, start_s: float, end_s: float) -> Frames:
    both = join((old, new._replace(time_s=new.time_s + start_s)))
    return between(both, end_s - _KEPT_S, end_s)
