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

from seyir.dsp.errors import InputWarning, SeyirError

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
            # The pipe is put back only with its answer read, so none goes to the wrong job.
            pipe, self._pipe = self._pipe, None
            answer = pipe and await _ask(pipe, job, args)
            if not answer:  # there was no process, or it had retired
                pipe = _start(self._module)
                answer = await _ask(pipe, job, args)
            if not answer:
                raise SeyirError("The analysis crashed. See Seyir's terminal for the cause.")
            self._pipe = pipe
        (result,) = answer
        if isinstance(result, SeyirError):
            raise result
        return result


async def _ask(pipe: Any, job: str, args: tuple[object, ...]) -> tuple[Any, ...]:
    """A tuple of the one result, or an empty one if the process is gone."""
    answer: Future[tuple[Any, ...]] = Future()
    answer.set_running_or_notify_cancel()

    def exchange() -> None:
        try:
            pipe.send((job, args))
            answer.set_result((pipe.recv(),))
        except (EOFError, OSError):
            answer.set_result(())

    # Not a pool's thread, for which a server that is told to stop would have to wait.
    threading.Thread(target=exchange, daemon=True).start()
    return await asyncio.wrap_future(answer)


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
