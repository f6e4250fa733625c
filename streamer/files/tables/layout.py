"""Where the times and pitches stand in a table."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import pairwise

from seyir.dsp.errors import SeyirError
from seyir.dsp.tuning.spelling import plain_letters
from seyir.streamer.files.tables.cells import (
    DELIMITERS,
    SPACES,
    is_blank,
    is_value,
    number,
    quote,
    split,
)

_TOP_LINES = 60
_LONGEST_LINE = 2000
_TIME = r"(time|timestamp|t|zaman|sure)(in)?"
_MILLISECONDS = re.compile(rf"({_TIME})?(ms|msec|milliseconds?|milisaniye)")
_SECONDS = re.compile(rf"{_TIME}|({_TIME})?(s|secs?|seconds?|sn|saniye)")
_PITCH = r"(f0|f|pitch|freq|frequency|fundamental|fundamentalfrequency|frekans|temelfrekans)(in)?"
_HERTZ = re.compile(rf"{_PITCH}|.*(hz|hertz)|value")
_PLAIN_HERTZ = re.compile(rf"{_PITCH}(hz|hertz)?")
_OTHER_UNIT = re.compile(r".*(cents?|midi|commas?|koma|semitones?|khz|mel)")
_DURATION = re.compile(r"duration(s|ms)?")
_UNITS = re.compile(r"(s|sec|sn|ms|hz){1,3}")
_CONFIDENCE = re.compile(r"conf|confidence|guven|(voiced|voicing)?prob(ability)?|periodicity")
_TWO_KINDS_OF_COMMA = (
    "its commas may be decimal ones as well as separators. "
    "Save it with semicolons or with decimal points."
)


@dataclass(frozen=True, kw_only=True)
class Layout:
    """The places of a table's columns, counted from 0. `top_lines` come before the data.

    `f0_heading` is in plain letters, and empty where there is no header.
    """

    delimiter: str | None
    time: int | None
    f0: int
    confidence: int | None = None
    time_unit_s: float = 1.0
    top_lines: int = 0
    f0_heading: str = ""


def find_layout(text: str, *, has_hop: bool) -> Layout | None:
    """The layout, or None if this is no pitch table. An ambiguous one raises `SeyirError`."""
    top = [line[:_LONGEST_LINE] for line in text[: 2**16].split("\n")[:_TOP_LINES]]
    sample = [line for line in (*top, *_spread(text)) if not is_blank(line)]
    delimiter = _delimiter(sample)
    rows = [cells for line in sample if _is_data(cells := split(line, delimiter), delimiter)]
    above = _above_data(top, delimiter)
    unit_rows = [index for index in above if _UNITS.fullmatch(plain_letters(top[index]))]
    for index in sorted(above, key=lambda at: (at in unit_rows, -at)):
        for mark in (delimiter,) if delimiter else (None, *DELIMITERS):
            if layout := _from_header(split(top[index].lstrip("#% "), mark), mark, rows):
                units = [at for at in unit_rows if at > index]
                in_ms = any("ms" in plain_letters(top[at]) for at in units)
                layout = replace(layout, time_unit_s=0.001) if in_ms else layout
                return replace(layout, top_lines=max([index, *units]) + 1)
    if not rows or (delimiter and 2 * len(rows) < len(sample) - 5):
        return None
    if delimiter is None and above and _SECONDS.fullmatch(plain_letters(top[above[-1]])):
        raise SeyirError("it has times but no pitches. Add the column f0_hz.")
    return _without_header(top, rows, delimiter, has_hop)


def _spread(text: str) -> Iterable[str]:
    """Lines from all through the table, whose opening may be silent and show little."""
    if len(text) < 2**13:
        return text.split("\n")[_TOP_LINES:]
    starts = range(2**12, len(text), len(text) // 24)
    return (line for at in starts for line in text[at : at + 400].split("\n")[1:-1][:3])


def _is_row(cells: list[str], delimiter: str | None) -> bool:
    """Whether two neighbouring cells could be a time and a pitch."""
    pairs = pairwise(cells[:2] if delimiter == SPACES else cells[:6])
    return any(is_value(first) and number(second) is not None for first, second in pairs)


def _delimiter(sample: list[str]) -> str | None:
    """The first mark that makes rows of the lines. The comma is last: it may be a decimal one."""
    rows = {
        mark: sum(_is_row(split(line, mark), mark) for line in sample if mark in line)
        for mark in DELIMITERS
    }
    return next((mark for mark in DELIMITERS if 20 * rows[mark] > max(rows.values())), None)


def _is_data(cells: list[str], delimiter: str | None) -> bool:
    return is_value(cells[0]) or _is_row(cells, delimiter)


def _above_data(top: list[str], delimiter: str | None) -> list[int]:
    """The lines before the first two rows of data in succession, since a title may be a number."""
    filled = [index for index, line in enumerate(top) if not is_blank(line)]
    data = [_is_data(split(top[index], delimiter), delimiter) for index in filled]
    starts = (at for at, pair in enumerate(pairwise([*data, True])) if all(pair))
    start = next(starts, None)
    above = top if start is None else top[: filled[start]]
    return [index for index, line in enumerate(above) if plain_letters(line)]


def _may_be_one_column(rows: list[list[str]], delimiter: str | None) -> bool:
    """Whether every comma could be a decimal one."""
    return delimiter == "," and all(number(",".join(row)) is not None for row in rows)


def _from_header(cells: list[str], delimiter: str | None, rows: list[list[str]]) -> Layout | None:
    """None if the cells are no header for `rows`, as the title "Pitch over time" is not."""
    names = [plain_letters(cell) for cell in cells]
    filled = [index for index, name in enumerate(names) if name]
    width = max(map(len, rows), default=len(cells))
    if any(map(is_value, cells)) or (delimiter == SPACES and len(filled) > max(width, 2)):
        return None

    def columns(pattern: re.Pattern[str]) -> list[int]:
        return [index for index in filled if pattern.fullmatch(names[index])]

    times = columns(_SECONDS) + columns(_MILLISECONDS)
    other_units = columns(_OTHER_UNIT)
    pitches = columns(_PLAIN_HERTZ)
    if times and not pitches:
        pitches = [index for index in columns(_HERTZ) if index not in other_units]
        if not pitches and other_units:
            column = quote(cells[other_units[0]])
            raise SeyirError(f"its column {column} is not in Hz. Give the pitch in Hz as f0_hz.")
    if times and pitches and columns(_DURATION):
        raise SeyirError(
            "it is a table of notes. Give the pitch contour, with a row for each frame."
        )
    if len(pitches) > 1:
        both = " and ".join(quote(cells[index]) for index in pitches[:2])
        raise SeyirError(f"it has two pitch columns, {both}. Keep one.")
    if not pitches:
        return None
    if len(cells) == 1 and _may_be_one_column(rows, delimiter):
        delimiter = None
    elif not times and width > 1 and filled != pitches + columns(_CONFIDENCE):
        return None  # the time column may have a name that we do not know
    elif len(filled) == 1 and any(sum(map(is_value, row)) > 1 for row in rows):
        return None
    if delimiter == "," and any(any(map(is_value, row[len(cells) :])) for row in rows):
        raise SeyirError(_TWO_KINDS_OF_COMMA)
    return Layout(
        delimiter=delimiter,
        time=times[0] if times else None,
        f0=pitches[0],
        f0_heading=names[pitches[0]],
        confidence=next(iter(columns(_CONFIDENCE)), None),
        time_unit_s=0.001 if times and times[0] in columns(_MILLISECONDS) else 1.0,
    )


def _without_header(
    top: list[str], rows: list[list[str]], delimiter: str | None, has_hop: bool
) -> Layout:
    """Time, pitch and perhaps confidence, in that order; or pitch alone."""
    if _may_be_one_column(rows, delimiter):
        opening = [number(row[0]) or 0 for row in rows[:10]]
        if not has_hop and len(rows) > 1 and all(a < b for a, b in pairwise(opening)):
            raise SeyirError(
                f"{quote(','.join(rows[1]))} may be a time and a pitch, or one pitch with a "
                "decimal comma. Add the header time_s,f0_hz, or give --hop for one column."
            )
        delimiter = None
    elif delimiter == "," and not any("." in cell or "," in cell for row in rows for cell in row):
        raise SeyirError(_TWO_KINDS_OF_COMMA)
    alone = delimiter is None or (has_hop and not any(any(row[1:]) for row in rows))

    def starts_data(line: str) -> bool:
        if is_blank(line):
            return alone and line.strip() == '""'
        cells = split(line, delimiter)
        return number(cells[0]) is not None and (alone or any(map(is_value, cells[:2])))

    thirds = [number(row[2]) for row in rows if len(row) > 2]
    confident = bool(thirds) and all(value is not None and 0 <= value <= 1 for value in thirds)
    return Layout(
        delimiter=delimiter,
        time=None if alone else 0,
        f0=0 if alone else 1,
        confidence=2 if confident else None,
        top_lines=next((index for index, line in enumerate(top) if starts_data(line)), len(top)),
    )
