"""Text files in the encodings that Windows, spreadsheets and editors save."""

import codecs
import re
import unicodedata
from pathlib import Path

from seyir.dsp.errors import SeyirError
from seyir.streamer.files.probe import read_head

MAX_TEXT_BYTES = 2**20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BINARY = re.compile("[\0-\x08\x0e-\x19\x1b-\x1f]")


def _wide_encoding(data: bytes) -> str | None:
    """What a byte-order mark says or, without one, what every second byte being zero does."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) > min(len(data), 4096) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def peek(head: bytes) -> str | None:
    """A rough reading of a file's first bytes, or None if they are not text."""
    text = head.decode(_wide_encoding(head) or "utf-8", "replace")
    return None if _BINARY.search(text) else text.removeprefix("\ufeff")


def decode(data: bytes, name: object) -> str:
    """UTF-8, UTF-16, UTF-32 or else Windows-1254, composed, with every line ended by a line feed.

    `name` stands for the data in a refusal.
    """
    if data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        raise SeyirError(f"{name}: is a workbook or an archive, not text. Save it as CSV.")
    if peek(data[:4096]) is None:
        raise SeyirError(f"{name}: is not a text file.")
    try:
        text = _decode(data, _wide_encoding(data))
    except UnicodeDecodeError:
        raise SeyirError(f"{name}: its encoding is unknown or damaged. Save it as UTF-8.") from None
    text = text.replace("\ufeff", "").rstrip("\x1a").replace("\r\r\n", "\n")
    return unicodedata.normalize("NFC", text.replace("\r\n", "\n").replace("\r", "\n"))


def _decode(data: bytes, wide_encoding: str | None) -> str:
    """Each line falls back by itself, since two programs may have written to one file."""
    if wide_encoding:
        return data.decode(wide_encoding)
    try:
        return data.decode()
    except UnicodeDecodeError:
        lines = data.removeprefix(codecs.BOM_UTF8).splitlines(keepends=True)
        return (
            data.decode("cp1254")
            if len(lines) == 1
            else "".join(_decode(line, None) for line in lines)
        )


def read_text(path: Path, *, max_bytes: int = MAX_TEXT_BYTES) -> str:
    """The decoded file. One over `max_bytes` is refused unread."""
    read_head(path)
    size = path.stat().st_size
    if size > max_bytes:
        raise SeyirError(
            f"{path}: is {size / 2**20:,.1f} MB, and the limit for such a file is "
            f"{max_bytes / 2**20:,.3g} MB."
        )
    return decode(path.read_bytes(), path)
