"""`seyir demo` or `seyir live`, run as a user runs it."""

import json
import os
import re
import socket
import subprocess
import sys
import threading
import urllib.request

from tests.support.waiting import wait_for

_START_S = 180  # a first run compiles


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def get_json(url):
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url, timeout=10) as got:
        return json.load(got)


class Server:
    """`links` are those that it printed, and `output` is all that it wrote."""

    def __init__(self, *args, takes, env=None, port=None, prefix=()):
        self.port, self.takes = port or free_port(), takes
        self.url = f"http://127.0.0.1:{self.port}"
        self.output = ""
        options = ("--no-browser", "--port", self.port, "--takes", takes)
        self.process = subprocess.Popen(
            [*prefix, sys.executable, "-m", "seyir", *map(str, (*args, *options))],
            env=os.environ | (env or {}),
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def wait(self):
        wait_for(self._listening, _START_S)
        return self

    @property
    def links(self):
        return re.findall(r"http://\S+", self.output)

    def now(self):
        return get_json(f"{self.url}/api/now")

    def health(self):
        return get_json(f"{self.url}/api/health")

    def stop(self):
        self.process.terminate()
        try:
            return self.process.wait(20)
        finally:
            self.process.kill()
            self._reader.join(5)

    def _listening(self):
        assert self.process.poll() is None, self._reader.join(5) or self.output
        with socket.socket() as probe:
            return self.links and probe.connect_ex(("127.0.0.1", self.port)) == 0

    def _read(self):
        with self.process.stdout as lines:
            for line in lines:
                self.output += line
