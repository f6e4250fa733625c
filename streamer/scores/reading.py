"""One score, from a file in any of the formats."""

import unicodedata
import zipfile
import zlib
from pathlib import Path, PurePath

from seyir.dsp.errors import SeyirError
from seyir.dsp.scores.score import Score
from seyir.dsp.scores.symbtr import parse_symbtr
from seyir.streamer.files.probe import read_head
from seyir.streamer.files.text import decode

MAX_SCORE_BYTES = 8 * 2**20
# A password or an unknown method is a RuntimeError, and a bad name or offset a ValueError.
ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)


def read_score(path: Path) -> Score:
    """The score in a file. A `SeyirError` says why there is none."""
    read_head(path)
    with path.open("rb") as file:
        return parse_score(file.read(MAX_SCORE_BYTES + 1), path)


def parse_score(data: bytes, path: PurePath) -> Score:
    """The score in a file's bytes. `path` names the piece, and stands for it in a refusal."""
    if len(data) > MAX_SCORE_BYTES:
        raise SeyirError(f"{path}: is over {MAX_SCORE_BYTES >> 20} MB, the limit for a score.")
    text = decode(data, path)
    try:
        return parse_symbtr(text, score_name(path.name))
    except SeyirError as error:
        raise SeyirError(f"{path}: {error}") from None


def score_name(file: str) -> str:
    """The name of the piece in a file: its own name without the extension, in composed letters."""
    name = file.rpartition("/")[2]
    stem = (name.rpartition(".")[0] or name).encode(errors="replace").decode()
    return unicodedata.normalize("NFC", stem)
