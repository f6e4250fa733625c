"""The recordings in a folder."""

import os
import re
from pathlib import Path

from seyir.dsp.errors import SeyirError
from seyir.streamer.files.decoders.signatures import has_audio_signature
from seyir.streamer.files.probe import read_head
from seyir.streamer.files.tables import looks_like_contour

# A file with one of these endings was meant to be audio, so it is reported if it is not.
_AUDIO_SUFFIX = re.compile(
    r"\.(3gp|aac|aif[cf]?|amr|ape|au|avi|caf|flac|flv|m4[abv]|mk[av]|mov|mp[234]|mpe?g|mts"
    r"|og[agv]|opus|w64|wav|webm|wm[av]|wv)",
    re.I,
)
SONIFIED_SUFFIX = ".sonified.wav"


def find_files(folder: Path, *, tables: bool) -> tuple[list[Path], list[str]]:
    """The recordings under `folder`, in order, and what went wrong in the search.

    Passed over are hidden files, links to folders, Seyir's own sonifications, and a pitch table
    that stands beside audio of the same name.
    """
    found: list[Path] = []
    problems: list[str] = []

    def unreadable(error: OSError) -> None:
        problems.append(f"{error.filename}: cannot be read: {error.strerror}.")

    for parent, folders, names in os.walk(folder, onerror=unreadable):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        files = [
            Path(parent, name)
            for name in names
            if not name.startswith(".") and not name.endswith(SONIFIED_SUFFIX)
        ]
        wanted = {file for file in files if _is_audio(file)}
        if tables:
            stems = {file.stem for file in wanted}
            alone = [f for f in files if stems.isdisjoint((f.stem, Path(f.stem).stem))]
            wanted.update(file for file in alone if looks_like_contour(_head(file)))
        found += sorted(wanted)
    if not found and not problems:
        problems.append(f"{folder}: there is no audio{' or pitch table' * tables} in this folder.")
    return found, problems


def _is_audio(file: Path) -> bool:
    return bool(_AUDIO_SUFFIX.fullmatch(file.suffix)) or has_audio_signature(_head(file))


def _head(file: Path) -> bytes:
    try:
        return read_head(file)
    except SeyirError:
        return b""
