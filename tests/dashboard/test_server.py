import signal
import socket
import subprocess
import sys
from contextlib import ExitStack, suppress

import pytest
from playwright.sync_api import expect

from tests.support.feed import client, viewer
from tests.support.live import note, saved
from tests.support.waiting import wait_for

pytestmark = pytest.mark.realtime

DEMO = (sys.executable, "-m", "seyir", "demo", "--no-browser", "--mute")


def test_a_chosen_port_that_is_taken_gets_one_line():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        run = subprocess.run([*DEMO, "--port", str(port)], capture_output=True, text=True)
    assert (run.returncode, run.stdout) == (1, "")
    assert f"Port {port} is taken" in run.stderr.splitlines()[-1]
    assert "Traceback" not in run.stderr


def test_the_default_is_loopback_on_the_next_free_port_and_ctrl_c_ends_it_quietly():
    with ExitStack() as stack:
        with suppress(OSError):  # taken already, which is as good
            stack.enter_context(socket.create_server(("127.0.0.1", 8050)))
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        process = stack.enter_context(subprocess.Popen(DEMO, text=True, **pipes))
        stack.callback(process.kill)
        address, _, port = process.stdout.readline().strip("/\n").rpartition(":")
        assert address == "Seyir is at http://127.0.0.1"
        assert 8050 < int(port) < 8100
        process.send_signal(signal.SIGINT)
        assert process.wait(20) == 0
        assert "Traceback" not in process.stderr.read()


def test_sigterm_ends_it_with_a_stalled_viewer_and_upload_and_leaves_no_file(serve, tmp_path):
    scratch = tmp_path / "scratch"
    scratch.mkdir()
    server = serve("demo", "--mute", env={"TMPDIR": str(scratch)})
    sound = saved(tmp_path / "a.wav", note(440, 20)).read_bytes()
    with client(server) as http, viewer(server):
        for content in (sound, b"not sound", sound):
            http.put("/api/file", content=content)
        assert len(list(scratch.glob("*/*"))) == 1
        with socket.create_connection(("127.0.0.1", server.port)) as slow:
            slow.sendall(b"PUT /api/file HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9\r\n\r\n")
            wait_for(lambda: len(list(scratch.glob("*/*"))) == 2)
            assert server.stop() == 0
    assert not list(scratch.iterdir())
    assert "Traceback" not in server.output


def test_a_kiosk_beyond_loopback_comes_back_after_an_hour(serve, page, hour, tmp_path):
    def start(hz, **options):
        file = saved(tmp_path / f"{hz}.wav", note(hz, 120))
        words = ("live", "--file", file, "--mute", "--host", "0.0.0.0")
        return serve(*words, env={"XDG_STATE_HOME": str(tmp_path)}, **options)

    first = start(440)
    with client(first) as http:
        assert http.get("/api/now").status_code == 401
    page.goto(first.links[1].replace("/?", "/stage?"))
    page.locator("#perde", has_text="Nevâ").wait_for()

    first.process.kill()
    page.locator("#problem", has_text="come back by itself").wait_for()
    for _ in hour.steps():
        expect(page.locator("#problem")).to_contain_text("come back by itself")
    second = start(330, port=first.port)
    assert second.links == first.links
    page.locator("#perde", has_text="Dügâh").wait_for()
    expect(page.locator("#problem")).to_be_empty()


def test_a_server_that_freezes_without_closing_is_noticed(serve, page):
    server = serve("demo", "--mute")
    page.goto(server.url)
    wait_for(lambda: page.inner_text("#western"))
    server.process.send_signal(signal.SIGSTOP)
    try:
        page.locator("#problem", has_text="not answering").wait_for()
    finally:
        server.process.send_signal(signal.SIGCONT)
    page.locator("#problem").wait_for(state="hidden")
