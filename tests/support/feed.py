"""The page's websocket, read without a browser."""

import json
from contextlib import contextmanager

from websockets.sync.client import connect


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
