"""Finding and choosing input devices."""

import re
from contextlib import closing, suppress
from typing import Any

from seyir.dsp.errors import SeyirError
from seyir.streamer.devices.link import AudioProcess, pipe_to_parent, send
from seyir.streamer.live.state import Device

NO_PORTAUDIO = (
    "PortAudio is missing, so no microphone can be opened. Install it (on Debian or Ubuntu: "
    "sudo apt install libportaudio2). Files and the demo work without it."
)
NO_INPUT = "There is no audio input. Plug in a microphone, or start the sound server."
_SCAN_S = 15.0


def portaudio() -> Any:
    """In a child: the sounddevice module."""
    try:
        import sounddevice
    except OSError as error:
        raise SeyirError(NO_PORTAUDIO) from error
    return sounddevice


def visible_inputs() -> list[Device]:
    """In a child: the inputs that PortAudio knows, those of the default host API first."""
    sounddevice = portaudio()
    default, host = sounddevice.default.device[0], sounddevice.default.hostapi
    return [
        Device(
            device["index"],
            device["name"],
            device["max_input_channels"],
            device["default_samplerate"],
            device["index"] == default,
        )
        for device in sorted(sounddevice.query_devices(), key=lambda d: d["hostapi"] != host)
        if device["max_input_channels"] > 0
    ]


def scan() -> list[Device]:
    """The inputs that are plugged in now."""
    with closing(AudioProcess("inputs", {})) as child, suppress(EOFError):
        if message := child.get(_SCAN_S):
            if "problem" in message[0]:
                raise SeyirError(message[0]["problem"])
            return [Device(*device) for device in message[0]["devices"]]
    raise SeyirError("The sound system does not answer. Restart the sound server.")


def choose(devices: list[Device], wanted: str | int | None) -> Device:
    """The device with that number, name or part of a name; or the default one."""
    if not devices:
        raise SeyirError(NO_INPUT)
    if wanted is None:
        return next((device for device in devices if device.default), devices[0])
    text = str(wanted).strip()
    if text.isdecimal():
        found = [device for device in devices if device.number == int(text)]
    else:
        found = (
            [device for device in devices if device.name.casefold() == text.casefold()]
            or [device for device in devices if _model(device.name) == _model(text)][:1]
            or [device for device in devices if text.casefold() in device.name.casefold()]
        )
    if len({device.name for device in found}) == 1:
        return found[0]
    listed = "; ".join(f"{device.number} {device.name}" for device in found or devices)
    if found:
        raise SeyirError(f"Several inputs match {text!r}. Choose one by number: {listed}.")
    raise SeyirError(f"There is no input {text!r}. Plug it in, or choose one of: {listed}.")


def _model(name: str) -> str:
    """ALSA ends a name with the card's number, which may change when it is plugged in again."""
    return re.sub(r"\(hw:\d+,", "(hw:", name).casefold()


if __name__ == "__main__":
    _pipe = pipe_to_parent()
    try:
        send(_pipe, {"devices": visible_inputs()})
    except SeyirError as _error:
        send(_pipe, {"problem": str(_error)})
