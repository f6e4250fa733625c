"""`seyir live` and `seyir demo` as processes, with the faults of an installation."""

import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import httpx
import numpy as np
import pytest
from playwright.sync_api import expect
from pythonosc.osc_message import OscMessage

from seyir.streamer.takes import TakeStore
from tests.support import needs
from tests.support.live import note, rest, saved
from tests.support.waiting import wait_for

pytestmark = pytest.mark.realtime

ROOT = Path(__file__).parents[2]
SEYIR = (sys.executable, "-m", "seyir")


def seyir(*words, env=None):
    command = [*SEYIR, *map(str, words)]
    env = os.environ | (env or {})
    return subprocess.run(command, env=env, capture_output=True, encoding="utf-8", timeout=200)


@pytest.fixture
def neva(tmp_path):
    return saved(tmp_path / "neva.wav", rest(0.2), note(440, 0.8))


def check_neva(printed):
    frames = [json.loads(line) for line in printed.splitlines()]
    assert frames[-1]["time_s"] == pytest.approx(1.0, abs=0.011)
    assert frames[0]["perde"] is None
    middle = frames[len(frames) // 2]
    assert (middle["perde"], middle["f0_hz"]) == ("Nevâ", pytest.approx(440, abs=0.3))


def test_a_note_in_the_room_is_named_on_the_page(serve, room, page, tmp_path):
    server = serve("live", env=room.env)
    page.goto(server.url)
    room.play(saved(tmp_path / "notes.wav", note(440, 4), note(330, 20)))
    expect(page.locator("#perde")).to_have_text("Nevâ", timeout=20_000)
    expect(page.locator("#perde")).to_have_text("Dügâh", timeout=20_000)
    assert server.now()["dropped_samples"] == 0


def test_devices_are_listed_and_a_wrong_one_is_refused(room):
    assert "pulse" in seyir("devices", env=room.env).stdout
    done = seyir("live", "--device", "theremin", env=room.env)
    assert done.returncode == 1
    assert "no input 'theremin'" in done.stderr
    assert len(done.stderr.splitlines()) == 1


@pytest.fixture
def no_input(room):
    """The environment of a machine that has no input until `room` starts."""
    room.kill()
    (room.folder / "alsa.conf").write_text("pcm.default { type pulse }\n")
    return room.env | {"ALSA_CONFIG_PATH": str(room.folder / "alsa.conf")}  # hides real cards


def test_with_no_input_it_says_so_and_waits_for_one(serve, room, no_input):
    server = serve("live", env=no_input)
    wait_for(lambda: "Plug in a microphone" in server.output)
    time.sleep(1.5)  # three more tries
    room.start()
    wait_for(lambda: server.now()["time_s"] > 0.1 and "works now" in server.output)
    assert server.output.count("seyir: There is no audio input") == 1


def test_the_demo_fills_in_for_a_microphone_that_comes_late(serve, room, no_input, tmp_path):
    server = serve("live", "--attract", "--mute", env=no_input)
    wait_for(lambda: server.now()["perde"])
    assert (server.health()["source"]["kind"], server.health()["ok"]) == ("demo", False)
    room.start()
    room.play(saved(tmp_path / "visitor.wav", *[note(hz, 1) for hz in (155, 181, 203, 137)] * 8))
    wait_for(lambda: server.health()["source"]["kind"] == "microphone")
    assert server.health()["ok"]


def test_without_portaudio_or_a_page_live_says_what_to_install_and_files_still_play(tmp_path, neva):
    (tmp_path / "sounddevice.py").write_text("raise OSError('PortAudio library not found')")
    env = {"PYTHONPATH": str(tmp_path)}
    done = seyir("live", "--json", env=env)
    assert done.returncode == 1
    assert "libportaudio2" in done.stderr
    assert "Traceback" not in done.stderr
    check_neva(seyir("live", "--file", neva, "--json", env=env).stdout)


def test_osc_carries_the_pitch_and_the_names(serve, tmp_path):
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as receiver:
        receiver.bind(("127.0.0.1", 0))
        receiver.settimeout(30)
        serve(
            *("live", "--mute", "--file", saved(tmp_path / "a.wav", note(330, 60))),
            *(
                "--makam",
                "Uşşak",
                "--tonic",
                220,
                "--osc",
                f"127.0.0.1:{receiver.getsockname()[1]}",
            ),
        )
        latest = {}
        while (
            len(latest) < 5
            or abs(latest["/seyir/pitch"][0] - 330) > 0.1
            or not latest["/seyir/perde"][0]
        ):
            message = OscMessage(receiver.recv(1024))
            latest[message.address] = message.params
    assert latest["/seyir/perde"][0] == "Hüseynî"
    assert (latest["/seyir/makam"][0], latest["/seyir/tonic"]) == ("ussak", [220.0])
    assert -30 < latest["/seyir/level"][0] < -5


@pytest.mark.parametrize("address", ["9000", "127.0.0.1", "127.0.0.1:99999"])
def test_a_wrong_osc_address_is_a_usage_error(address):
    done = seyir("demo", "--osc", address)
    assert (done.returncode, "HOST:PORT" in done.stderr) == (2, True)


def test_json_lines_run_on_through_a_stall_which_is_told_on_standard_error(room, tmp_path):
    said, printed = tmp_path / "said", tmp_path / "printed"
    with said.open("w") as stderr, printed.open("w") as stdout:
        run = subprocess.Popen(
            [*SEYIR, "live", "--json"], env=os.environ | room.env, stdout=stdout, stderr=stderr
        )
    try:
        wait_for(printed.read_bytes, 180)
        room.process.send_signal(signal.SIGSTOP)
        wait_for(lambda: b"The input has stopped" in said.read_bytes())
        room.process.send_signal(signal.SIGCONT)
        room.play(saved(tmp_path / "a.wav", note(440, 30)))
        wait_for(lambda: b"works now" in said.read_bytes() and b"Nev" in printed.read_bytes())
    finally:
        run.terminate()
    assert run.wait(20) == 0
    time_s = [json.loads(line)["time_s"] for line in printed.read_text().splitlines()]
    assert 0 < np.diff(time_s).min() <= np.diff(time_s).max() < 0.011


def test_a_frozen_process_counts_what_it_dropped_and_returns_to_the_present(serve, room):
    server = serve("live", env=room.env)
    wait_for(lambda: server.now()["time_s"] > 1)
    began, before_s = time.monotonic(), server.now()["time_s"]
    server.process.send_signal(signal.SIGSTOP)
    time.sleep(4)
    server.process.send_signal(signal.SIGCONT)
    wait_for(lambda: abs(server.now()["time_s"] - before_s - (time.monotonic() - began)) < 0.3, 5)
    assert server.now()["dropped_samples"] > 44_100


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_during_a_take_leaves_it_whole(serve, tmp_path, number):
    server = serve("live", "--mute", "--file", saved(tmp_path / "a.wav", note(330, 60)))
    wait_for(lambda: server.now()["perde"])
    httpx.post(f"{server.url}/api/practice/record", json={"wanted": True}, trust_env=False)
    began_s = server.now()["time_s"]
    wait_for(lambda: server.now()["time_s"] > began_s + 1)
    server.process.send_signal(number)
    assert server.process.wait(20) == 0
    (take,) = TakeStore(server.takes).list()
    contour = take.contour()
    assert take.duration_s > 0.95
    assert contour.time_s[-1] == pytest.approx(take.duration_s, abs=0.011)
    assert np.median(contour.f0_hz) == pytest.approx(330, abs=0.2)
    assert "Traceback" not in server.output


def test_two_first_runs_at_once_both_work_and_leave_a_good_cache(tmp_path, neva):
    command = [*SEYIR, "live", "--json", "--mute", "--method", "yin", "--file", str(neva)]
    env = {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
    runs = [subprocess.Popen(command, env=os.environ | env, **pipes) for _ in range(2)]
    for run in runs:
        printed, said = run.communicate()
        check_neva(printed)
        assert "compiling" in said
    third = seyir(*command[3:], env=env)
    check_neva(third.stdout)
    assert third.stderr == ""


def test_it_runs_where_nothing_can_be_written(tmp_path, neva):
    install = tmp_path / "install"
    shutil.copytree(ROOT / "seyir", install / "seyir", ignore=lambda *_: ["__pycache__"])
    folders = [install, *(path for path in install.rglob("*") if path.is_dir())]
    mortal = ()
    if os.geteuid() == 0:  # root writes anywhere, unless it gives that power up
        mortal = (needs.program("setpriv", package="util-linux"), "--bounding-set=-dac_override")
    env = {name: value for name, value in os.environ.items() if name[:4] not in ("XDG_", "NUMB")}
    for folder in folders:
        folder.chmod(0o555)
    try:
        done = subprocess.run(
            [*mortal, *SEYIR, "live", "--json", "--method", "yin", "--file", str(neva)],
            cwd=install,
            env=env | {"HOME": str(install)},
            capture_output=True,
            encoding="utf-8",
        )
    finally:
        for folder in folders:
            folder.chmod(0o755)
    assert "compiling" in done.stderr
    check_neva(done.stdout)
    assert not list(install.rglob("*.nbi"))
