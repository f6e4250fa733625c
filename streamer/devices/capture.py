"""The child that records.

It sends `problem` while it cannot open the device, then `opened`, then the samples, each run with
its number of `channels` and how many were `lost` before it. It ends when its stream does.
"""

import json
import os
import sys
import threading
import time
from itertools import product
from typing import IO, Any

from seyir.dsp.errors import SeyirError
from seyir.dsp.frames import Samples
from seyir.streamer.devices.inputs import choose, portaudio, visible_inputs
from seyir.streamer.devices.link import pipe_to_parent, send
from seyir.streamer.devices.losses import LossMeter
from seyir.streamer.live.state import Device
from seyir.streamer.sources.ring import Cursor, Ring

_COMMON_RATES = (48_000, 44_100, 32_000, 16_000, 96_000, 8_000)
_BLOCK_S = 0.01
_LATENCY_S = 0.08  # room for a late callback; blocks still arrive as they fill
_RING_S = 10
_RETRY_S = 0.5
_RETRIES = 200  # then a fresh process takes over, in case the drivers leak


class _Capture:
    def __init__(self, device: Device, sample_rate: float, channels: int) -> None:
        self.stream = portaudio().InputStream(
            device=device.number,
            samplerate=sample_rate,
            channels=channels,
            dtype="float32",
            blocksize=round(sample_rate * _BLOCK_S),
            latency=_LATENCY_S,
            callback=self._copy,
        )
        self.ring = Ring(round(sample_rate * _RING_S), columns=channels)
        self.overflows = 0
        self.arrival = threading.Event()
        self.stream.start()

    def _copy(self, block: Samples, _count: int, _times: object, status: Any) -> None:
        self.ring.write(block)
        self.overflows += status.input_overflow
        self.arrival.set()


def _open(device: Device, sample_rate: float | None, channel: int | None) -> _Capture:
    """Try what was asked for, then whatever the device accepts."""
    # Never mono by choice: a sound server would mix the first channel with the second.
    wanted = min(max(channel or 0, 2), device.channels)
    rates = dict.fromkeys((sample_rate or device.sample_rate, device.sample_rate, *_COMMON_RATES))
    counts = dict.fromkeys((wanted, device.channels, 2, 1))
    for count, rate in product(counts, rates):
        try:
            return _Capture(device, rate, count)
        except portaudio().PortAudioError:
            continue
    raise SeyirError(
        f"{device.name} cannot be opened. Close other programs that use it, "
        "and allow Seyir to use the microphone."
    )


def _forward(capture: _Capture, pipe: IO[bytes]) -> None:
    cursor, meter, overflows = Cursor(capture.ring), LossMeter(capture.stream.samplerate), 0
    while capture.stream.active:
        if capture.arrival.wait(0.1):
            capture.arrival.clear()
            lost, block = cursor.read()
            overflowed, overflows = capture.overflows > overflows, capture.overflows
            lost += meter.arrived(lost + len(block), time.monotonic(), overflowed=overflowed)
            send(pipe, {"lost": lost, "channels": block.shape[1]}, block)


def _run(request: dict[str, Any], pipe: IO[bytes]) -> None:
    for _ in range(_RETRIES):
        try:
            device = choose(visible_inputs(), request["device"])
            capture = _open(device, request["sample_rate"], request["channel"])
        except SeyirError as error:
            send(pipe, {"problem": str(error)})
            time.sleep(_RETRY_S)
            # The only way to make PortAudio look for devices again.
            portaudio()._terminate()
            portaudio()._initialize()
        else:
            send(pipe, {"opened": device.name, "sample_rate": capture.stream.samplerate})
            _forward(capture, pipe)
            return


def _exit_with_parent() -> None:
    os.read(0, 1)
    os._exit(0)


if __name__ == "__main__":
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    try:
        _run(json.loads(sys.argv[1]), pipe_to_parent())
    finally:
        os._exit(0)  # closing a dead stream can hang
