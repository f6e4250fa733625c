"""The default output device, for as long as there is one."""

import queue
import threading
from contextlib import closing, suppress

import numpy as np

from seyir.dsp.frames import Samples
from seyir.dsp.pitch.resample import Resampler
from seyir.streamer.devices.link import AudioProcess

_OPEN_S = 10.0


class Speaker:
    """A player of blocks at given instants of `time.perf_counter`. No call blocks or fails."""

    def __init__(self, sample_rate: float) -> None:
        self.audible = False
        self.settled = threading.Event()  # it is known whether there is an output
        self._sample_rate = sample_rate
        self._blocks: queue.Queue[tuple[float | None, Samples]] = queue.Queue(maxsize=200)
        self._closed = False
        self._child = AudioProcess("playback", {"sample_rate": sample_rate})
        self._thread = threading.Thread(target=self._run, name="speaker", daemon=True)
        self._thread.start()

    def play(self, due_s: float | None, samples: Samples) -> None:
        with suppress(queue.Full):
            self._blocks.put_nowait((due_s, samples))

    def hush(self) -> None:
        """Drop whatever has not been heard yet."""
        self.play(None, np.empty(0, np.float32))

    def close(self) -> None:
        self._closed = True
        self._child.kill()
        self.hush()
        self._thread.join()

    def _run(self) -> None:
        with closing(self._child), suppress(EOFError, OSError):
            if opened := self._child.get(_OPEN_S):
                self.audible = True
                self.settled.set()
                self._forward(opened[0]["sample_rate"])
        self.audible = False
        self.settled.set()

    def _forward(self, device_rate: float) -> None:
        next_s, resampler = None, None
        while not self._closed:
            due_s, samples = self._blocks.get()
            follows = due_s is not None and next_s is not None and abs(due_s - next_s) < 1e-3
            next_s = None if due_s is None else due_s + len(samples) / self._sample_rate
            if not follows and device_rate != self._sample_rate:
                resampler = Resampler(self._sample_rate, device_rate)
            self._child.send(
                {} if follows else {"due_s": due_s},
                resampler.push(samples) if resampler else samples,
            )
