"""A second process for heavy work, which then cannot take the GIL from the engine or the feed."""

import asyncio
import multiprocessing
import os
import signal
import threading
import warnings
from concurrent.futures import Future
from contextlib import suppress
from importlib import import_module
from typing import Any

from dsp.errors import InputWarning, SeyirError

_IDLE_S = 900.0  # then the process ends, and gives its memory back
_NICENESS = 5


class Analyst:
    """Runs the functions of `module`, which only its own process imports, one at a time."""

    def __init__(self, module: str) -> None:
        self._module = module
        self._turn = asyncio.Lock()
        self._pipe: Any = None

    async def run(self, job: str, *args: object) -> Any:
        """The result of the function called `job`. The process is started when needed."""
        async with self._turn:
            answer: Future[Any] = Future()
            answer.set_running_or_notify_cancel()
            # Not a pool's thread, for which a server that is told to stop would have to wait.
            threading.Thread(
                target=lambda: answer.set_result(self._ask(job, args)), daemon=True
            ).start()
            try:
                result = await asyncio.wrap_future(answer)
            except asyncio.CancelledError:
                self._pipe = None  # or the next job would get this one's answer
                raise SeyirError("Seyir is stopping.") from None
        if isinstance(result, SeyirError):
            raise result
        return result

    def _ask(self, job: str, args: tuple[object, ...]) -> Any:
        while True:
            fresh = self._pipe is None
            try:
                pipe = self._pipe = self._pipe or _start(self._module)
                pipe.send((job, args))
                return pipe.recv()
            except (EOFError, OSError):
                self._pipe = None
                if fresh:  # an older process may merely have retired
                    return SeyirError("The analysis crashed. See Seyir's terminal for the cause.")


def _start(module: str) -> Any:
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    with theirs:
        context.Process(target=_serve, args=(module, theirs), name="analyst", daemon=True).start()
    return ours


def _serve(module: str, pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the server's to handle
    warnings.simplefilter("ignore", InputWarning)
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    jobs = import_module(module)
    with suppress(EOFError, ConnectionError):  # the server is gone
        while pipe.poll(_IDLE_S):
            job, args = pipe.recv()
            try:
                answer = getattr(jobs, job)(*args)
            except SeyirError as error:
                answer = error
            except OSError as error:
                answer = SeyirError(f"A file could not be used: {error.strerror or error}.")
            pipe.send(answer)
