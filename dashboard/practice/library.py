"""The recordings that the page may name: `take:ID`, `demo:NUMBER` and `upload:TOKEN`.

A key is only ever looked up. No part of it becomes a path, except through the `TakeStore`.
"""

import tempfile
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from seyir.dsp.errors import SeyirError
from seyir.dsp.tuning.makams import makam_name
from seyir.recordings import PIECES
from seyir.streamer.takes import TakeStore

_MOST_UPLOADS = 4


class Entry(NamedTuple):
    """`path` is a take's folder or an audio file. `sound_path` is what a browser can play."""

    name: str
    path: Path
    sound_path: Path


class RecordingLibrary:
    """Uploads last until the server stops, or until a few newer ones have come."""

    def __init__(self, takes: TakeStore) -> None:
        self._takes = takes
        self._others = {
            f"demo:{number}": Entry(piece.title, piece.audio_path, piece.audio_path)
            for number, piece in enumerate(PIECES)
        }

    @property
    def scratch(self) -> Path:
        """A folder for uploads."""
        return Path(self._scratch.name)

    @cached_property
    def _scratch(self) -> tempfile.TemporaryDirectory[str]:
        try:
            return tempfile.TemporaryDirectory(prefix="seyir-", ignore_cleanup_errors=True)
        except OSError as error:
            raise SeyirError("There is no room for an upload. Set TMPDIR to a folder.") from error

    def find(self, key: str) -> Entry:
        if key.startswith("take:"):
            take = self._takes.open(key.removeprefix("take:"))
            return Entry(take.name or take.id, take.path, take.audio_path)
        if found := self._others.get(key):
            return found
        raise SeyirError("That recording is no longer here. Open it again.")

    def add(self, name: str, path: Path) -> str:
        """Keep the WAV file at `path`, in `scratch`, and return its key."""
        key = f"upload:{path.stem}"
        self._others[key] = Entry(name, path, path)
        for old in list(self._others)[len(PIECES) : -_MOST_UPLOADS]:
            with suppress(OSError):  # Windows keeps a file that is still being played
                self._others.pop(old).path.unlink()
        return key

    def listing(self, *, without: str | None) -> dict[str, object]:
        """What the page offers, `without` the take that is being recorded."""
        takes = [
            {
                "id": take.id,
                "name": take.name,
                "started": take.started.isoformat(),
                "duration_s": take.duration_s,
                "makam": take.about.makam,
                "makam_name": take.about.makam and makam_name(take.about.makam),
                "tonic_hz": take.about.tonic_hz,
            }
            for take in self._takes.list()
            if take.id != without
        ]
        others = [(key, entry.name) for key, entry in list(self._others.items())]
        return {"folder": str(self._takes.folder), "takes": takes, "others": others}
