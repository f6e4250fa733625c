"""One score, from a file in any of the formats."""

import io
import unicodedata
import zipfile
import zlib
from pathlib import Path

from seyir.dsp.errors import SeyirError
from seyir.dsp.scores.catalogue import Heading
from seyir.dsp.scores.mus2 import is_mus2, parse_mus2, read_heading
from seyir.dsp.scores.musicxml import parse_musicxml, parse_xml
from seyir.dsp.scores.score import Score
from seyir.dsp.scores.symbtr import is_symbtr, parse_symbtr
from seyir.streamer.files.probe import read_head
from seyir.streamer.files.text import decode

MAX_SCORE_BYTES = 8 * 2**20
# A password or an unknown method is a RuntimeError, and a bad name or offset a ValueError.
ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)

_TOO_LARGE = f"is over {MAX_SCORE_BYTES >> 20} MB, the limit for a score."
_CONTAINER = "META-INF/container.xml"


def read_score(path: Path) -> Score:
    """The score in a file of any of the formats. A `SeyirError` says why there is none."""
    data = _read(path)
    name = score_name(path.name)
    try:
        text = decode(_unzipped(data) if data.startswith(b"PK") else data, path)
        if is_symbtr(text):
            return parse_symbtr(text, name, _heading_beside(path))
        if is_mus2(text):
            return parse_mus2(text, name)
        if text.lstrip().startswith("<"):
            return parse_musicxml(text, name)
        raise SeyirError("is not a score. Give SymbTr text, MusicXML, .mxl or .mu2.")
    except SeyirError as error:
        raise SeyirError(f"{path}: {str(error).removeprefix(f'{path}: ')}") from None


def heading_file(path: Path) -> Path:
    """The file that may hold the title of a SymbTr text: beside it, or in SymbTr's `mu2` folder."""
    beside = path.with_suffix(".mu2")
    in_own_folder = path.parent.name == "txt" and not beside.exists()
    return path.parent.parent / "mu2" / beside.name if in_own_folder else beside


def _heading_beside(path: Path) -> Heading | None:
    """Only the words: the text's own name and rows say the makam and the usul."""
    try:
        text = decode(_read(heading_file(path)), path)
    except (SeyirError, OSError):
        return None
    heading = read_heading(text) if is_mus2(text) else Heading()
    return heading._replace(makam="", usul="") if path.name.count("--") == 4 else heading


def _read(path: Path) -> bytes:
    read_head(path)
    with path.open("rb") as file:
        data = file.read(MAX_SCORE_BYTES + 1)
    if len(data) > MAX_SCORE_BYTES:
        raise SeyirError(f"{path}: {_TOO_LARGE}")
    return data


def _unzipped(data: bytes) -> bytes:
    """The score inside compressed MusicXML: the one that its container names, or else the first."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            names = [n for n in archive.namelist() if n.lower().endswith((".xml", ".musicxml"))]
            if _CONTAINER in names:
                container = parse_xml(decode(_member(archive, _CONTAINER), _CONTAINER))
                roots = [root.get("full-path", "") for root in container.iterfind(".//{*}rootfile")]
                names = [*(root for root in roots if root in archive.namelist()), *names]
            names = [name for name in names if not name.startswith(("META-INF/", "__MACOSX/"))]
            if not names:
                raise SeyirError("is an archive with no MusicXML score in it.")
            return _member(archive, names[0])
    except SeyirError:
        raise
    except ZIP_ERRORS:
        raise SeyirError("the compressed score is damaged or cut short. Export it again.") from None


def _member(archive: zipfile.ZipFile, name: str) -> bytes:
    data = read_zipped(archive, archive.getinfo(name))
    if len(data) > MAX_SCORE_BYTES:
        raise SeyirError(_TOO_LARGE)
    return data


def read_zipped(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    """A member, up to one byte more than a score may have.

    Python unpacks the rarer methods without a bound, so those are refused.
    """
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise SeyirError("is packed by an unusual method. Pack it again as an ordinary zip.")
    with archive.open(member) as file:
        return file.read(MAX_SCORE_BYTES + 1)


def score_name(file: str) -> str:
    """The name of the piece in a file: its own name without the extension, in composed letters."""
    name = file.rpartition("/")[2]
    stem = (name.rpartition(".")[0] or name).encode(errors="replace").decode()
    return unicodedata.normalize("NFC", stem)
