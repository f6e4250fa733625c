"""Rows, cells and numbers, whatever marks separate them."""

import csv
import math
import re
import unicodedata

SPACES = " "
DELIMITERS = ("\t", ";", "|", SPACES, ",")

_LONGEST_NUMBER = 64
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\d*[.,]\d+)(e[+-]?\d+)?", re.I | re.A)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?", re.A)
_MISSING = re.compile(r"|[+-]?nan|#?n/?a|null|none|[-–—?]|-*undefined-*", re.I)
_UNIT = re.compile(r" ?(hz|s)$", re.I)
_WORD = re.compile(r'"((?:[^"]|"")*)"|(\S+(?:\s+[(\[][^\s)\]]*[)\]](?!\S))?)')
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")


def split(line: str, delimiter: str | None) -> list[str]:
    """A line's cells, trimmed and unquoted. With no delimiter the line is one cell.

    Among spaces, a unit in brackets stays with its word: `Time (s)` is one cell.
    """
    if delimiter == SPACES:
        return [bare or quoted.replace('""', '"') for quoted, bare in _WORD.findall(line)] or [""]
    if delimiter is None:
        return [line.strip().strip('"').strip()]
    cells = line.split(delimiter)
    if '"' in line and len(line) < csv.field_size_limit():
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    return [cell.strip() for cell in cells]


def number(cell: str) -> float | None:
    """The value with a decimal point or comma, NaN for an empty or missing one, else None."""
    if len(cell) > _LONGEST_NUMBER:
        return None
    if not _PLAIN.fullmatch(cell):
        if _MISSING.fullmatch(cell):
            return math.nan
        cell = _UNIT.sub("", unicodedata.normalize("NFKC", cell))
        cell = cell.replace("−", "-").replace("’", "'").removeprefix("'")
        if not _PLAIN.fullmatch(cell):
            if not (grouped := _GROUPED.fullmatch(cell)):
                return None
            cell = cell.replace(grouped[1], "")
    value = float(cell.replace(",", "."))
    return value if math.isfinite(value) else None


def is_value(cell: str) -> bool:
    """Whether the cell holds a number, and not the lack of one."""
    value = number(cell)
    return value is not None and not math.isnan(value)


def is_blank(line: str) -> bool:
    """Whether the line is empty, a spreadsheet's row of empty cells, or a comment."""
    return not line.strip().strip(' \t\xa0,;|"') or line.lstrip().startswith(
        ("# ", "##", "% ", "//", "```")
    )


def quote(cell: str) -> str:
    """A cell as a message shows it."""
    return repr(cell if len(cell) <= 40 else cell[:39] + "…")


def safe_cell(text: str) -> str:
    """Text that a spreadsheet will not run as a formula. It still needs quoting for CSV."""
    starts_formula = text.startswith(_FORMULA_STARTS) or text.lstrip().startswith(_FORMULA_STARTS)
    return "'" + text if starts_formula else text
