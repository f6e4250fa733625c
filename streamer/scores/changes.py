"""Adding scores to a library's folder, and removing them."""

import tempfile
from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import NamedTuple

from seyir.dsp.errors import SeyirError
from seyir.dsp.scores.score import Score
from seyir.streamer.files.atomic import atomic_write
from seyir.streamer.scores import folders
from seyir.streamer.scores.archives import is_archive, safe_name, unpack
from seyir.streamer.scores.index import (
    IndexedFile,
    ReportProgress,
    entry_of,
    group_namesakes,
    index_folder,
    stamp_files,
)
from seyir.streamer.scores.reading import heading_file, read_score, score_name


class AddedScores(NamedTuple):
    """The names of the pieces that are now in the library, and a line for each refused file."""

    names: list[str]
    problems: list[str]


def add_scores(
    source: Path,
    folder: Path | None = None,
    progress: ReportProgress | None = None,
    *,
    label: str = "",
    below: str = "",
    wanted: Callable[[Path], bool] = lambda _: True,
) -> AddedScores:
    """Copy the scores of a file, a folder or an archive into `folder`, or the user's own library.

    A piece replaces one of the same name and title. With another title it gets a numbered name.
    `label` stands for `source` in problems, and new pieces go in the subfolder `below`. `wanted`
    chooses among an archive's files. A source that cannot be opened at all is refused.
    """
    target = _Destination(library_folder(folder), below)
    shown = Path(label) if label else source
    try:
        if source.is_dir():
            return target.take_folder(source, shown, progress)
        if not is_archive(source):
            name = target.take(source, read_score(source))
            target.index()
            return AddedScores([name], [])
        with tempfile.TemporaryDirectory(prefix="seyir-scores-") as scratch:
            unpack(source, Path(scratch), wanted)
            return target.take_folder(Path(scratch), shown, progress)
    except SeyirError as error:
        raise SeyirError(str(error).replace(f"{source}: ", f"{shown}: ", 1)) from None


def remove_scores(names: Iterable[str], folder: Path | None = None) -> None:
    """Delete the pieces' files, in every format. If a name is unknown, nothing is deleted."""
    root = library_folder(folder)
    namesakes = group_namesakes(folders.find_scores(root)[0])
    files = set()
    for name in names:
        if name.casefold() not in namesakes:
            raise SeyirError(f"The library has no score {name!r}. See `seyir scores list`.")
        files.update(namesakes[name.casefold()])
    for file in files:
        try:
            (root / file).unlink(missing_ok=True)
        except OSError as error:
            raise SeyirError(f"{root / file}: cannot be removed: {error.strerror}.") from error


def library_folder(folder: Path | None) -> Path:
    """The folder that a change goes to. An archive is refused."""
    root = folder.expanduser().absolute() if folder else folders.own_folder()
    if root.exists() and not root.is_dir():
        raise SeyirError(f"{root}: only a folder of scores can be changed. Give one as --scores.")
    return root


class _Destination:
    """A library's folder while scores are copied into it."""

    def __init__(self, root: Path, below: str) -> None:
        self._root, self._below = root, below
        records = index_folder(root, stamp_files(root)[0])
        self._kept = {r.entry.name.casefold(): r for r in records if r.entry}
        self._taken: dict[str, IndexedFile] = {}

    def take_folder(
        self, source: Path, shown: Path, progress: ReportProgress | None
    ) -> AddedScores:
        """Take one format of each piece. Where none can be read, each gets its line."""
        found, problems = folders.find_scores(source)
        if not found and not problems:
            raise SeyirError(f"{shown}: holds no SymbTr text, MusicXML, .mxl or .mu2 file.")
        names: list[str] = []
        namesakes = group_namesakes(found)
        try:
            for done, files in enumerate(namesakes.values(), 1):
                suffix = None
                for file in files:
                    if suffix not in (None, Path(file).suffix):
                        break
                    try:
                        score = read_score(source / file)
                    except SeyirError as error:
                        problems.append(str(error).replace(str(source), str(shown), 1))
                    else:
                        names.append(self.take(source / file, score))
                        suffix = Path(file).suffix
                if progress:
                    progress(done, len(namesakes))
        finally:
            self.index()
        return AddedScores(list(dict.fromkeys(names)), problems)

    def take(self, source: Path, score: Score) -> str:
        """Copy one score, with the file that holds its heading. Returns its name here."""
        data = source.read_bytes()
        stem = score_name(safe_name(f"{score.name}.txt"))
        stem = stem if folders.is_score_name(f"{stem}.txt") else f"_{stem}"
        for number in count(1):
            name = stem if number == 1 else f"{stem}-{number}"
            kept = self._kept.get(name.casefold())
            if not kept or not kept.entry or self._is_same(kept, score, data):
                break
        suffix = source.suffix.lower()
        if suffix not in folders.SCORE_SUFFIXES:
            suffix = ".mxl" if data.startswith(b"PK") else ".txt"
        place = Path(kept.file) if kept else Path(self._below, name + suffix)
        place = place if place.suffix.lower() == suffix else place.with_suffix(suffix)
        self._copy(data, self._root / place)
        if suffix == ".txt" and (heading := heading_file(source)).is_file():
            with suppress(OSError):
                self._copy(heading.read_bytes(), heading_file(self._root / place))
        name = score_name(place.name)
        record = IndexedFile(place.as_posix(), "", entry_of(score), score.melody)
        self._kept[name.casefold()] = self._taken[record.file] = record
        return name

    def _is_same(self, kept: IndexedFile, score: Score, data: bytes) -> bool:
        """Whether this is the piece that is kept. Two of one addition must be the same bytes."""
        if kept.file in self._taken:
            return (self._root / kept.file).read_bytes() == data
        titled_by_name = score.name.count("--") == 4
        return (
            titled_by_name
            or bool(kept.entry and kept.entry.title == score.title)
            or ((self._root / kept.file).read_bytes() == data)
        )

    @staticmethod
    def _copy(data: bytes, path: Path) -> None:
        with suppress(OSError):
            if path.read_bytes() == data:
                return
        with atomic_write(path, "wb") as file:
            file.write(data)

    def index(self) -> None:
        """Put what was read into the index, so that the next start does not read it again."""
        stamps = stamp_files(self._root)[0]
        read = [
            record._replace(stamp=stamps[file])
            for file, record in self._taken.items()
            if file in stamps and record.entry and record.entry.name == score_name(file)
        ]
        index_folder(self._root, stamps, already_read=read)
