"""The recordings that the page may name: `take:ID`, `demo:NUMBER` and `upload:TOKEN`.

A key is only ever looked up. No part of it becomes a path, except through the `TakeStore`.
"""

from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from seyir.dsp.errors import SeyirError
from seyir.dsp.tuning.makams import makam_name
from seyir.recordings import PIECES
from seyir.streamer.analysis.chosen import as_chosen
from seyir.streamer.takes import Take, TakeStore

_MOST_UPLOADS = 4


class Entry(NamedTuple):
    """A recording. `path` is a take's folder or an audio file, and `sound_path` its sound."""

    name: str
    path: Path
    sound_path: Path


class RecordingLibrary:
    """The takes, the demo pieces and the uploads. Of those, the last few stay until the end."""

    def __init__(self, takes: TakeStore) -> None:
        self._takes = takes
        self._others = {
            f"demo:{number}": Entry(piece.title, piece.audio_path, piece.audio_path)
            for number, piece in enumerate(PIECES)
        }

    def find(self, key: str) -> Entry:
        if key.startswith("take:"):
            take = self._takes.open(key.removeprefix("take:"))
            return Entry(take.name or take.id, take.path, take.audio_path)
        if found := self._others.get(key):
            return found
        raise SeyirError("That recording is no longer here. Open it again.")

    def add(self, name: str, path: Path) -> str:
        """Keep the WAV file at `path`, which is an upload, and return its key."""
        key = f"upload:{path.stem}"
        self._others[key] = Entry(name, path, path)
        for old in list(self._others)[len(PIECES) : -_MOST_UPLOADS]:
            with suppress(OSError):  # Windows keeps a file that is still being played
                self._others.pop(old).path.unlink()
        return key

    def listing(self, *, without: str | None) -> dict[str, object]:
        """What the page offers, `without` the take that is being recorded."""
        takes = [_facts(take) for take in self._takes.list() if take.id != without]
        others = [(key, entry.name) for key, entry in list(self._others.items())]
        return {"folder": str(self._takes.folder), "takes": takes, "others": others}


def _facts(take: Take) -> dict[str, object]:
    """A guessed makam or karar is left out: only the review knows what it has become."""
    about = as_chosen(take.about)
    return {
        "id": take.id,
        "name": take.name,
        "started": take.started.isoformat(),
        "duration_s": take.duration_s,
        "makam": about.makam,
        "makam_name": about.makam and makam_name(about.makam),
        "tonic_hz": about.tonic_hz,
    }
