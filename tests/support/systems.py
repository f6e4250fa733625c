"""A stand-in for `sounddevice` that behaves as it does on Windows or on macOS.

`pretend` puts it on the path of Seyir's children. Each microphone sounds a tone of its own, so a
test can hear which one was opened. It follows PortAudio's source and users' device lists, and is
no proof that Seyir works on the real systems.
"""

import json
import os
import sys
import threading
import time
from pathlib import Path
from types import SimpleNamespace

import numpy as np

ARRAY = "Microphone Array (Realtek High Definition Audio)"  # MME cuts it after a space
USB = "Microphone (USB Audio CODEC)"
_WINDOWS = [(ARRAY, 220), (USB, 330), (USB, 440)]
_SYSTEMS = {
    # For each host API: its name, its least delay, its default input, and its inputs.
    "windows": [
        (
            "MME",
            0.09,
            1,
            [("Microsoft Ses Eşleştiricisi - Input", 220), *((n[:31], hz) for n, hz in _WINDOWS)],
        ),
        ("Windows DirectSound", 0.12, 0, [("Birincil Ses Yakalama Sürücüsü", 220), *_WINDOWS]),
        ("Windows WASAPI", 0.003, 2, [*_WINDOWS[1:], _WINDOWS[0]]),
        ("Windows WDM-KS", 0.01, 0, [("Microphone Array (Realtek HD Audio Mic input)", 220)]),
    ],
    "macos": [
        (
            "Core Audio",
            0.005,
            2,
            [("USB Audio CODEC ", 330), ("USB Audio CODEC ", 440), ("MacBook Air Microphone", 220)],
        )
    ],
}
_RATE = 48_000
_told = json.loads(os.environ.get("SEYIR_TEST_SYSTEM", '{"system": "windows"}'))
_apis, _devices = [], []
for _name, _delay_s, _default, _inputs in _SYSTEMS[_told["system"]]:
    if _name in _told.get("only", _name):
        _apis.append({"name": _name, "default_input_device": len(_devices) + _default})
        _devices += [
            {
                "index": len(_devices) + i,
                "name": name,
                "hostapi": len(_apis) - 1,
                "max_input_channels": 2,
                "default_samplerate": float(_RATE),
                "default_low_input_latency": _delay_s,
                "hz": hz,
            }
            for i, (name, hz) in enumerate(_inputs)
        ]


def pretend(system, folder, **faults):
    """The environment of `system`. A fault is `only=[API]`, `broken=API` or `denied_s=SECONDS`."""
    (folder / "sounddevice.py").write_text(
        "import sys\nfrom tests.support import systems\n"
        "systems.load_library()\nsys.modules[__name__] = systems\n"
    )
    return {
        "PYTHONPATH": os.pathsep.join((str(folder), str(Path(__file__).parents[2]))),
        "SEYIR_TEST_SYSTEM": json.dumps({"system": system, **faults}),
    }


def load_library():
    """Windows hangs here while another thread waits on the pipe of standard input.

    Linux shows each waiting thread's call in /proc, with the file descriptor after it.
    """
    if _told["system"] != "windows":
        return
    time.sleep(0.02)
    for thread in threading.enumerate():
        call = Path(f"/proc/self/task/{thread.native_id}/syscall")
        if thread is threading.current_thread() or not call.exists():
            continue
        if call.read_text().split()[:2] in (["0", "0x0"], ["63", "0x0"]):  # read: x86-64, arm64
            threading.Event().wait()


class PortAudioError(Exception):
    pass


default = SimpleNamespace(hostapi=0, device=(_apis[0]["default_input_device"], -1))
_initialize = load_library


def _terminate():
    pass


def query_hostapis():
    return _apis


def query_devices():
    return _devices


class RawInputStream:
    def __init__(self, *, device, samplerate, channels, dtype, blocksize, latency, callback):
        self._api, self._hz = _apis[_devices[device]["hostapi"]]["name"], _devices[device]["hz"]
        if self._api == _told.get("broken") or ("WASAPI" in self._api and samplerate != _RATE):
            raise PortAudioError
        self.samplerate, self.active = samplerate, True
        self._shape, self._callback = (blocksize, channels), callback
        # Core Audio's hardware buffer is the latency, in whole blocks.
        in_blocks = int(np.ceil(round(latency * samplerate) / blocksize))
        self._burst = in_blocks if self._api == "Core Audio" else 1

    def start(self):
        threading.Thread(target=self._run, daemon=True).start()

    def _run(self):
        size, began_s = self._shape[0], time.monotonic()
        for index in range(sys.maxsize):
            due_s = (index // self._burst + 1) * self._burst * size / self.samplerate
            time.sleep(max(began_s + due_s - time.monotonic(), 0))
            time_s = (index * size + np.arange(size)) / self.samplerate
            tone = 0.3 * np.sin(2 * np.pi * self._hz * time_s) * (due_s > _told.get("denied_s", 0))
            block = np.broadcast_to(tone[:, None], self._shape).astype(np.float32)
            self._callback(block.tobytes(), size, None, SimpleNamespace(input_overflow=False))
