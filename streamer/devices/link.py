"""The pipes between Seyir and a child that holds PortAudio.

A message is a JSON object with a run of float32 samples, which may be empty. A child ends once its
pipe to Seyir breaks, so it never outlives Seyir.
"""

import json
import os
import queue
import signal
import struct
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

import numpy as np

from seyir.dsp.frames import Samples
from seyir.streamer.jobs.blas import ONE_THREAD

Message = tuple[dict[str, Any], Samples]

_HEADER = struct.Struct("<II")
_NO_SAMPLES: Samples = np.empty(0, np.float32)
_PULSE_S = 0.5
_NEW_PROCESS_GROUP = 0x200  # `subprocess` names it only on Windows


def send(pipe: IO[bytes], fields: dict[str, Any], samples: Samples = _NO_SAMPLES) -> None:
    text, data = json.dumps(fields).encode(), samples.astype(np.float32, copy=False).tobytes()
    pipe.write(_HEADER.pack(len(text), len(data)) + text + data)
    pipe.flush()


def receive(pipe: IO[bytes]) -> Iterator[Message]:
    """Every whole message, until the other side is gone."""
    while len(header := pipe.read(_HEADER.size)) == _HEADER.size:
        text_size, data_size = _HEADER.unpack(header)
        body = pipe.read(text_size + data_size)
        if len(body) < text_size + data_size:
            return
        yield json.loads(body[:text_size]), np.frombuffer(body[text_size:], np.float32)


def pipe_to_parent() -> IO[bytes]:
    """In a child: take standard output for messages, so that no library can print into them."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    pipe = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    threading.Thread(target=_exit_with_parent, args=(pipe,), daemon=True).start()
    return pipe


def _exit_with_parent(pipe: IO[bytes]) -> None:
    """Test the pipe with empty messages, even while PortAudio hangs.

    Waiting on standard input would be simpler, but on Windows that can hang the loading of a DLL.
    """
    with suppress(OSError, ValueError):
        while True:
            time.sleep(_PULSE_S)
            send(pipe, {})
    os._exit(0)


class AudioProcess:
    """A child that runs a module of this package, with `request` as its argument.

    With `on_message`, each message is handed to that on the pipe's own thread, and not to `get`.
    """

    def __init__(
        self,
        module: str,
        request: dict[str, Any],
        on_message: Callable[[Message], None] | None = None,
    ) -> None:
        root = str(Path(__file__).parents[3])  # the folder that holds the package
        path = os.pathsep.join(filter(None, (os.environ.get("PYTHONPATH"), root)))
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", f"{__package__}.{module}", json.dumps(request)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,  # ALSA and JACK complain about every device that they probe
            env=os.environ | ONE_THREAD | {"PYTHONPATH": path},
            # Ctrl-C is for the parent. Each system heeds only one of these.
            start_new_session=True,
            creationflags=_NEW_PROCESS_GROUP if sys.platform == "win32" else 0,
        )
        self._messages: queue.SimpleQueue[Message | None] = queue.SimpleQueue()
        self._deliver = on_message or self._messages.put
        self._listener = threading.Thread(target=self._listen, name=module, daemon=True)
        self._listener.start()

    def get(self, timeout_s: float) -> Message | None:
        """The next message, or None if none comes in time. Raises EOFError once the child ends."""
        try:
            message = self._messages.get(timeout=timeout_s)
        except queue.Empty:
            return None
        if message is None:
            raise EOFError
        return message

    def send(self, fields: dict[str, Any], samples: Samples = _NO_SAMPLES) -> None:
        """Blocks while the child is not reading. Raises OSError or ValueError once it is gone."""
        assert self._process.stdin
        send(self._process.stdin, fields, samples)

    def kill(self) -> None:
        """End the child at once, from any thread."""
        self._process.kill()

    def close(self) -> None:
        self.kill()
        self._listener.join()
        with suppress(OSError), self._process:
            pass

    def _listen(self) -> None:
        assert self._process.stdout
        try:
            for message in receive(self._process.stdout):
                if message[0]:
                    self._deliver(message)
        finally:
            self._messages.put(None)
