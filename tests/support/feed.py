"""A server as its page reaches it, without a browser."""

import json
from contextlib import contextmanager

import httpx
from websockets.sync.client import connect

from tests.support.live import note, saved
from tests.support.server import Server


class Viewer:
    """`state` holds the latest of each section, as it does on the page."""

    def __init__(self, socket):
        self.socket, self.state = socket, {}

    def receive(self, timeout_s=10.0):
        message = json.loads(self.socket.recv(timeout_s))
        self.state |= message
        return message

    def answer(self, **more):
        self.socket.send(json.dumps({"painted": self.state["serial"], **more}))

    def until(self, condition, *, updates=900, **more):
        """Keep up with the feed until `condition(state)` holds."""
        for _ in range(updates):
            self.receive()
            self.answer(**more)
            if condition(self.state):
                return self.state
        raise AssertionError(f"not so after {updates} updates: {self.state['now']}")


@contextmanager
def viewer(server, *, token="", **options):
    address = f"ws://127.0.0.1:{server.port}/api/feed?token={token}"
    with connect(address, proxy=None, **options) as socket:
        yield Viewer(socket)


@contextmanager
def holding_a_note(folder, *args, hz=440.0):
    """A server that plays one note for five minutes, for a module's tests to share."""
    path = saved(folder / "note.wav", note(hz, 300, 8000), rate=8000)
    server = Server("live", "--file", path, "--mute", *args, takes=folder / "takes")
    try:
        yield server.wait()
    finally:
        server.stop()


def client(server, **options):
    return httpx.Client(base_url=server.url, trust_env=False, timeout=60, **options)
