"""The folder of takes. An id may come from the page, so none leads out of the folder."""

import builtins
import itertools
import re
import shutil
import unicodedata
import warnings
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from weakref import WeakValueDictionary

import platformdirs

from seyir.dsp.errors import InputWarning, SeyirError
from seyir.streamer.takes.take import (
    AUDIO,
    CONTOUR,
    RECORD,
    Take,
    TakeAbout,
    amend,
    is_take,
    open_take,
)
from seyir.streamer.takes.writer import TakeWriter, cause

MAX_NAME_LETTERS = 120
# One part of a path on every system. Users rename folders, so more than our own ids must pass.
_ID = re.compile(r"[^./\\:\x00-\x1f][^/\\:\x00-\x1f]{0,254}")
_FILES = (RECORD, AUDIO, CONTOUR)


class TakeStore:
    """The takes under `folder`: by default `Seyir` in her music folder, made when needed."""

    def __init__(self, folder: Path | None = None) -> None:
        self.folder = (folder or platformdirs.user_music_path() / "Seyir").expanduser().absolute()
        self._writers: WeakValueDictionary[str, TakeWriter] = WeakValueDictionary()

    def list(self) -> builtins.list[Take]:
        """The takes, newest first, with a warning for each that cannot be read."""
        try:
            paths = [path for path in self.folder.iterdir() if self._holds(path.name)]
        except (FileNotFoundError, NotADirectoryError):
            return []
        except OSError as error:
            raise SeyirError(f"Cannot list the takes in {self.folder}: {cause(error)}.") from error
        takes = []
        for path in paths:
            try:
                takes.append(open_take(path))
            except SeyirError as error:
                warnings.warn(str(error), InputWarning, stacklevel=2)
        return sorted(takes, key=lambda take: (take.started, take.id), reverse=True)

    def open(self, take_id: str) -> Take:
        if not self._holds(take_id):
            raise SeyirError(f"There is no take {take_id!r} in {self.folder}.")
        return open_take(self.folder / take_id)

    def rename(self, take_id: str, name: str) -> Take:
        """Give a take a name of one line. Its id and its files stay as they are."""
        letters = (" " if unicodedata.category(c) in ("Cc", "Cs") else c for c in name)
        name = " ".join("".join(letters).split())
        if len(name) > MAX_NAME_LETTERS:
            raise SeyirError(f"That name is too long. Use at most {MAX_NAME_LETTERS} letters.")
        return amend(self.open(take_id).path, name=name)

    def correct(self, take_id: str, *, makam: str | None, tonic_hz: float | None) -> Take:
        """Change the makam and the karar by which a take is judged. None has it guessed."""
        take = self.open(take_id)
        about = replace(take.about, makam=makam, tonic_hz=tonic_hz, guessed=())
        return amend(take.path, about=about)

    def assign_piece(self, take_id: str, piece: str | None) -> Take:
        """Say which score a take is a performance of."""
        take = self.open(take_id)
        return amend(take.path, about=replace(take.about, piece=piece))

    def delete(self, take_id: str) -> None:
        """Remove a take for good. Whatever else the user keeps in its folder stays."""
        path = self.open(take_id).path
        if (writer := self._writers.get(take_id)) and writer.writing:
            raise SeyirError(f"The take {take_id} is being recorded. Stop it first.")
        try:
            for name in reversed(_FILES):
                (path / name).unlink(missing_ok=True)
            if not any(path.iterdir()):
                path.rmdir()
        except OSError as error:
            raise SeyirError(f"Cannot delete the take {take_id}: {cause(error)}.") from error

    def begin(self, sample_rate: float, about: TakeAbout) -> TakeWriter:
        """Start a take in a new folder, named for this moment."""
        started = datetime.now().astimezone()
        path = None
        try:
            path = self._claim(f"{started:%Y-%m-%d_%H-%M-%S}")
            take = Take(path=path, started=started, sample_rate=round(sample_rate), about=about)
            writer = self._writers[take.id] = TakeWriter(take)
        except (OSError, SeyirError) as error:
            if path:
                shutil.rmtree(path, ignore_errors=True)
            failure = error if isinstance(error, OSError) else error.__cause__
            why = cause(failure) if isinstance(failure, OSError) else error
            raise SeyirError(
                f"Cannot record into {self.folder}: {why}. Choose another folder with --takes."
            ) from error
        return writer

    def _claim(self, stem: str) -> Path:
        """Making a folder is atomic, so two programs never get the same one."""
        self.folder.mkdir(parents=True, exist_ok=True)
        number = itertools.count(2)
        path = self.folder / stem
        while True:
            try:
                path.mkdir()
                return path
            except FileExistsError:
                path = self.folder / f"{stem}_{next(number)}"

    def _holds(self, take_id: str) -> bool:
        if not _ID.fullmatch(take_id):
            return False
        path = self.folder / take_id
        try:
            inside = self.folder.resolve() / take_id
            linked = any((path / name).resolve() != inside / name for name in _FILES)
            return not linked and is_take(path)
        except (OSError, ValueError, RuntimeError):
            return False
