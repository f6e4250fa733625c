"""Windows and macOS, on a stand-in for sounddevice."""

import os
import signal
import subprocess
import sys
import time
from contextlib import closing

import numpy as np
import pytest

from seyir.dsp.errors import SeyirError
from seyir.streamer.devices import inputs, link
from seyir.streamer.sources.microphone import MicrophoneSource
from tests.support.systems import ARRAY, USB, pretend
from tests.support.waiting import wait_for


@pytest.fixture
def system(monkeypatch, tmp_path):
    def become(name, **faults):
        for variable, value in pretend(name, tmp_path, **faults).items():
            monkeypatch.setenv(variable, value)

    return become


def heard_hz(device, **options):
    with closing(MicrophoneSource(device, **options)) as source:
        wait_for(lambda: source.feed and source.feed.written >= 4800, 10)
        samples = source.feed.read(0, 4800)
    return np.abs(np.fft.rfft(samples)).argmax() * source.feed.sample_rate / 4800


def test_windows_lists_each_microphone_once_through_its_quickest_api(system):
    system("windows")
    listed = [(device.number, device.name, device.default) for device in inputs.scan()]
    assert listed == [(10, ARRAY, True), (8, USB, False), (9, f"{USB} #2", False)]


def test_each_way_of_naming_a_device_finds_that_device(system):
    system("windows")
    endpoints = inputs.scan_endpoints()
    ways = {None: 10, "realtek": 10, ARRAY[:31]: 10, USB: 8, f"{USB} #2": 9}
    for wanted, number in (ways | {number: number for number in range(12)}).items():
        found = inputs.find(endpoints, wanted)
        assert found.endpoints[0].number == number
        assert inputs.find(endpoints, found.name) == found
    with pytest.raises(SeyirError, match=r"Several inputs.*8 Micro.*9 Micro"):
        inputs.find(endpoints, "usb")


@pytest.mark.realtime
@pytest.mark.parametrize(
    ("name", "faults", "device", "hz"),
    [
        ("windows", {"only": ["MME"]}, ARRAY[:31], 220),
        ("windows", {"broken": "Windows WASAPI"}, f"{USB} #2", 440),
        ("macos", {}, 1, 440),
    ],
)
def test_the_chosen_device_is_the_one_that_is_heard(system, name, faults, device, hz):
    system(name, **faults)
    assert heard_hz(device) == hz


@pytest.mark.realtime
def test_macos_comes_in_small_bursts_and_its_zeros_are_a_denied_permission(system):
    system("macos", denied_s=2.0)
    with closing(MicrophoneSource()) as source:
        feed, written = wait_for(lambda: source.feed), []
        feed.on_write = lambda: written.append((feed.written, time.monotonic()))
        assert "Privacy & Security" in wait_for(lambda: source.status.problem)
        assert (source.status.state, feed.written < 3 * feed.sample_rate) == ("waiting", True)
        wait_for(lambda: (source.status.state, source.status.problem) == ("running", ""))
    counts, clock_s = np.transpose(written)
    assert np.diff(counts)[np.diff(clock_s) > 0.005].sum() > 0.5 * counts[-1]
    assert np.median(np.diff(counts)) <= 0.025 * feed.sample_rate


@pytest.mark.realtime
def test_a_child_on_windows_is_out_of_reach_of_ctrl_c(system, monkeypatch):
    popen, flags, children = subprocess.Popen, [], []

    def windows_popen(*words, creationflags=0, start_new_session=False, **options):
        flags.append(creationflags)
        children.append(popen(*words, **options))
        return children[-1]

    system("windows")
    monkeypatch.setattr(link.subprocess, "Popen", windows_popen)
    monkeypatch.setattr(sys, "platform", "win32")
    request = {"device": None, "sample_rate": None, "channel": None}
    with closing(link.AudioProcess("capture", request)) as child:
        assert child.get(10)[0]["opened"] == ARRAY
        os.kill(children[0].pid, signal.SIGINT)
        assert all(child.get(10) for _ in range(10))
    assert flags == [0x200]  # CREATE_NEW_PROCESS_GROUP


def test_a_child_that_hangs_does_not_outlive_its_parent(tmp_path):
    (tmp_path / "sounddevice.py").write_text("import time; time.sleep(600)")
    command = [sys.executable, "-m", "seyir.streamer.devices.capture", "{}"]
    env = os.environ | {"PYTHONPATH": str(tmp_path)}
    with subprocess.Popen(command, env=env, stdout=subprocess.PIPE) as child:
        child.stdout.close()
        try:
            assert child.wait(20) == 0
        finally:
            child.kill()
