"""Work on files in other processes, so that even a crash costs only the file that caused it.

`concurrent.futures` will not do: one dead worker breaks its whole pool, without saying on what.
"""

import multiprocessing
import os
import signal
import sys
import warnings
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack, contextmanager, nullcontext, suppress
from multiprocessing.connection import wait
from pathlib import Path
from typing import Any, NamedTuple

from seyir.dsp.errors import InputWarning, SeyirError, UsageError
from seyir.streamer.jobs.blas import ONE_THREAD
from seyir.streamer.jobs.notice import compile_notice

_GRACE_S = 3.0


class Outcome(NamedTuple):
    """A result, or else a `failure` of one line that names the file."""

    result: Any = None
    failure: str = ""
    warnings: tuple[str, ...] = ()


def attempt(work: Callable[[Path], object], file: Path) -> Outcome:
    """Do the work here. Only a fault of the whole run is raised."""
    result, failure = None, ""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        try:
            result = work(file)
        except (UsageError, BrokenPipeError):
            raise
        except SeyirError as error:
            failure = str(error) if file.name in str(error) else f"{file}: {error}"
        except OSError as error:
            failure = f"{file}: {error.strerror or error}."
        except Exception as error:  # a night's run must outlive one odd file
            failure = f"{file}: Seyir failed on it ({type(error).__name__}: {error})."
    return Outcome(result, failure, tuple(dict.fromkeys(str(one.message) for one in caught)))


def in_workers(
    work: Callable[[Path], object], files: Sequence[Path], jobs: int
) -> Generator[Outcome, None, None]:
    """The outcome for each file, in order. Closing the generator ends the workers."""
    waiting = deque(enumerate(files))
    busy: dict[Any, tuple[_Worker, int]] = {}
    done: dict[int, Outcome] = {}
    workers: list[_Worker] = []

    def hand_out(worker: _Worker | None) -> None:
        if not waiting:
            return
        if worker is None:
            workers.append(worker := _Worker(work, first=not workers))
        index, file = waiting.popleft()
        busy[worker.pipe] = worker, index
        with suppress(OSError):  # a dead worker shows when its answer is read
            worker.pipe.send(file)

    try:
        for _ in range(jobs):
            hand_out(None)
        for turn in range(len(files)):
            while turn not in done:
                for pipe in wait(list(busy)):
                    worker, index = busy.pop(pipe)
                    answer = worker.answer()
                    if isinstance(answer, UsageError):
                        raise answer
                    crash = f"{files[index]}: the process reading it crashed or ran out of memory."
                    done[index] = answer or Outcome(failure=crash)
                    hand_out(worker if answer else None)
            yield done.pop(turn)
    finally:
        for worker in workers:
            worker.process.terminate()
        for worker in workers:
            worker.reap()


class _Worker:
    def __init__(self, work: Callable[[Path], object], *, first: bool) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, theirs = context.Pipe()
        self.process = context.Process(target=_serve, args=(work, theirs, first), daemon=True)
        with _heritage():
            self.process.start()
        theirs.close()

    def answer(self) -> Outcome | UsageError | None:
        """What the worker sent, or None if it died."""
        try:
            answer: Outcome | UsageError = self.pipe.recv()
        except (EOFError, OSError):
            return None
        return answer

    def reap(self) -> None:
        self.process.join(_GRACE_S)
        self.process.kill()
        self.process.join()
        self.pipe.close()


@contextmanager
def _heritage() -> Iterator[None]:
    """What a worker needs before any code of ours runs in it: one BLAS thread, and no Ctrl-C."""
    added = {name: value for name, value in ONE_THREAD.items() if name not in os.environ}
    os.environ.update(added)
    with ExitStack() as undo:
        for name in added:
            undo.callback(os.environ.pop, name)
        with suppress(ValueError):  # not the main thread
            undo.callback(
                signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.SIG_IGN)
            )
        yield


def _serve(work: Callable[[Path], object], pipe: Any, first: bool) -> None:
    """Ctrl-C is the parent's to handle. Its SIGTERM unwinds, which removes half-written files."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    with compile_notice() if first else nullcontext(), suppress(EOFError, OSError):  # orphaned
        while True:
            file = pipe.recv()
            try:
                pipe.send(attempt(work, file))
            except UsageError as error:
                pipe.send(error)
