"""Where the times and pitches stand in a table."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

from dsp.errors import SeyirError
from dsp.tuning.spelling import fold
from streamer.tables.cells import DELIMITERS, SPACES, is_blank, is_value, number, quote, split

_TOP_LINES = 60
_LONGEST_LINE = 2000
_TIME = r"(time|timestamp|t|zaman|sure)(in)?"
_MILLISECONDS = re.compile(rf"({_TIME})?(ms|msec|milliseconds?|milisaniye)")
_SECONDS = re.compile(rf"{_TIME}|({_TIME})?(s|secs?|seconds?|sn|saniye)")
_PITCH = r"(f0|f|pitch|freq|frequency|fundamental|fundamentalfrequency|frekans|temelfrekans)(in)?"
_HERTZ = re.compile(rf"{_PITCH}|.*(hz|hertz)|value")
_PLAIN_HERTZ = re.compile(rf"{_PITCH}(hz|hertz)?")
_OTHER_UNIT = re.compile(r".*(cents?|midi|commas?|koma|semitones?|khz|mel)")
_CONFIDENCE = re.compile(r"conf|confidence|guven|(voiced|voicing)?prob(ability)?|periodicity")


@dataclass(frozen=True, kw_only=True)
class Layout:
    """Columns count from 0. `top_lines` come before the data."""

    delimiter: str | None
    top_lines: int
    time: int | None
    f0: int
    confidence: int | None = None
    time_unit_s: float = 1.0


def find_layout(text: str, *, has_hop: bool) -> Layout | None:
    """The layout, or None if this is no pitch table. An ambiguous one raises `SeyirError`."""
    top = [line[:_LONGEST_LINE] for line in text[: 2**16].split("\n")[:_TOP_LINES]]
    sample = [line for line in (*top, *_spread(text)) if not is_blank(line)]
    delimiter = _delimiter(sample)
    for index, line in enumerate(top):
        for mark in (delimiter, *DELIMITERS):
            layout = _from_header(split(line, mark), delimiter or mark, index + 1)
            if layout and (layout.time is not None or mark == delimiter):
                return _checked(layout, split(line, mark), sample)
    return _without_header(top, sample, delimiter, has_hop)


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


def _from_header(cells: list[str], delimiter: str | None, top_lines: int) -> Layout | None:
    names = [fold(cell) for cell in cells]

    def columns(pattern: re.Pattern[str]) -> list[int]:
        return [index for index, name in enumerate(names) if pattern.fullmatch(name)]

    times = columns(_SECONDS) + columns(_MILLISECONDS)
    pitches = columns(_PLAIN_HERTZ)
    if times and not pitches:
        pitches = [index for index in columns(_HERTZ) if index not in columns(_OTHER_UNIT)]
        if not pitches and (other := columns(_OTHER_UNIT)):
            raise SeyirError(f"its pitch column {quote(cells[other[0]])} is not in Hz. Convert it.")
    filled = [cell for cell in cells if cell]
    if not pitches or any(map(is_value, cells)) or (not times and len(filled) > 1):
        return None
    if len(pitches) > 1:
        both = " and ".join(quote(cells[index]) for index in pitches[:2])
        raise SeyirError(f"it has two pitch columns, {both}. Keep one.")
    return Layout(
        delimiter=delimiter if times or len(cells) > 1 else None,
        top_lines=top_lines,
        time=times[0] if times else None,
        f0=pitches[0],
        confidence=next(iter(columns(_CONFIDENCE)), None),
        time_unit_s=1.0 if columns(_SECONDS) else 0.001,
    )


def _checked(layout: Layout, header: list[str], sample: list[str]) -> Layout:
    rows = [cells for line in sample if _is_row(cells := split(line, layout.delimiter), ",")]
    if layout.delimiter == "," and any(any(map(is_value, row[len(header) :])) for row in rows):
        raise SeyirError(
            "its rows have more cells than its header, so its commas may be decimal ones as well. "
            "Save it with semicolons or with decimal points."
        )
    return layout


def _without_header(
    top: list[str], sample: list[str], delimiter: str | None, has_hop: bool
) -> Layout | None:
    rows = [cells for line in sample if is_value((cells := split(line, delimiter))[0])]
    if (2 * len(rows) < len(sample) - 5 and delimiter) or not rows:
        return None
    if delimiter == "," and all(len(row) < 3 and number(",".join(row)) is not None for row in rows):
        opening = [number(row[0]) or 0 for row in rows[:10]]
        if not has_hop and len(rows) > 1 and all(a < b for a, b in pairwise(opening)):
            raise SeyirError(
                f"{quote(','.join(rows[1]))} may be a time and a pitch, or one pitch with a "
                "decimal comma. Add the header time_s,f0_hz, or give --hop for one column."
            )
        delimiter = None
    alone = delimiter is None or (not any(any(row[1:]) for row in rows) and has_hop)

    def is_data(line: str) -> bool:
        cell = split(line, delimiter)[0] if line.strip() else "blank"
        return number(cell) is not None if alone else is_value(cell)

    thirds = [number(row[2]) for row in rows if len(row) > 2]
    confident = bool(thirds) and all(value is not None and 0 <= value <= 1 for value in thirds)
    return Layout(
        delimiter=delimiter,
        top_lines=next((index for index, line in enumerate(top) if is_data(line)), len(top)),
        time=None if alone else 0,
        f0=0 if alone else 1,
        confidence=2 if confident else None,
    )
