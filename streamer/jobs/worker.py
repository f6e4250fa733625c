"""The one kind of process in which Seyir does heavy work.

The pools of `concurrent.futures` and loky will not do: one dead worker breaks the whole pool,
without saying on what, and a busy worker outlives a parent that was killed.
"""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, nullcontext, suppress
from typing import Any

from seyir.dsp.errors import SeyirError
from seyir.streamer.jobs.blas import ONE_THREAD
from seyir.streamer.jobs.interrupts import repeat_when_lost
from seyir.streamer.jobs.notice import compile_notice

_GRACE_S = 3.0


class WorkerDiedError(Exception):
    """A worker's end before its answer: it crashed, was killed or had retired."""


class Worker:
    """A process that calls `work` on each request in turn, and ends when its parent does.

    It retires after `idle_s` without a request. With `announces`, it says if it has to compile.
    """

    def __init__(
        self, work: Callable[[Any], object], *, idle_s: float | None = None, announces: bool = False
    ) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, theirs = context.Pipe()
        self._process = context.Process(
            target=_serve, args=(work, theirs, idle_s, announces), daemon=True
        )
        with theirs, _inheritance():
            self._process.start()

    def send(self, request: object) -> None:
        with suppress(OSError):  # a dead worker shows when its answer is read
            self.pipe.send(request)

    def receive(self) -> Any:
        """Wait for the result. A `SeyirError` that `work` raised is raised here."""
        try:
            answer = self.pipe.recv()
        except (EOFError, OSError):
            raise WorkerDiedError from None
        if isinstance(answer, SeyirError):
            raise answer
        return answer

    def terminate(self) -> None:
        self._process.terminate()

    def reap(self) -> None:
        """Wait a little for it to end, and then see to it."""
        self._process.join(_GRACE_S)
        self._process.kill()
        self._process.join()
        self.pipe.close()


@contextmanager
def _inheritance() -> Iterator[None]:
    """What a worker needs before any code of ours runs in it: one BLAS thread, and no Ctrl-C."""
    added = {name: value for name, value in ONE_THREAD.items() if name not in os.environ}
    os.environ.update(added)
    with ExitStack() as undo:
        for name in added:
            undo.callback(os.environ.pop, name, None)
        with suppress(ValueError):  # not the main thread
            undo.callback(
                signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.SIG_IGN)
            )
        yield


def _serve(work: Callable[[Any], object], pipe: Any, idle_s: float | None, announces: bool) -> None:
    """Ctrl-C is the parent's to handle. Its SIGTERM unwinds, which removes half-written files."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    repeat_when_lost(signal.SIGTERM, SystemExit)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with compile_notice() if announces else nullcontext(), suppress(EOFError, ConnectionError):
        while pipe.poll(idle_s):
            request = pipe.recv()
            try:
                pipe.send(work(request))
            except SeyirError as error:
                pipe.send(error)


def _end_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent
    parent.join()
    os.kill(os.getpid(), signal.SIGTERM)
    threading.Event().wait(_GRACE_S)
    os._exit(1)
