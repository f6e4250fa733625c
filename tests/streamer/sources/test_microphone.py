"""Real PortAudio on private sound servers."""

import os
import signal
import subprocess
import time
from contextlib import contextmanager

import numpy as np
import pytest

from seyir.streamer.live.engine import Engine
from seyir.streamer.live.state import Settings
from seyir.streamer.sources.microphone import MicrophoneSource
from seyir.streamer.takes import TakeStore
from tests.support import needs
from tests.support.live import note, rest, saved, sounds
from tests.support.waiting import wait_for

pytestmark = pytest.mark.realtime


@pytest.fixture
def engine(room, monkeypatch, tmp_path):
    monkeypatch.setenv("PULSE_SERVER", room.env["PULSE_SERVER"])
    monkeypatch.setenv("HOME", str(tmp_path))  # where ALSA looks for devices of the user's own
    with Engine(Settings(), takes=TakeStore(tmp_path / "takes")) as running:
        yield running


def state(engine):
    return engine.now().source.state


def plug_in(room, home):
    """Add a second device, `usb`."""
    room.pactl("load-module", "module-null-sink", "sink_name=usb", "norewinds=1")
    (home / ".asoundrc").write_text("pcm.usb { type pulse device usb.monitor }\n")


@contextmanager
def killed(room, _home):
    room.kill()
    yield
    room.start()


@contextmanager
def stalled(room, _home):
    room.process.send_signal(signal.SIGSTOP)
    yield
    room.process.send_signal(signal.SIGCONT)


@contextmanager
def unplugged(room, home):
    room.pactl("unload-module", "module-null-sink")
    yield
    plug_in(room, home)


@pytest.mark.parametrize("fault", [killed, stalled, unplugged])
def test_capture_resumes_after_a_fault_with_the_take_intact(engine, room, tmp_path, fault):
    sink = "usb" if fault is unplugged else "room"
    if fault is unplugged:
        plug_in(room, tmp_path)
    engine.use_microphone("usb" if fault is unplugged else None)
    player = room.play(saved(tmp_path / "before.wav", note(220, 30)), sink=sink)
    wait_for(lambda: sounds(engine.now(), 220))
    take_id, began = engine.start_take(), time.monotonic()
    wait_for(lambda: engine.now().take.duration_s > 0.5)
    with fault(room, tmp_path):
        wait_for(lambda: state(engine) == "waiting", 2)
        assert engine.now().source.problem
        player.kill()
        wait_for(lambda: engine.now().dropped_samples)
    wait_for(lambda: state(engine) == "running", 5)
    room.play(saved(tmp_path / "after.wav", note(330, 30)), sink=sink)
    wait_for(lambda: sounds(engine.now(), 330))
    time.sleep(0.5)
    engine.stop_take()
    take = TakeStore(tmp_path / "takes").open(take_id)
    assert take.duration_s == pytest.approx(time.monotonic() - began, abs=0.6)
    f0_hz = take.contour().f0_hz
    assert np.median(f0_hz[:50]) == pytest.approx(220, abs=1)
    assert np.median(f0_hz[-50:]) == pytest.approx(330, abs=1)


def test_a_device_plugged_in_after_the_start_can_be_chosen(engine, room, tmp_path):
    engine.use_microphone()
    wait_for(lambda: state(engine) == "running")
    assert "usb" not in [device.name for device in engine.devices()]
    plug_in(room, tmp_path)
    engine.use_microphone("usb")
    room.play(saved(tmp_path / "a.wav", note(220, 30)), sink="usb")
    wait_for(lambda: sounds(engine.now(), 220))
    assert engine.now().source.name == "usb"


def test_a_channel_is_chosen(engine, room, tmp_path):
    room.play(saved(tmp_path / "duo.wav", np.column_stack((note(220, 30), note(350, 30)))))
    for channel, hz in ((1, 220), (2, 350)):
        engine.use_microphone(channel=channel)
        wait_for(lambda: sounds(engine.now(), hz))  # noqa: B023
    assert engine.now().dropped_samples == 0


def test_a_refused_rate_and_channel_give_way_to_those_of_the_device(engine, monkeypatch):
    jackd = needs.program("jackd", package="jackd2")
    monkeypatch.setenv("JACK_DEFAULT_SERVER", f"seyir{os.getpid()}")
    monkeypatch.setenv("JACK_NO_AUDIO_RESERVATION", "1")
    command = [jackd, "--no-realtime", "-d", "dummy", "-r", "32000", "-C", "2"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as jack:
        try:
            wait_for(lambda: "system" in [device.name for device in engine.devices()])
            engine.use(MicrophoneSource("system", channel=5, sample_rate=22_050))
            wait_for(lambda: engine.now().time_s > 0.2)
            source = engine.now().source
            engine.use(None)
        finally:
            jack.terminate()
    assert (source.state, source.sample_rate) == ("running", 32_000)
    assert "no channel 5" in source.problem


def test_a_file_is_audible_and_in_step_with_the_display(engine, tmp_path):
    path = saved(tmp_path / "step.wav", note(220, 3), note(330, 20))
    with Engine(Settings()) as ear:
        ear.use_microphone()
        wait_for(lambda: state(ear) == "running")
        engine.use_file(path)
        wait_for(lambda: sounds(ear.now(), 220))
        assert engine.now().source.audible
        first = {}
        wait_for(
            lambda: [
                first.setdefault(each, time.monotonic())
                for each in (engine, ear)
                if sounds(each.now(), 330)
            ][1:]
        )
        assert first[ear] - first[engine] == pytest.approx(0, abs=0.3)
        engine.pause(True)
        wait_for(lambda: ear.now().f0_hz == 0)


def test_a_file_plays_on_when_the_sound_server_dies(engine, room, tmp_path):
    engine.use_file(saved(tmp_path / "on.wav", note(220, 2), note(330, 20)))
    wait_for(lambda: engine.now().source.audible)
    room.kill()
    wait_for(lambda: sounds(engine.now(), 330) and not engine.now().source.audible)
    assert engine.now().dropped_samples == 0


def test_the_demo_fills_a_silence_and_yields_to_a_visitor_but_not_to_its_echo(
    engine, room, tmp_path
):
    engine.configure(reset_after_s=1.0, attract=True)
    engine.use_microphone()
    wait_for(lambda: engine.now().source.kind == "demo" and engine.now().source.audible)
    wait_for(lambda: (engine.now().source.position_s or 9) > 5)
    assert (engine.now().source.kind, engine.now().inviting) == ("demo", True)
    visitor = np.concatenate([note(hz, 1) for hz in (155, 181, 203, 137)] * 5)
    room.play(saved(tmp_path / "visitor.wav", rest(0.1), 2 * visitor))
    wait_for(lambda: engine.now().source.kind == "microphone", 10)
    assert not engine.now().inviting
    assert not (tmp_path / "takes").exists()
