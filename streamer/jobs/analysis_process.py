"""A second process for the page's analyses, which then cannot take the GIL from the engine."""

import asyncio
import os
import threading
import warnings
from concurrent.futures import Future
from contextlib import suppress
from functools import cache, partial
from importlib import import_module
from types import ModuleType
from typing import Any

from seyir.dsp.errors import InputWarning, SeyirError
from seyir.streamer.jobs.worker import Worker, WorkerDiedError

_IDLE_S = 900.0  # then the process ends, and gives its memory back
_NICENESS = 5


class AnalysisProcess:
    """A worker for the functions of `module`, which only it imports. It starts when needed."""

    def __init__(self, module: str) -> None:
        self._work = partial(_call, module)
        self._turn = threading.Lock()
        self._worker: Worker | None = None

    def call(self, job: str, *args: object) -> Any:
        """The result of the function called `job`. Callers on several threads take turns."""
        with self._turn:
            if self._worker:
                with suppress(WorkerDiedError):  # it had retired
                    return _ask(self._worker, job, args)
                self._worker.reap()
            self._worker = Worker(self._work, idle_s=_IDLE_S)
            with suppress(WorkerDiedError):
                return _ask(self._worker, job, args)
        raise SeyirError("The analysis crashed. See Seyir's terminal for the cause.")

    async def run(self, job: str, *args: object) -> Any:
        """`call`, for the event loop."""
        answer: Future[Any] = Future()

        def wait() -> None:
            if answer.set_running_or_notify_cancel():
                try:
                    answer.set_result(self.call(job, *args))
                except Exception as error:
                    answer.set_exception(error)

        # Not a pool's thread, for which a server that is told to stop would have to wait.
        threading.Thread(target=wait, daemon=True).start()
        return await asyncio.wrap_future(answer)


def _ask(worker: Worker, job: str, args: tuple[object, ...]) -> Any:
    worker.send((job, args))
    return worker.receive()


def _call(module: str, request: tuple[str, tuple[object, ...]]) -> object:
    job, args = request
    try:
        return getattr(_jobs(module), job)(*args)
    except OSError as error:
        raise SeyirError(f"A file could not be used: {error.strerror or error}.") from None


@cache
def _jobs(module: str) -> ModuleType:
    warnings.simplefilter("ignore", InputWarning)
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    return import_module(module)
