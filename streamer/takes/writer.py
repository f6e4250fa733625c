"""Writes a take as it goes, on a thread of its own, so that a slow disk holds up nobody."""

import errno
import os
import threading
from contextlib import ExitStack, suppress
from io import FileIO

import numpy as np

from seyir.dsp.errors import SeyirError
from seyir.dsp.frames import Frames, Samples, join
from seyir.streamer.takes.take import CONTOUR, Take, TakeAbout, amend
from seyir.streamer.takes.wav import GrowingWav, write_all

_PERIOD_S = 0.2
MAX_BACKLOG_S = 60.0


def cause(error: OSError) -> str:
    """Why a write failed, in a user's words."""
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return "the disk is full"
    if error.errno == errno.EFBIG:
        return "the disk allows no larger file"
    return (error.strerror or str(error)).lower()


class TakeWriter:
    """A take that is being recorded.

    `write` and `describe` never block or raise, and any thread may call them. When the disk fails,
    or falls `MAX_BACKLOG_S` behind, the take ends with what it has and `problem` says why.
    """

    def __init__(self, take: Take) -> None:
        self.id = take.id
        self.problem = ""
        self._take = take
        self._lock = threading.Lock()
        self._ending = threading.Event()
        self._backlog: list[tuple[Samples, Frames]] = []
        self._about = take.about
        self._accepted = self._written = 0
        with ExitStack() as files:
            self._contour = files.enter_context(FileIO(take.path / CONTOUR, "x"))
            write_all(self._contour, b"time_s,f0_hz,confidence\n")
            self._audio = GrowingWav(take.audio_path, take.sample_rate)
            files.callback(self._audio.close)
            take.save()  # last, because this file makes the folder a take
            self._files = files.pop_all()
        self._thread = threading.Thread(target=self._run, name="take writer", daemon=True)
        self._thread.start()

    @property
    def duration_s(self) -> float:
        return self._accepted / self._take.sample_rate

    @property
    def writing(self) -> bool:
        """Whether the files are still open."""
        return self._thread.is_alive()

    def write(self, samples: Samples, frames: Frames) -> None:
        """Add sound and frames. Frame times count from the take's first sample."""
        with self._lock:
            if self._ending.is_set():
                return
            if self._accepted - self._written > MAX_BACKLOG_S * self._take.sample_rate:
                self._fail("the disk is too slow")
                return
            self._backlog.append((samples.astype(np.float32), frames))
            self._accepted += len(samples)

    def describe(self, about: TakeAbout) -> None:
        """Say anew what the music is, as when the makam has been recognized."""
        self._about = about

    def close(self, *, wait: bool = True) -> None:
        """End the take. With `wait`, return once all of it is written."""
        with self._lock:
            self._ending.set()
        if wait:
            self._thread.join()

    def _fail(self, why: str) -> None:
        self.problem = self.problem or (
            f"Recording stopped: {why}. The take is kept up to there. "
            "Make room, or choose another folder with --takes."
        )
        self._ending.set()

    def _run(self) -> None:
        try:
            with self._files:
                ended = False
                while not ended:
                    ended = self._ending.wait(_PERIOD_S)
                    self._drain()
                    self._save_about()
                for file in (self._contour, self._audio):
                    os.fsync(file.fileno())
        except OSError as error:
            with self._lock:
                self._fail(cause(error))
                self._backlog.clear()
                self._accepted = round(self._take.duration_s * self._take.sample_rate)

    def _drain(self) -> None:
        with self._lock:
            parts, self._backlog = self._backlog, []
        if not parts:
            return
        # The contour goes first: it is small, and a reader cuts it to the length of the sound.
        frames = zip(*join(frames for _, frames in parts), strict=True)
        rows = (f"{time_s:.6f},{hz:.3f},{sure:.3f}\n" for time_s, hz, sure in frames if time_s >= 0)
        write_all(self._contour, "".join(rows).encode())
        samples = np.concatenate([samples for samples, _ in parts])
        self._audio.append(samples)
        self._written += len(samples)

    def _save_about(self) -> None:
        # The sound matters more than its description, which the next round tries again.
        if self._about != self._take.about:
            with suppress(SeyirError):
                self._take = amend(self._take.path, about=self._about)
