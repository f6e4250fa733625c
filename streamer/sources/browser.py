"""A browser's microphone, whose sound comes over a network that may delay it or lose it."""

import threading
import time
from collections.abc import Callable
from typing import Literal

from seyir.dsp.errors import SeyirError
from seyir.dsp.frames import Samples
from seyir.streamer.live.state import SourceStatus
from seyir.streamer.sources.source import SampleFeed

_TICK_S = 0.1
_GRACE_S = 1.0  # sound may be this late; the engine works off that much without dropping any
_OPEN_S = 4.0
_BURST_S = 4.0  # the most sound that may come at once
_FASTEST = 1.02  # times real time, in the long run
_OUT_OF_STEP_S = 2.0  # sound that stays too late for this long is taken as the present


class BrowserSource:
    """A source that is handed packets, each with the position of its first sample.

    A hole between positions is silence in the feed. While nothing comes, the feed runs on as
    silence `_GRACE_S` behind the clock, so that time and a take go on unbroken. `name` says whose
    microphone it is.
    """

    def __init__(
        self, name: str, sample_rate: float, *, clock: Callable[[], float] = time.monotonic
    ) -> None:
        self.feed = SampleFeed(sample_rate)
        self._name, self._clock = name, clock
        self._state: Literal["starting", "running", "waiting"] = "starting"
        self._paused = False
        self._position: int | None = None  # the sender's count at the end of the feed
        self._filled = 0  # samples of silence since the last packet
        self._heard_s = self._credited_s = clock()
        self._late_since_s: float | None = None
        self._credit_s = _BURST_S / 2
        self._lock = threading.Lock()
        self._closed = threading.Event()
        threading.Thread(target=self._run, name="browser", daemon=True).start()

    @property
    def closed(self) -> bool:
        return self._closed.is_set()

    @property
    def status(self) -> SourceStatus:
        state: Literal["starting", "running", "waiting", "ended"]
        state = "ended" if self.closed else self._state
        away = f"{self._name} is not sending. Unlock it and show Seyir's page, or check its Wi-Fi."
        return SourceStatus(
            kind="microphone",
            name=self._name,
            state="paused" if self._paused and state == "running" else state,
            problem=away if state == "waiting" else "",
            sample_rate=self.feed.sample_rate,
            browser="" if state == "ended" else self._name,
        )

    def receive(self, position: int, samples: Samples) -> None:
        """Place a packet. Raises `SeyirError` if sound comes faster than time passes."""
        with self._lock:
            now_s, rate = self._clock(), self.feed.sample_rate
            self._pay(len(samples) / rate, now_s)
            hole = 0 if self._position is None else position - self._position
            if hole + len(samples) <= 0:
                self._late_since_s = self._late_since_s or now_s
                if now_s - self._late_since_s < _OUT_OF_STEP_S:
                    return
                hole = 0
            # No more can be missing than the time that has passed, whatever the sender's clock did.
            hole = min(hole, round(min(self._credit_s, now_s - self._heard_s + _GRACE_S) * rate))
            self._credit_s -= max(hole, 0) / rate
            if not (self._paused or self.closed):
                if hole > 0:
                    self.feed.lose(hole)
                self.feed.write(samples[max(-hole, 0) :])
            self._position, self._filled = position + len(samples), 0
            self._state, self._heard_s, self._late_since_s = "running", now_s, None

    def keep_time(self) -> None:
        """Give up on sound that is too late by now."""
        with self._lock:
            quiet_s = self._clock() - self._heard_s
            if quiet_s <= (_OPEN_S if self._position is None else _GRACE_S):
                return
            self._state = "waiting"
            if self._position is not None:
                count = round((quiet_s - _GRACE_S) * self.feed.sample_rate) - self._filled
                self._position += count
                self._filled += count
                if not self._paused:
                    self.feed.lose(count)

    def pause(self, paused: bool) -> None:
        self._paused = paused

    def close(self) -> None:
        self._closed.set()

    def _pay(self, duration_s: float, now_s: float) -> None:
        self._credit_s = min(self._credit_s + _FASTEST * (now_s - self._credited_s), _BURST_S)
        self._credited_s = now_s
        if duration_s > self._credit_s:
            raise SeyirError("Sound came faster than it can be sung.")
        self._credit_s -= duration_s

    def _run(self) -> None:
        while not self._closed.wait(_TICK_S):
            self.keep_time()
