"""The live engine: a thread that turns a source into `Now`, and the controls on it."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any, Self

import numpy as np

from seyir.dsp.alignment.follower import ScoreFollower
from seyir.dsp.errors import SeyirError
from seyir.dsp.frames import Floats, Frames
from seyir.dsp.pitch.inspection import Inspection
from seyir.streamer.devices import inputs
from seyir.streamer.jobs.notice import say
from seyir.streamer.live.inspection import InspectionWorker
from seyir.streamer.live.makam_tracker import MakamTracker
from seyir.streamer.live.pipeline import LivePipeline
from seyir.streamer.live.source_controller import SourceController
from seyir.streamer.live.state import Device, Moment, Now, Settings, Trace
from seyir.streamer.live.tracking import warm_up
from seyir.streamer.scores.library import Library
from seyir.streamer.sources.file import FileSource
from seyir.streamer.sources.microphone import MicrophoneSource
from seyir.streamer.sources.source import Source
from seyir.streamer.takes import TakeStore

_BUSY_S = 0.0001  # just enough for a waiting control to take the lock
_AFTER_FAULT_S = 1.0
_MANY_SCORES = 100

_log = logging.getLogger(__name__)


@cache
def _announce_reading(count: int) -> None:
    """Once, and only where it takes a while."""
    if count >= _MANY_SCORES:
        say(f"Reading {count} scores. Later starts are quick.")


class Engine:
    """The live pipeline on a thread, inside a `with` block. Building it loads the kernels.

    Any thread may call any method. Those that only read never wait. The controls return once
    they have taken effect, which may take seconds, and raise `SeyirError`.
    """

    def __init__(
        self, settings: Settings, *, takes: TakeStore | None = None, audible: bool = True
    ) -> None:
        self._takes, self._audible = takes or TakeStore(), audible
        self._pipeline = LivePipeline(settings, progress=lambda _, count: _announce_reading(count))
        self._theory_only = settings.theory_only  # a licence may ask for it, so it holds
        warm_up(settings)
        self._warm_up_follower(settings.piece)
        self._wakings: SimpleQueue[None] = SimpleQueue()  # far cheaper than an `Event`
        self._wake = partial(self._wakings.put, None)
        self._watchers: tuple[Callable[[], object], ...] = ()
        self._controller = SourceController(self._pipeline, audible=audible, wake=self._wake)
        self._now = self._controller.now()
        self._lock, self._configuring = threading.Lock(), threading.Lock()
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._run, name="engine", daemon=True)

    def __enter__(self) -> Self:
        self._inspecting = InspectionWorker()
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._closed.set()
        self._wake()
        self._thread.join()
        try:
            self.stop_take()
        finally:
            self.use(None)
            self._inspecting.close()

    @property
    def library(self) -> Library:
        """The scores in use, with those of the demo."""
        return self._pipeline.library

    def now(self) -> Now:
        return self._now

    @contextmanager
    def watched(self, watcher: Callable[[], object]) -> Iterator[None]:
        """Have the engine's thread call `watcher` after each new `now`. It must return at once."""
        self._watchers += (watcher,)
        try:
            yield
        finally:
            self._watchers = tuple(other for other in self._watchers if other is not watcher)

    def trace(self, cursor: int | None = None) -> Trace:
        """The frames since `cursor`, at most the last 20 seconds of them."""
        return self._pipeline.trace.since(cursor)

    def histogram(self) -> tuple[Floats, Floats]:
        """Frequencies a third of a comma apart, and the weight at each."""
        histogram = self._pipeline.makam_tracker.histogram
        return histogram.hz, histogram.weight

    def timeline(self) -> tuple[Moment, ...]:
        """A guess for each second of the last ten minutes."""
        return tuple(self._pipeline.makam_tracker.timeline)

    def inspection(self) -> Inspection | None:
        """The analysis panel's data, which is computed only while someone keeps asking."""
        return self._inspecting.latest()

    def makams(self) -> tuple[str, ...]:
        """The slugs that can be locked."""
        return self._pipeline.makam_tracker.makams

    def devices(self) -> list[Device]:
        """The inputs that are plugged in now."""
        devices, source = inputs.scan(), self._now.source
        in_use = source.kind == "microphone" and source.state in ("running", "paused")
        if in_use and not source.browser and all(device.name != source.name for device in devices):
            # A scan does not see a card that is held exclusively.
            devices.append(Device(-1, source.name, 2, source.sample_rate, False))
        return devices

    def configure(self, **changes: Any) -> None:
        """Change fields of `Settings`. Capture goes on while new kernels compile."""
        with self._configuring:
            before = self._pipeline.settings
            settings = replace(before, **changes)
            if self._theory_only and not settings.theory_only:
                raise SeyirError("Seyir was started with --theory-only. Start it again without.")
            if (settings.tracker, settings.drone_hz) != (before.tracker, before.drone_hz):
                warm_up(settings)
            if settings.piece != before.piece:
                self._warm_up_follower(settings.piece)
            makams = MakamTracker(settings) if settings.listener != before.listener else None
            with self._control():
                self._pipeline.configure(settings, makams)

    def reload_scores(self) -> None:
        """Take up any change in the library's files. A chosen piece that is gone is let go."""
        with self._configuring:
            library = self.library.refreshed()
            with self._control():
                self._pipeline.use_library(library)
                settings = self._pipeline.settings
                if settings.piece and settings.piece not in library:
                    self._pipeline.configure(replace(settings, piece=None))

    def expect_note(self, note: int) -> None:
        """Tell the follower that the player is about to begin at this note of the piece."""
        with self._control():
            piece = self._pipeline.piece_tracker.place
            if not (piece and 0 <= note < len(piece.score.notes)):
                raise SeyirError("The piece on the stand has no such note. Choose the piece first.")
            self._pipeline.piece_tracker.expect(note)

    def lock_tonic_here(self) -> None:
        """Take the note now sounding for the karar."""
        if (hz := self._now.centre_hz) is None:
            raise SeyirError("No note is sounding. Hold the karar, and try again.")
        self.configure(tonic_hz=hz)

    def reset(self) -> None:
        """Forget what has been heard. The locks stay."""
        with self._control():
            self._pipeline.reset()

    def pause(self, paused: bool) -> None:
        with self._control():
            if self._controller.source:
                self._controller.source.pause(paused)

    def seek(self, position_s: float) -> None:
        with self._control():
            if not isinstance(self._controller.source, FileSource):
                raise SeyirError("Only a file can be sought in. Open one first.")
            self._controller.source.seek(position_s)

    def use(self, source: Source | None) -> None:
        """Start afresh on `source`, which the engine will close."""
        with self._control():
            self._controller.use(source)

    def use_microphone(self, device: str | int | None = None, channel: int | None = None) -> None:
        """A device that is named must be there. The default one is waited for."""
        name = None if device is None else inputs.choose(self.devices(), device).name
        self.use(MicrophoneSource(name, channel=channel))

    def use_file(self, path: Path, *, name: str | None = None, channel: int | None = None) -> None:
        self.use(FileSource(path, name=name, channel=channel, audible=self._audible))

    def use_demo(self) -> None:
        self.use(self._controller.next_piece())

    def start_take(self) -> str:
        """Start recording, and return the take's id."""
        with self._control():
            self._controller.end_attracting()
            if not self._controller.followed:
                raise SeyirError("There is no sound to record yet. Choose a source first.")
            return self._pipeline.start_take(self._takes)

    def stop_take(self) -> str | None:
        """Return the take's id once all of it is on disk, or None if there was none."""
        with self._control():
            if self._pipeline.recording:
                self._controller.drain()
            recorder = self._pipeline.stop_take()
        if recorder is None:
            return None
        recorder.writer.close()
        return recorder.writer.id

    def _warm_up_follower(self, piece: str | None) -> None:
        """Load its kernels here, so that the engine's thread never waits for the compiler."""
        if piece:
            time_s = np.arange(0, 1, 0.005)
            tone = Frames(time_s, np.full_like(time_s, 220.0), np.ones_like(time_s))
            ScoreFollower(self.library.load(piece)).push(tone)

    @contextmanager
    def _control(self) -> Iterator[None]:
        with self._lock:
            yield
            self._renew()

    def _renew(self) -> None:
        self._now = now = self._controller.now(shed_updates=self._inspecting.shed)
        self._inspecting.feed = self._controller.followed
        self._inspecting.shedding = now.behind

    def _run(self) -> None:
        while not self._closed.is_set():
            try:
                while not self._wakings.empty():
                    self._wakings.get()
                with self._lock:
                    busy = self._controller.step()
                    self._renew()
                for watcher in self._watchers:
                    watcher()
            except Exception:  # an installation must outlive a fault in one block
                _log.exception("A stretch of sound could not be analysed.")
                self._closed.wait(_AFTER_FAULT_S)
            else:
                if busy:
                    time.sleep(_BUSY_S)
                else:
                    with suppress(Empty):
                        self._wakings.get(timeout=self._controller.patience_s)
