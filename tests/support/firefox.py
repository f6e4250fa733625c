"""The system's Firefox, driven over WebDriver BiDi, which needs no driver."""

import json
import os
import subprocess
from contextlib import ExitStack, contextmanager, suppress

from websockets.sync.client import connect

from tests.support.waiting import wait_for

NAMES = ("firefox-esr", "firefox")
_PREFERENCES = {
    "network.dns.disabled": True,  # so it calls nobody
    "network.trr.mode": 5,
    "network.proxy.type": 0,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "dom.ipc.processPrelaunch.enabled": False,
    "fission.autostart": False,
    "intl.accept_languages": "en-GB",
    "media.navigator.permission.disabled": True,
}


class Tab:
    """Firefox's one tab. `errors` are the exceptions that its scripts did not catch."""

    def __init__(self, socket):
        self._socket, self._serial, self.errors = socket, 0, []
        self._call("session.new", capabilities={"alwaysMatch": {"acceptInsecureCerts": True}})
        self._call("session.subscribe", events=["log.entryAdded"])
        self._context = self._call("browsingContext.getTree")["contexts"][0]["context"]

    def goto(self, url):
        self._call("browsingContext.navigate", context=self._context, url=url, wait="complete")

    def evaluate(self, expression):
        """The value of `expression`, run as if the user had asked for it."""
        answer = self._call(
            "script.evaluate",
            expression=expression,
            target={"context": self._context},
            awaitPromise=True,
            userActivation=True,
        )
        assert answer["type"] == "success", answer["exceptionDetails"]["text"]
        return answer["result"].get("value")

    def text(self, selector):
        return self.evaluate(f"document.querySelector({selector!r})?.textContent") or ""

    def click(self, selector):
        found = f"document.querySelector({selector!r})"
        wait_for(lambda: self.evaluate(f"{found}?.checkVisibility() && !{found}.disabled"))
        self.evaluate(f"{found}.click()")

    def _call(self, method, **params):
        self._serial += 1
        self._socket.send(json.dumps({"id": self._serial, "method": method, "params": params}))
        while (message := json.loads(self._socket.recv(60))).get("id") != self._serial:
            if message["params"].get("type") == "javascript":
                self.errors.append(message["params"]["text"])
        assert message["type"] == "success", message
        return message["result"]


@contextmanager
def firefox(path, folder, env):
    """A headless Firefox whose profile and home are the new `folder`."""
    folder.mkdir()
    lines = (f"user_pref({json.dumps(k)}, {json.dumps(v)});\n" for k, v in _PREFERENCES.items())
    (folder / "user.js").write_text("".join(lines))

    def port():
        with suppress(OSError, ValueError):
            return json.loads((folder / "WebDriverBiDiServer.json").read_text())["ws_port"]

    with ExitStack() as stack:
        process = subprocess.Popen(
            [path, "--headless", "--no-remote", "--profile", folder, "--remote-debugging-port=0"],
            env=os.environ | env | {"HOME": str(folder)},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        stack.enter_context(process)
        stack.callback(process.kill)
        address = f"ws://127.0.0.1:{wait_for(port, 60)}/session"
        yield Tab(stack.enter_context(connect(address, proxy=None, max_size=None)))
