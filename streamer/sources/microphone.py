"""A microphone that comes back by itself."""

import threading
import time
from contextlib import closing, suppress
from typing import Any, Literal

from seyir.dsp.frames import Samples
from seyir.dsp.pitch.resample import Resampler
from seyir.streamer.devices.endpoints import CORE_AUDIO
from seyir.streamer.devices.link import AudioProcess, Message
from seyir.streamer.live.state import SourceStatus
from seyir.streamer.sources.downmix import Downmix
from seyir.streamer.sources.source import SampleFeed

_TICK_S = 0.25
_STALLED_S = 1.0  # silence from the device that is reported
_DEAD_S = 2.5  # and after which it is opened again
_OPEN_S = 4.0  # patience with a device that is opening; doubles, for slow machines
_RETRY_S = 0.2
_REJUDGE_S = 0.2
_GONE = "The input has stopped. Check its cable and the sound server; capture resumes by itself."
_DENIED_S = 1.5  # of exact zeros from the start, which no real microphone gives
_DENIED = (
    "macOS gives Seyir only silence. In System Settings, Privacy & Security, Microphone, allow the "
    "program that started Seyir, such as Terminal, and start it again."
)


class MicrophoneSource:
    """An input of this machine, at the device's own rate unless it accepts `sample_rate`.

    The feed keeps its first rate, and runs on as silence while the device is away, so that time
    and a take go on unbroken.
    """

    def __init__(
        self,
        device: str | int | None = None,
        *,
        channel: int | None = None,
        sample_rate: float | None = None,
    ) -> None:
        self.feed: SampleFeed | None = None
        self._request = {"device": device, "channel": channel, "sample_rate": sample_rate}
        self._channel = channel
        self._name = "" if device is None else str(device)
        self._state: Literal["starting", "running", "waiting"] = "starting"
        self._problem = ""
        self._paused = False
        self._fed_s = time.monotonic()  # the instant up to which the feed is filled
        self._resampler: Resampler | None = None
        self._zeros_s: float | None = None  # on macOS, until the first sound
        self._device_rate = 0.0
        self._mixer: Downmix | None = None
        self._quiet_s = 0.0
        self._lock = threading.Lock()
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._run, name="microphone", daemon=True)
        self._thread.start()

    @property
    def status(self) -> SourceStatus:
        return SourceStatus(
            kind="microphone",
            name=self._name,
            state="paused" if self._paused and self._state == "running" else self._state,
            problem=self._problem,
            sample_rate=self.feed.sample_rate if self.feed else 0.0,
        )

    def pause(self, paused: bool) -> None:
        self._paused = paused

    def close(self) -> None:
        self._closed.set()
        self._thread.join()

    def _run(self) -> None:
        patience_s = _OPEN_S
        while not self._closed.is_set():
            self._mixer = None
            with (
                suppress(EOFError, OSError),
                closing(AudioProcess("capture", self._request, self._receive)) as child,
            ):
                self._watch(child, patience_s)
            patience_s = _OPEN_S if self._mixer else min(2 * patience_s, 4 * _OPEN_S)
            self._wait(self._problem if self._state == "waiting" else _GONE)
            self._closed.wait(_RETRY_S)

    def _watch(self, child: AudioProcess, patience_s: float) -> None:
        """Follow one child until it falls silent. `_mixer` is set once it has sent samples."""
        self._quiet_s = 0.0
        while self._quiet_s < (_DEAD_S if self._mixer else patience_s):
            if self._closed.is_set():
                return
            child.get(_TICK_S)
            with self._lock:
                # Counted in waits, not by the clock: a stall of this process is not the device's.
                self._quiet_s += _TICK_S
                if not self._mixer:
                    self._fill()
                elif self._quiet_s > _STALLED_S:
                    self._wait(_GONE)

    def _receive(self, message: Message) -> None:
        fields, samples = message
        with self._lock:
            self._quiet_s = 0.0
            if not self._mixer:
                self._fill()
            if "problem" in fields:
                self._wait(fields["problem"])
            elif "opened" in fields:
                self._opened(fields["opened"], fields["sample_rate"], fields["api"])
            else:
                self._heard(fields, samples)

    def _wait(self, problem: str) -> None:
        self._problem, self._state = problem, "waiting"

    def _opened(self, name: str, sample_rate: float, api: str) -> None:
        self._name, self._device_rate = name, sample_rate
        self._zeros_s = 0.0 if api == CORE_AUDIO else None
        if self._request["device"] is not None:
            self._request["device"] = name  # numbers shift as devices come and go
        self.feed = self.feed or SampleFeed(sample_rate)
        rate = self._request["sample_rate"] = self.feed.sample_rate
        self._resampler = Resampler(sample_rate, rate) if sample_rate != rate else None

    def _heard(self, fields: dict[str, Any], interleaved: Samples) -> None:
        assert self.feed
        channels = fields["channels"]
        missing = self._channel is not None and self._channel > channels
        self._mixer = self._mixer or Downmix(channels, self._device_rate, rejudge_s=_REJUDGE_S)
        self._fed_s = time.monotonic()
        if self._zeros_s is not None:
            duration_s = len(interleaved) / channels / self._device_rate
            self._zeros_s = None if interleaved.any() else self._zeros_s + duration_s
        if (self._zeros_s or 0) > _DENIED_S:
            self._wait(_DENIED)
        else:
            self._state = "running"
            self._problem = (
                f"{self._name} has no channel {self._channel}, so all {channels} are heard."
                if missing
                else ""
            )
        if not self._paused:
            block = interleaved.reshape(-1, channels)
            chosen = None if missing else self._channel
            samples = block[:, chosen - 1] if chosen else self._mixer.mix(block)
            if lost := fields["lost"]:
                self.feed.lose(round(lost * self.feed.sample_rate / self._device_rate))
            self.feed.write(self._resampler.push(samples.copy()) if self._resampler else samples)

    def _fill(self) -> None:
        now_s = time.monotonic()
        if self.feed and self.feed.written and not self._paused:
            self.feed.lose(round((now_s - self._fed_s) * self.feed.sample_rate))
        self._fed_s = now_s
