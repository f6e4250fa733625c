"""One score, from a file in any of the formats."""

from pathlib import Path, PurePath

from seyir.dsp.errors import SeyirError
from seyir.dsp.scores.score import Score
from seyir.dsp.scores.symbtr import parse_symbtr
from seyir.streamer.files.probe import read_head
from seyir.streamer.files.text import decode

MAX_SCORE_BYTES = 8 * 2**20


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
        return parse_symbtr(text, path.stem)
    except SeyirError as error:
        raise SeyirError(f"{path}: {error}") from None
