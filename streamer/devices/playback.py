"""The child that plays.

It sends the `sample_rate` that it opened, or ends if there is no output. It receives samples;
a message with `due_s` says when, on `time.perf_counter`, its first sample must be heard, and
`due_s` of null is a stop. The sound follows that clock, and never holds the display back.
"""

import json
import os
import sys
import time
from typing import Any

from seyir.dsp.frames import Samples
from seyir.streamer.devices.inputs import portaudio
from seyir.streamer.devices.link import pipe_to_parent, receive, send
from seyir.streamer.sources.ring import Ring

_RING_S = 4
_LATENCY_S = 0.08
_SLIP_S = 0.06
_PATIENCE_S = 0.5


class _Playback:
    """A running output stream, and the ring that its callback plays from."""

    def __init__(self, sample_rate: float) -> None:
        self.sample_rate = sample_rate
        self.ring = Ring(round(sample_rate * _RING_S))
        self.run: tuple[float, int] | None = None  # when a position of the ring is due
        self._playing: tuple[float, int] | None = None
        self._position = 0
        self._in_step_s = 0.0
        self.stream = portaudio().OutputStream(
            samplerate=sample_rate,
            channels=1,
            dtype="float32",
            latency=_LATENCY_S,
            callback=self._copy,
        )
        self.stream.start()

    def _copy(self, block: Samples, count: int, times: Any, _status: object) -> None:
        block.fill(0)
        if (run := self.run) is None:
            return
        now_s = time.perf_counter()
        delay_s = times.outputBufferDacTime - times.currentTime
        if not 0 < delay_s < 1:  # some drivers give no times
            delay_s = self.stream.latency
        due = run[1] + round((now_s + delay_s - run[0]) * self.sample_rate)
        if abs(due - self._position) < _SLIP_S * self.sample_rate:
            self._in_step_s = now_s
        if run is not self._playing or now_s - self._in_step_s > _PATIENCE_S:
            self._playing, self._position, self._in_step_s = run, due, now_s
        start, stop = max(self._position, run[1]), min(self._position + count, self.ring.written)
        if start < stop:
            samples, end = self.ring.read(start, stop), stop - self._position
            block[end - len(samples) : end, 0] = samples
        self._position += count


def _run(sample_rate: float) -> None:
    pipe = pipe_to_parent()
    try:
        playback = _Playback(sample_rate)
    except portaudio().PortAudioError:
        playback = _Playback(portaudio().query_devices(kind="output")["default_samplerate"])
    send(pipe, {"sample_rate": playback.sample_rate})
    for fields, samples in receive(sys.stdin.buffer):
        if "due_s" in fields:
            due_s = fields["due_s"]
            playback.run = None if due_s is None else (due_s, playback.ring.written)
        playback.ring.write(samples)
        if not playback.stream.active:
            return


if __name__ == "__main__":
    try:
        _run(json.loads(sys.argv[1])["sample_rate"])
    finally:
        os._exit(0)  # closing a dead stream can hang
