"""Reading the table that says which makam each training recording is in."""

import difflib
import math
import os
import re
import unicodedata
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from seyir.dsp.errors import InputWarning, SeyirError, UsageError
from seyir.dsp.tuning.makams import MAKAMS, find_makam
from seyir.dsp.tuning.spelling import plain_letters
from seyir.streamer.files.tables.cells import SPACES, is_blank, number, quote, split
from seyir.streamer.files.text import read_text

MAX_LABELS_BYTES = 16 * 2**20

_TOP_LINES = 30
_DELIMITERS = ("\t", ";", "|", ",", SPACES)
_HEADINGS = {
    "file": re.compile(r"file(name|path)?|path|recording|audio|dosya(adi)?|kayit|id"),
    "makam": re.compile(r"ma[kq]ami?|raa?ga?|dastgah|mode|label|class"),
    "tonic": re.compile(r"(tonic|karar|durak|sa)(in)?(hz|frequency|frekansi)?"),
    "work": re.compile(r"works?|composition|eser|group"),
}
_ROW = re.compile(r'^(?:(?<![^\n\t;|,])"(?:[^"]|""){0,2000}+"|[^\n])*+', re.M)
_SUFFIX = re.compile(r"\.[a-z][a-z0-9]{1,3}$|\.3gp$", re.I)


class Labelled(NamedTuple):
    """A row of labels. Rows with the same `work`, if it is not empty, are one composition.

    `makam` is a slug for a makam that Seyir knows, and otherwise the user's first spelling.
    """

    file: Path
    makam: str
    tonic_hz: float | None
    work: str


def read_labels(path: Path) -> list[Labelled]:
    """Rows of a file, a makam and, optionally, a tonic and a work.

    A header may name the columns in any order; a work needs one. Files are relative to the
    table's folder.
    """
    rows = list(_rows(read_text(path, max_bytes=MAX_LABELS_BYTES)))
    found = _layout([line for _, line in rows[:_TOP_LINES]])
    if found is None or found[0] == len(rows):
        raise SeyirError(f"{path}: has no rows of labels. Give the columns file, makam, tonic_hz.")
    top, delimiter, columns, width = found
    spellings: dict[str, str] = {}
    labels: dict[Path, Labelled] = {}
    for index, line in rows[top:]:
        cells = _cells(line, delimiter, columns["file"])
        row = {name: cells[at] if at < len(cells) else "" for name, at in columns.items()}
        where = f"{path}: line {index}"
        if not row["file"] or not plain_letters(row["makam"]):
            raise SeyirError(f"{where}: {quote(line.strip())} lacks a file or a makam.")
        if delimiter == "," and len(cells) > width and _splits_a_decimal(cells, columns):
            raise SeyirError(
                f"{where}: the comma in its tonic may be a decimal one. "
                "Save the table with semicolons or with decimal points."
            )
        key = plain_letters(row["makam"])
        if key not in spellings:
            spellings[key] = _makam(row["makam"], where)
        file = _locate(path.parent, row["file"])
        label = Labelled(
            file, spellings[key], _tonic(row.get("tonic", ""), where), row.get("work", "")
        )
        if labels.setdefault(file, label) != label:
            raise SeyirError(f"{where}: {quote(row['file'])} has other labels above. Keep one row.")
    return list(labels.values())


def _rows(text: str) -> Iterator[tuple[int, str]]:
    """Rows with their line numbers. A spreadsheet's cell may run over lines, within quotes."""
    index = 1
    for row in _ROW.findall(text):
        if not is_blank(row):
            yield index, row.replace("\n", " ")
        index += row.count("\n") + 1


def _layout(top: list[str]) -> tuple[int, str, dict[str, int], int] | None:
    """The rows before the data, the delimiter, each column's place, and how many there are."""
    for index, line in enumerate(top):
        for delimiter in _DELIMITERS:
            names = [plain_letters(cell) for cell in split(line, delimiter)]
            columns = {}
            for heading, pattern in _HEADINGS.items():
                places = [at for at, name in enumerate(names) if pattern.fullmatch(name)]
                if places:
                    columns[heading] = min(places, key=lambda at: names[at] == "id")
            is_title = delimiter == SPACES and len(names) > 2 * len(columns)
            if "file" in columns and "makam" in columns and not is_title:
                return index + 1, delimiter, columns, len(names)
    for index, line in enumerate(top):
        for delimiter in _DELIMITERS:
            cells = _cells(line, delimiter, 0)
            tonic = number(cells[2]) if len(cells) > 2 else math.nan
            if len(cells) > 1 and _SUFFIX.search(cells[0]) and cells[1] and tonic is not None:
                return index, delimiter, {"file": 0, "makam": 1, "tonic": 2}, 3
    return None


def _cells(line: str, delimiter: str, file_column: int) -> list[str]:
    """Among spaces, a file's name runs on to its extension."""
    cells = split(line, delimiter)
    if delimiter == SPACES:
        ends = (at for at in range(file_column, len(cells)) if _SUFFIX.search(cells[at]))
        end = next(ends, file_column) + 1
        cells[file_column:end] = [" ".join(cells[file_column:end])]
    return cells


def _splits_a_decimal(cells: list[str], columns: dict[str, int]) -> bool:
    at = columns.get("tonic", len(cells))
    pair = cells[at : at + 2]
    return len(pair) == 2 and all(cell.isdecimal() for cell in pair)


def _makam(text: str, where: str) -> str:
    try:
        return find_makam(text).slug
    except UsageError:
        if near := difflib.get_close_matches(plain_letters(text), MAKAMS, n=1, cutoff=0.8):
            warnings.warn(
                f"{where}: {quote(text)} is taken as a makam of its own. Did you mean {near[0]}?",
                InputWarning,
                stacklevel=3,
            )
        return text


def _tonic(cell: str, where: str) -> float | None:
    value = number(cell)
    if value is not None and not value > 0:
        return None
    if value is None or not 20 <= value <= 4000:
        raise SeyirError(f"{where}: {quote(cell)} is not a tonic. Give it in Hz, from 20 to 4000.")
    return value


def _locate(folder: Path, name: str) -> Path:
    """The file as the disk spells it: macOS decomposes ş, and Windows writes backslashes."""
    forms = (name, name.replace("\\", "/"))
    paths = [folder / unicodedata.normalize(kind, f) for kind in ("NFC", "NFD") for f in forms]
    return next((path for path in paths if os.path.exists(path)), paths[1])  # noqa: PTH110
