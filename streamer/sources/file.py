"""A file, streamed from disk at its own pace."""

import threading
import time
from collections import deque
from pathlib import Path
from typing import Literal

from seyir.dsp.errors import SeyirError
from seyir.dsp.frames import Samples
from seyir.streamer.devices.speaker import Speaker
from seyir.streamer.files.audiofile import AudioFile
from seyir.streamer.live.state import SourceStatus
from seyir.streamer.sources.source import SampleFeed

_TICK_S = 0.2  # keeps the speaker going while nobody calls `advance`
_BLOCK_S = 0.2  # read, and sent to the speaker, at once
_READ_AHEAD_S = 0.5
_LEAD_IN_S = 0.15  # lets the speaker start with the first sample
_SPEAKER_WAIT_S = 0.7


class FileSource:
    """A file as a source. A sample enters the feed once it has left the speaker.

    A reader that wants it sooner than the next tick calls `advance`, which saves waking a thread.
    """

    def __init__(
        self,
        path: Path,
        *,
        name: str | None = None,
        channel: int | None = None,
        kind: Literal["file", "demo"] = "file",
        audible: bool = True,
    ) -> None:
        self._file = AudioFile(path, channel=channel)
        self._name, self._kind = name or path.name, kind
        self._rate = self._file.sample_rate
        self.feed = SampleFeed(self._rate)
        self._speaker = Speaker(self._rate) if audible else None
        self._lock = threading.Lock()
        self._ahead: deque[Samples] = deque()  # read from disk, and not yet heard
        self._origin_s: float | None = None  # the clock at the feed's first sample
        self._start_s = 0.0  # the place in the file of the feed's first sample
        self._begun = self._paused = self._ended = False
        self._advanced_s = 0.0
        self._problem = ""
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._run, name="file", daemon=True)
        self._thread.start()

    @property
    def status(self) -> SourceStatus:
        return SourceStatus(
            kind=self._kind,
            name=self._name,
            state="ended" if self._ended else "paused" if self._paused else "running",
            problem=self._problem,
            sample_rate=self._rate,
            position_s=self._start_s + self.feed.written / self._rate,
            duration_s=self._file.duration_s,
            audible=bool(self._speaker and self._speaker.audible),
        )

    def pause(self, paused: bool) -> None:
        """Resuming a file that has ended plays it again."""
        if self._ended and not paused:
            self.seek(0.0)
        with self._lock:
            if paused != self._paused:
                self._paused = paused
                self._stop_clock()

    def seek(self, position_s: float) -> None:
        with self._lock:
            self._start_s = min(max(position_s, 0.0), self._file.duration_s)
            self._file.seek(self._start_s)
            self._ahead.clear()
            self._stop_clock()
            self._ended, self._problem = False, ""
            self.feed = SampleFeed(self._rate)

    def advance(self) -> None:
        """Feed all that has been heard by now."""
        with self._lock:
            if self._begun and not (self._paused or self._ended):
                try:
                    self._advance()
                except (SeyirError, OSError) as error:
                    self._ended, self._problem = True, str(error)

    def close(self) -> None:
        self._closed.set()
        self._thread.join()
        if self._speaker:
            self._speaker.close()
        self._file.close()

    def _stop_clock(self) -> None:
        self._origin_s = None
        if self._speaker:
            self._speaker.hush()

    def _run(self) -> None:
        if self._speaker:
            self._speaker.settled.wait(_SPEAKER_WAIT_S)
        self._begun = True
        while not self._closed.wait(_TICK_S):
            if time.perf_counter() - self._advanced_s > _TICK_S / 2:
                self.advance()

    def _advance(self) -> None:
        now_s, queued = time.perf_counter(), self.feed.written
        restarted, self._advanced_s = self._origin_s is None, now_s
        if self._origin_s is None:
            self._origin_s = now_s + _LEAD_IN_S - queued / self._rate
        for block in self._ahead:
            if restarted:
                self._play(self._origin_s + queued / self._rate, block)
            queued += len(block)
        heard = (now_s - self._origin_s) * self._rate
        while queued < min(heard, self.feed.written + self._rate) + _READ_AHEAD_S * self._rate:
            block = self._file.read(round(_BLOCK_S * self._rate))
            if not len(block):
                break
            self._play(self._origin_s + queued / self._rate, block)
            self._ahead.append(block)
            queued += len(block)
        self._ended = not self._ahead
        while self._ahead and (due := int(heard) - self.feed.written) > 0:
            block = self._ahead.popleft()
            if due < len(block):
                self._ahead.appendleft(block[due:])
            self.feed.write(block[:due])

    def _play(self, due_s: float, block: Samples) -> None:
        if self._speaker:
            self._speaker.play(due_s, block)
