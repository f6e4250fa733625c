import socket
import threading
from contextlib import contextmanager
from types import SimpleNamespace

import numpy as np
import pytest
import uvicorn

from seyir.dashboard.access import Access, AccessGuard
from seyir.dashboard.app import create_app
from seyir.streamer.live.engine import Engine
from seyir.streamer.live.state import Settings
from seyir.streamer.takes import TakeStore
from tests.support.feed import client, holding_a_note, viewer
from tests.support.live import HandSource, note
from tests.support.server import get_json
from tests.support.waiting import wait_for

pytestmark = pytest.mark.realtime


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with holding_a_note(tmp_path_factory.mktemp("feed")) as started:
        yield started
    assert "Traceback" not in started.output


def test_every_frame_comes_once_and_what_is_unchanged_comes_once(server):
    messages = []
    with viewer(server) as page:
        for _ in range(20):
            messages.append(page.receive())
            page.answer()
    steps_s = np.diff([time_s for message in messages for time_s in message["frames"]["time_s"]])
    assert 0 < steps_s.min() <= steps_s.max() < 0.0062
    for section in ("options", "settings", "grid"):
        assert sum(section in message for message in messages) == 1


def test_a_stalled_viewer_holds_up_no_one_and_returns_to_the_present(server):
    with viewer(server) as stalled, viewer(server) as other:
        began_s = server.now()["time_s"]
        present = other.until(lambda state: state["now"]["time_s"] > began_s + 1.5)
        present_s = present["now"]["time_s"]
        waiting = []
        with pytest.raises(TimeoutError):
            waiting.extend(stalled.receive(0.3) for _ in range(100))
        assert len(waiting) <= 20
        stalled.answer()
        assert stalled.receive()["now"]["time_s"] >= present_s
    wait_for(lambda: server.health()["viewers"] == 0)


def test_a_paused_source_still_has_a_heartbeat(server):
    with client(server) as http, viewer(server) as page:
        http.post("/api/pause", json={"paused": True})
        try:
            page.until(lambda state: state["now"]["source"]["state"] == "paused")
            for _ in range(30):
                page.answer()
                if set(beat := page.receive()) == {"serial", "frames"}:
                    break
            assert set(beat) == {"serial", "frames"}
        finally:
            http.post("/api/pause", json={"paused": False})


@pytest.mark.parametrize("nonsense", ["", "[]", '{"painted": Infinity}', '{"painted": {}}', b"\0"])
def test_nonsense_ends_only_that_connection(server, nonsense):
    with viewer(server) as confused, viewer(server) as other:
        confused.socket.send(nonsense)
        wait_for(lambda: server.health()["viewers"] == 1)
        other.until(lambda state: state["serial"] > 12)


@contextmanager
def serving(engine, takes):
    """The app on a thread, so that a test can reach its engine."""
    app = create_app(engine, takes)
    with socket.create_server(("127.0.0.1", 0)) as listener:
        guarded = AccessGuard(app, Access("127.0.0.1"))
        running = uvicorn.Server(uvicorn.Config(guarded, lifespan="off", log_config=None))
        thread = threading.Thread(target=running.run, args=([listener],))
        port = listener.getsockname()[1]
        thread.start()
        try:
            yield SimpleNamespace(port=port, url=f"http://127.0.0.1:{port}")
        finally:
            running.should_exit = True
            thread.join()


def test_an_overloaded_engine_sheds_the_display_and_counts_what_it_drops(tmp_path):
    takes, sound, done = TakeStore(tmp_path), note(440, 1), threading.Event()

    def flood(feed):
        while not done.wait(0.0005):
            feed.write(sound)

    with (
        Engine(Settings(), takes=takes, audible=False) as engine,
        serving(engine, takes) as server,
        viewer(server) as page,
    ):

        def health():
            return get_json(f"{server.url}/api/health")

        flooding = threading.Thread(target=flood, args=(HandSource(engine).feed,))
        flooding.start()
        try:
            page.until(lambda state: state["now"]["dropped_samples"] and health()["shed_updates"])
        finally:
            done.set()
            flooding.join()
        wait_for(lambda: health()["lag_s"] == 0)
        page.until(lambda state: state["now"]["time_s"] == engine.now().time_s)
