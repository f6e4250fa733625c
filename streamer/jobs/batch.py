"""Many files in one run: folders, worker processes, progress, and failures listed at the end."""

import os
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext
from pathlib import Path
from typing import TypeVar

from seyir.dsp.errors import InputWarning, SeyirError
from seyir.streamer.files.folders import find_files
from seyir.streamer.jobs.interrupts import uninterrupted
from seyir.streamer.jobs.pool import attempt, in_workers

_Result = TypeVar("_Result")


class Batch:
    """A run over `files`: those that `paths` name, each once, in folders of any depth.

    With `tables`, a folder's pitch tables count as well as its audio.
    """

    def __init__(self, paths: Iterable[Path], *, tables: bool = False) -> None:
        unique: dict[Path, Path] = {}
        self._failures: list[str] = []
        for path in paths:
            found = [path]
            if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises where it may not look)
                found, problems = find_files(path, tables=tables)
                self._failures += problems
            for file in found:
                unique.setdefault(file.absolute(), file)
        self.files = list(unique.values())

    def run(
        self,
        work: Callable[[Path], _Result],
        *,
        jobs: int | None = None,
        files: Sequence[Path] | None = None,
    ) -> Iterator[tuple[Path, _Result]]:
        """Yield each of `files` (by default, all) with its result, in order.

        With more than one job, `work` and its results are pickled: pass a module's function or a
        `functools.partial` of one. Files that fail are passed over, and after the last file one
        `SeyirError` lists them. A `UsageError` ends the run at once.
        """
        files = self.files if files is None else files
        jobs = min(jobs or _cores(), len(files))
        outcomes = in_workers(work, files, jobs) if jobs > 1 else (attempt(work, f) for f in files)
        failures = list(self._failures)
        with closing(outcomes), _progress(len(files)) as advance:
            for file, outcome in zip(files, outcomes, strict=True):
                with advance():
                    for warning in outcome.warnings:
                        warnings.warn(warning, InputWarning, stacklevel=2)
                    if outcome.failure:
                        failures.append(outcome.failure)
                    else:
                        yield file, outcome.result
        total = len(self.files) + len(self._failures)
        if failures and total == 1:
            raise SeyirError(failures[0])
        if failures:
            raise SeyirError("\n  ".join([f"{len(failures)} of {total} inputs failed:", *failures]))


def _cores() -> int:
    usable = getattr(os, "sched_getaffinity", None)
    return len(usable(0)) if usable else os.cpu_count() or 1


@contextmanager
def _progress(total: int) -> Iterator[Callable[[], AbstractContextManager[None]]]:
    """Gives a context to enter for each finished file. The bar is off the screen inside it."""
    if total < 2 or not sys.stderr.isatty():
        yield nullcontext
        return
    from rich import progress
    from rich.console import Console

    bar = progress.Progress(
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        "files",
        progress.TimeRemainingColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        refresh_per_second=2,
    )
    task = bar.add_task("", total=total)
    # A bar that is half started cannot be stopped, and one half stopped leaves the cursor hidden.
    start, stop = uninterrupted()(bar.start), uninterrupted()(bar.stop)

    @contextmanager
    def advance() -> Iterator[None]:
        stop()
        yield
        sys.stdout.flush()
        bar.advance(task)
        start()

    try:
        start()
        yield advance
    finally:
        stop()
