"""`seyir scores`: add to the library of scores, list it, search it, and remove from it."""

import json
import sys
from collections.abc import Sequence
from contextlib import closing
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from seyir.commands._options import Json, Scores, one_of
from seyir.dsp.errors import SeyirError, UsageError
from seyir.dsp.tuning.makams import makam_name
from seyir.streamer.jobs.notice import say

if TYPE_CHECKING:
    from seyir.dsp.scores.score import ScoreEntry
    from seyir.streamer.scores.changes import AddedScores
    from seyir.streamer.scores.library import Library

_SYMBTR = "symbtr"
_NEEDS = {
    "add": "a file, a folder, an archive or symbtr",
    "search": "a title, a composer, a makam or a form",
    "remove": "the names that `seyir scores list` shows, or symbtr",
}


def command(
    action: Annotated[
        str,
        typer.Argument(
            metavar="add|list|search|remove",
            callback=one_of(("add", "list", "search", "remove"), "action"),
            show_default=False,
        ),
    ] = "list",
    words: Annotated[
        list[str] | None,
        typer.Argument(metavar="WHAT", help="Files to add, words to find, or names to remove."),
    ] = None,
    scores: Scores = None,
    as_json: Json = False,
) -> None:
    """Keep the library of scores by which pieces are named and followed.

    \b
    seyir scores add symbtr          download SymbTr's 2,200 scores (CC BY-NC-SA 4.0)
    seyir scores add PATH...         SymbTr text, MusicXML, .mxl, .mu2, a folder or an archive
    seyir scores list
    seyir scores search WORDS...     by title, composer, makam or form
    seyir scores remove NAME...      or symbtr, for all that was downloaded
    """
    if action in _NEEDS and not words:
        raise UsageError(f"`seyir scores {action}` needs {_NEEDS[action]}.")
    if action == "add":
        _add(words or [], scores, as_json)
    elif action == "remove":
        _remove(words or [], scores)
    else:
        _list(" ".join(words or []), scores, as_json)


class _ProgressLine:
    """A bar that appears at the first step. Away from a terminal, a download gets a few lines."""

    def __init__(self) -> None:
        from rich.console import Console
        from rich.progress import BarColumn, Progress

        columns = ("{task.description}", BarColumn())
        self._bar = Progress(*columns, console=Console(stderr=True), transient=True)
        self._task = self._bar.add_task("", total=None)
        self._said = 0

    def fetching(self, done_bytes: int, total_bytes: int | None) -> None:
        text = f"Downloading: {done_bytes / 1e6:.1f}"
        text += f" of {total_bytes / 1e6:.1f} MB" if total_bytes else " MB"
        step = 4 * done_bytes // total_bytes if total_bytes else 1 + done_bytes // 10**7
        if sys.stderr.isatty():
            self._show(text, done_bytes, total_bytes)
        elif step > self._said:
            self._said = step
            say(text)

    def reading(self, done: int, total: int) -> None:
        if sys.stderr.isatty():
            self._show(f"Reading scores: {done:,} of {total:,}", done, total)

    def _show(self, text: str, done: int, total: int | None) -> None:
        self._bar.update(self._task, description=text, completed=done, total=total)
        self._bar.start()

    def close(self) -> None:
        if self._bar.live.is_started:
            self._bar.stop()


def _add(sources: list[str], folder: Path | None, as_json: bool) -> None:
    from seyir.streamer.scores.changes import library_folder
    from seyir.streamer.scores.library import open_library

    root = library_folder(folder)
    names: list[str] = []
    problems: list[str] = []
    for source in sources:
        try:
            added = _add_one(source, root)
        except SeyirError as error:
            problems.append(str(error))
        else:
            names += added.names
            problems += added.problems
    for problem in problems:
        say(problem)
    if as_json:
        print(json.dumps({"added": names, "problems": problems}, ensure_ascii=False))
    elif names:
        what = names[0] if len(names) == 1 else f"{len(names):,} scores"
        print(_printable(f"Added {what}. The library in {root} has {len(open_library(root)):,}."))
    if problems:
        raise typer.Exit(1)


def _add_one(source: str, root: Path) -> "AddedScores":
    from seyir.streamer.scores.changes import add_scores
    from seyir.streamer.scores.download import SYMBTR_LICENCE, download_symbtr

    with closing(_ProgressLine()) as line:
        if source.lower() != _SYMBTR:
            return add_scores(Path(source).expanduser(), root, line.reading)
        say(SYMBTR_LICENCE)
        return download_symbtr(root, line.fetching, line.reading)


def _open(path: Path | None) -> "Library":
    from seyir.streamer.scores.library import open_library

    with closing(_ProgressLine()) as line:
        return open_library(path, progress=line.reading)


def _list(text: str, path: Path | None, as_json: bool) -> None:
    library = _open(path)
    found = library.search(text) if text else library.entries
    for problem in () if text else library.problems:
        say(problem)
    if as_json:
        for entry in found:
            print(json.dumps(asdict(entry), ensure_ascii=False))
    else:
        _print_table(found)
    if not len(library):
        say("The library is empty. Fill it with `seyir scores add symbtr`, or add your own files.")
    elif not found:
        say(f"None of the {len(library):,} scores matches {text!r}. Try fewer words.")


def _print_table(entries: Sequence["ScoreEntry"]) -> None:
    """The name comes last, since it is long, and whole, since commands take it."""
    rows = [(e.title, e.composer, makam_name(e.makam), e.form) for e in entries]
    widths = [min(max(map(len, column)), 28) for column in zip(*rows, strict=True)]
    for row, entry in zip(rows, entries, strict=True):
        cells = [
            (cell if len(cell) <= width else cell[: width - 1] + "…").ljust(width)
            for cell, width in zip(row, widths, strict=True)
            if width
        ]
        print(_printable("  ".join([*cells, entry.name])))


def _remove(names: list[str], path: Path | None) -> None:
    from seyir.streamer.scores.changes import library_folder, remove_scores
    from seyir.streamer.scores.download import remove_symbtr

    root = library_folder(path)
    before = len(_open(path))
    remove_scores([name for name in names if name.lower() != _SYMBTR], root)
    if any(name.lower() == _SYMBTR for name in names):
        remove_symbtr(root)
    left = len(_open(path))
    print(_printable(f"Removed {before - left:,}. The library in {root} has {left:,}."))


def _printable(line: str) -> str:
    return "".join(filter(str.isprintable, line))
