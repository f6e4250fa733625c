"""The child that records.

It sends `problem` while it cannot open the device, then `opened`, then the samples, each run with
its number of `channels` and how many were `lost` before it. It ends when its stream does.
"""

import json
import os
import sys
import time
from itertools import product
from queue import Empty, SimpleQueue
from typing import IO, Any

import numpy as np

from seyir.dsp.errors import SeyirError
from seyir.streamer.devices.endpoints import ALSA, CORE_AUDIO, Endpoint, Microphone
from seyir.streamer.devices.inputs import find, portaudio, visible_endpoints
from seyir.streamer.devices.link import pipe_to_parent, send
from seyir.streamer.devices.losses import LossMeter

_COMMON_RATES = (48_000, 44_100, 32_000, 16_000, 96_000, 8_000)
_BLOCK_S = 0.0125
_LEAST_BLOCK_S = 0.018  # waking the parent for less costs more than the wait
_LATENCY_S = 0.1  # room for a late callback
_ALSA_PERIOD_S = 0.03  # through PulseAudio, periods of 25 ms can arrive in bursts of 40
_MOST_WAITING = 1000  # blocks, while the parent is not reading
_RETRY_S = 0.5
_RETRIES = 200  # then a fresh process takes over, in case the drivers leak


def _buffering(endpoint: Endpoint, sample_rate: float) -> dict[str, float]:
    """The block size and latency with which this host API delivers sound in small bursts."""
    if endpoint.api == ALSA:
        # Left to itself it delivers quarters of the latency, and with a block size whole multiples.
        return {"blocksize": 0, "latency": 4 * _ALSA_PERIOD_S}
    # Core Audio makes the latency its hardware buffer, and delivers only whole buffers.
    latency_s = _BLOCK_S if endpoint.api == CORE_AUDIO else _LATENCY_S
    return {"blocksize": round(sample_rate * _BLOCK_S), "latency": latency_s}


class _Capture:
    """A running input stream, and the blocks that its callback has left."""

    def __init__(self, endpoint: Endpoint, sample_rate: float, channels: int) -> None:
        self.api, self.channels = endpoint.api, channels
        self.blocks: SimpleQueue[bytes] = SimpleQueue()
        self.overflows = 0
        self._begun = b""
        self._least_bytes = round(_LEAST_BLOCK_S * sample_rate) * channels * 4
        self.stream = portaudio().RawInputStream(
            device=endpoint.number,
            samplerate=sample_rate,
            channels=channels,
            dtype="float32",
            callback=self._copy,
            **_buffering(endpoint, sample_rate),
        )
        self.stream.start()

    def _copy(self, block: bytes, _count: int, _times: object, status: Any) -> None:
        self.overflows += status.input_overflow
        self._begun += bytes(block)
        if len(self._begun) >= self._least_bytes:
            if self.blocks.qsize() < _MOST_WAITING:
                self.blocks.put(self._begun)
            else:
                self.overflows += 1
            self._begun = b""


def _open(microphone: Microphone, sample_rate: float | None, channel: int | None) -> _Capture:
    """Try what was asked for, then whatever the device accepts, through each host API in turn."""
    for endpoint in microphone.endpoints:
        # Never mono by choice: a sound server would mix the first channel with the second.
        wanted = min(max(channel or 0, 2), endpoint.channels)
        own_rate = endpoint.sample_rate
        rates = dict.fromkeys((sample_rate or own_rate, own_rate, *_COMMON_RATES))
        for count, rate in product(dict.fromkeys((wanted, endpoint.channels, 2, 1)), rates):
            try:
                return _Capture(endpoint, rate, count)
            except portaudio().PortAudioError:
                continue
    raise SeyirError(
        f"{microphone.name} cannot be opened. Close other programs that use it, "
        "and allow Seyir to use the microphone."
    )


def _forward(capture: _Capture, pipe: IO[bytes]) -> None:
    meter, overflows = LossMeter(capture.stream.samplerate), 0
    while capture.stream.active:
        try:
            data = capture.blocks.get(timeout=0.1)
        except Empty:
            continue
        if waiting := capture.blocks.qsize():
            data += b"".join(capture.blocks.get() for _ in range(waiting))
        samples = np.frombuffer(data, np.float32)
        overflowed, overflows = capture.overflows > overflows, capture.overflows
        count = len(samples) // capture.channels
        lost = meter.arrived(count, time.monotonic(), overflowed=overflowed)
        send(pipe, {"lost": lost, "channels": capture.channels}, samples)


def _run(request: dict[str, Any], pipe: IO[bytes]) -> None:
    try:
        sounddevice = portaudio()
    except SeyirError as error:
        for _ in range(_RETRIES):  # looking for the library is too dear to do twice a second
            send(pipe, {"problem": str(error)})
            time.sleep(_RETRY_S)
        return
    for _ in range(_RETRIES):
        try:
            microphone = find(visible_endpoints(), request["device"])
            capture = _open(microphone, request["sample_rate"], request["channel"])
        except SeyirError as error:
            send(pipe, {"problem": str(error)})
            time.sleep(_RETRY_S)
            # The only way to make PortAudio look for devices again.
            sounddevice._terminate()
            sounddevice._initialize()
        else:
            rate = capture.stream.samplerate
            send(pipe, {"opened": microphone.name, "sample_rate": rate, "api": capture.api})
            _forward(capture, pipe)
            return


if __name__ == "__main__":
    try:
        _run(json.loads(sys.argv[1]), pipe_to_parent())
    finally:
        os._exit(0)  # closing a dead stream can hang
