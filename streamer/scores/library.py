"""A library of scores: a folder, an archive, or the user's own."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from seyir.dsp.errors import SeyirError, UsageError
from seyir.dsp.scores.finding import EntryFinder
from seyir.dsp.scores.score import Melody, Score, ScoreEntry
from seyir.dsp.tuning.spelling import plain_letters
from seyir.recordings import SCORES_FOLDER
from seyir.streamer.scores import folders
from seyir.streamer.scores.archives import is_archive, unpack
from seyir.streamer.scores.index import (
    ReportProgress,
    entry_of,
    group_namesakes,
    index_folder,
    join_melodies,
    stamp_files,
)
from seyir.streamer.scores.reading import read_score, score_name

_MOST_SUGGESTED = 5


class Library:
    """The scores at one place, as they were when it was opened. Threads may share it.

    `entries` are in the order of their names. The melody of `entries[i]` is
    `melodies` from `starts[i]` to `starts[i + 1]`. `problems` has a line for each file that could
    not be read. `folder` is where scores can be added and removed: None for an archive.
    `own_count` leaves out the demo's scores.
    """

    def __init__(
        self, path: Path | None, demo: bool, progress: ReportProgress | None = None
    ) -> None:
        self.path, self.demo = path, demo
        root, self._stamps, problems = _look(path)
        self.folder = root if path is None or path.is_dir() else None
        label = root if self.folder or not path or root == path.parent else path
        records = index_folder(root, self._stamps, progress)
        problems += [f"{label / r.file}: {r.problem}" for r in records if r.problem]
        pieces = {r.entry.name: (r.entry, root / r.file, r.melody) for r in records if r.entry}
        self.own_count = len(pieces)
        if demo and SCORES_FOLDER.is_dir():
            for file in sorted(folders.find_scores(SCORES_FOLDER)[0]):
                score = read_score(SCORES_FOLDER / file)
                pieces.setdefault(score.name, (entry_of(score), SCORES_FOLDER / file, score.melody))
        ordered = [pieces[name] for name in sorted(pieces)]
        self.problems = tuple(problems)
        self.entries = tuple(entry for entry, _, _ in ordered)
        self.melodies: Melody = join_melodies(melody for _, _, melody in ordered)
        self.starts: NDArray[np.int64] = np.cumsum([0, *(len(m.row) for _, _, m in ordered)])
        self._files = {entry.name: (entry, file) for entry, file, _ in ordered}

    def __len__(self) -> int:
        return len(self.entries)

    def __contains__(self, name: object) -> bool:
        return name in self._files

    def __reduce__(self) -> tuple[Callable[..., "Library"], tuple[Path | None, bool]]:
        """Another process opens it again, from the cache."""
        return Library, (self.path, self.demo)

    def entry(self, name: str) -> ScoreEntry | None:
        """What is known of the piece without reading it, or None if it is not here."""
        return self._files[name][0] if name in self._files else None

    def removable(self, name: str) -> bool:
        """Whether the piece is in a folder of the user's, not in an archive or in the demo."""
        return bool(self.folder) and name in self and self._files[name][1].parent != SCORES_FOLDER

    def load(self, name: str) -> Score:
        """The score of this name. The demo's scores load from any library, for takes of them."""
        if name in self._files:
            file = self._files[name][1]
            if self.path and not self.folder and not file.exists():
                _look(self.path)  # the cache was emptied
            return read_score(file)
        demos = group_namesakes(folders.find_scores(SCORES_FOLDER)[0]).get(name)
        if not demos:
            raise SeyirError(f"The library has no score {name!r}. Add it with `seyir scores add`.")
        return read_score(SCORES_FOLDER / demos[0])

    def search(self, text: str) -> list[ScoreEntry]:
        """The pieces whose title, composer, makam, form or usul hold all the words, best first."""
        return self._finder.find(text)

    def refreshed(self) -> "Library":
        """This library, or a new one if its files have changed."""
        return self if _look(self.path)[1] == self._stamps else Library(self.path, self.demo)

    @cached_property
    def _finder(self) -> EntryFinder:
        return EntryFinder(self.entries)


def open_library(
    path: Path | None = None, *, demo: bool = False, progress: ReportProgress | None = None
) -> Library:
    """The library in a folder, an archive or one score's file; without `path`, the user's own.

    `demo` adds the scores of the bundled pieces. The first opening reads every score, and tells
    `progress` how many are done, of how many. A `path` with no score that can be read is refused,
    unless it is an empty folder.
    """
    library = Library(path and path.expanduser().absolute(), demo, progress)
    if path and not library.own_count:
        if library.problems:
            raise SeyirError(library.problems[0])
        if not library.folder:
            raise SeyirError(f"{path}: there is no score in this archive.")
    return library


def _look(path: Path | None) -> tuple[Path, dict[str, str], list[str]]:
    """The folder that holds the library's files, their stamps, and what went wrong."""
    try:
        return _locate(path)
    except OSError as error:
        raise SeyirError(f"{error.filename or path}: cannot be read: {error.strerror}.") from error


def _locate(path: Path | None) -> tuple[Path, dict[str, str], list[str]]:
    if path is None:
        folder = folders.own_folder()
        return (folder, *stamp_files(folder)) if folder.exists() else (folder, {}, [])
    if path.is_dir():
        return path, *stamp_files(path)
    if not path.exists():
        raise SeyirError(f"{path}: there is no such folder or archive of scores.")
    if is_archive(path):
        folder = _unpacked(path)
        return folder, *stamp_files(folder)
    if not path.name.lower().endswith(folders.SCORE_SUFFIXES):
        raise SeyirError(f"{path}: is not a score, nor a zip or tar archive of scores.")
    return path.parent, {path.name: f"{path.stat().st_size} {path.stat().st_mtime_ns}"}, []


def _unpacked(archive: Path) -> Path:
    """The archive's scores in the cache. The folder appears whole, whoever unpacks it first."""
    stat = archive.stat()
    key = os.fsencode(f"{archive.resolve()} {stat.st_size} {stat.st_mtime_ns}")
    folder = folders.cache_folder() / f"unpacked-{hashlib.sha256(key).hexdigest()[:24]}"
    if not folder.is_dir():
        with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
            (whole := Path(scratch, "whole")).mkdir()
            unpack(archive, whole)
            with suppress(OSError):
                whole.rename(folder)
    folders.mark_used(folder)
    return folder


def find_score(text: str, scores: Path | None = None) -> Score:
    """The score that a user means: a file, a name in the library, or words that find one piece."""
    if os.path.isfile(text):  # noqa: PTH113, since Path.is_file may raise
        return read_score(Path(text))
    library = open_library(scores, demo=True)
    if text in library:
        return library.load(text)
    if text.lower().endswith(folders.SCORE_SUFFIXES):
        if score_name(text) in library and "/" not in text:
            return library.load(score_name(text))
        raise SeyirError(f"{text}: there is no such file.")
    found = library.search(text) if plain_letters(text) else []
    titled = [entry for entry in found if plain_letters(entry.title) == plain_letters(text)]
    if len(titled) == 1 or len(found) == 1:
        return library.load((titled or found)[0].name)
    if not found:
        cure = "scores search" if library.own_count else "scores add symbtr"
        raise SeyirError(f"{text!r} is no file, and no score in the library. Try `seyir {cure}`.")
    shown = "".join(f"\n  {entry.name}" for entry in found[:_MOST_SUGGESTED])
    raise UsageError(f"{len(found):,} scores match {text!r}. Add words, or give a name:{shown}")
