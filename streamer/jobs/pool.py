"""Work on files in other processes, so that even a crash costs only the file that caused it."""

import warnings
from collections import deque
from collections.abc import Callable, Generator, Sequence
from functools import partial
from multiprocessing.connection import wait
from pathlib import Path
from typing import Any, NamedTuple

from seyir.dsp.errors import InputWarning, SeyirError, UsageError
from seyir.streamer.jobs.worker import Worker, WorkerDiedError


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
    busy: dict[Any, tuple[Worker, int]] = {}
    done: dict[int, Outcome] = {}
    workers: list[Worker] = []

    def hand_out(worker: Worker | None) -> None:
        if not waiting:
            return
        if worker is None:
            workers.append(worker := Worker(partial(attempt, work), announces=not workers))
        index, file = waiting.popleft()
        busy[worker.pipe] = worker, index
        worker.send(file)

    try:
        for _ in range(jobs):
            hand_out(None)
        for turn in range(len(files)):
            while turn not in done:
                for pipe in wait(list(busy)):
                    worker, index = busy.pop(pipe)
                    try:
                        done[index] = worker.receive()
                        hand_out(worker)
                    except WorkerDiedError:
                        crash = "the process reading it crashed or ran out of memory."
                        done[index] = Outcome(failure=f"{files[index]}: {crash}")
                        hand_out(None)
            yield done.pop(turn)
    finally:
        for worker in workers:
            worker.terminate()
        for worker in workers:
            worker.reap()
