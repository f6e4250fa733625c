"""Finding and choosing input devices."""

import re
from contextlib import closing, suppress
from typing import Any

from seyir.dsp.errors import SeyirError
from seyir.streamer.devices.endpoints import Endpoint, Microphone, microphones, single_endpoints
from seyir.streamer.devices.link import AudioProcess, pipe_to_parent, send
from seyir.streamer.live.state import Device

NO_PORTAUDIO = (
    "PortAudio is missing, so Seyir cannot open this computer's inputs. Install it (on Debian or "
    "Ubuntu: sudo apt install libportaudio2). A browser's microphone, files and the demo work "
    "without it."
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


def visible_endpoints() -> list[Endpoint]:
    """In a child: the inputs that PortAudio knows, those of the default host API first."""
    sounddevice = portaudio()
    apis, host = sounddevice.query_hostapis(), sounddevice.default.hostapi
    return [
        Endpoint(
            device["index"],
            apis[device["hostapi"]]["name"],
            device["name"],
            device["max_input_channels"],
            device["default_samplerate"],
            device["default_low_input_latency"],
            device["index"] == apis[device["hostapi"]]["default_input_device"],
        )
        for device in sorted(sounddevice.query_devices(), key=lambda d: d["hostapi"] != host)
        if device["max_input_channels"] > 0
    ]


def scan_endpoints() -> list[Endpoint]:
    """Every way to the inputs that are plugged in now."""
    with closing(AudioProcess("inputs", {})) as child, suppress(EOFError):
        if message := child.get(_SCAN_S):
            if "problem" in message[0]:
                raise SeyirError(message[0]["problem"])
            return [Endpoint(*endpoint) for endpoint in message[0]["endpoints"]]
    raise SeyirError("The sound system does not answer. Restart the sound server.")


def scan() -> list[Device]:
    """The inputs that are plugged in now, each once, under a name that means only it."""
    return _devices(scan_endpoints())


def find(endpoints: list[Endpoint], wanted: str | int | None) -> Microphone:
    """What `choose` would choose, or an endpoint that is not listed, by its number or full name."""
    devices, text = _devices(endpoints), str(wanted).strip()
    listed = {str(device.number) for device in devices}
    for single in single_endpoints(endpoints):
        if text == single.name or (text == str(single.endpoints[0].number) and text not in listed):
            return single
    name = choose(devices, wanted).name
    return next(each for each in microphones(endpoints) if each.name == name)


def _devices(endpoints: list[Endpoint]) -> list[Device]:
    found = microphones(endpoints)
    defaults = (name for each in endpoints if each.default for name, ways in found if each in ways)
    default = next(defaults, None)
    return [
        Device(best.number, name, best.channels, best.sample_rate, name == default)
        for name, (best, *_) in found
    ]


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
    if len(found) == 1:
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
        send(_pipe, {"endpoints": visible_endpoints()})
    except SeyirError as _error:
        send(_pipe, {"problem": str(_error)})
