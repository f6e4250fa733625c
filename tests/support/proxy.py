"""A TCP proxy on loopback that behaves like a poor Wi-Fi."""

import queue
import random
import socket
import threading
import time
from contextlib import suppress


class DelayingProxy:
    """A proxy to `port` that holds each piece for `delay_s` ± `jitter_s`, and keeps their order."""

    def __init__(self, port, delay_s=0.0, jitter_s=0.0):
        self._target, self._delays_s = port, (delay_s - jitter_s, delay_s + jitter_s)
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = self._listener.getsockname()[1]
        self._random = random.Random(0)
        self._ends = []
        self._down = False
        _start(self._accept)

    def cut(self):
        """Break every connection, and refuse new ones until `mend`."""
        self._down = True
        while self._ends:
            _shut(self._ends.pop())

    def mend(self):
        self._down = False

    def close(self):
        self.cut()
        _shut(self._listener)

    def _accept(self):
        with suppress(OSError):
            while True:
                near, _ = self._listener.accept()
                if self._down:
                    near.close()
                    continue
                far = socket.create_connection(("127.0.0.1", self._target))
                for source, sink in ((near, far), (far, near)):
                    sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    self._ends.append(sink)
                    held = queue.SimpleQueue()
                    _start(self._hold, source, held)
                    _start(_release, held, sink)

    def _hold(self, source, held):
        with suppress(OSError):
            while data := source.recv(65536):
                held.put((time.monotonic() + self._random.uniform(*self._delays_s), data))
        held.put(None)


def _release(held, sink):
    with suppress(OSError):
        for due_s, data in iter(held.get, None):
            time.sleep(max(due_s - time.monotonic(), 0))
            sink.sendall(data)
    _shut(sink)


def _shut(end):
    with suppress(OSError):
        end.shutdown(socket.SHUT_RDWR)
    end.close()


def _start(job, *args):
    threading.Thread(target=job, args=args, daemon=True).start()
