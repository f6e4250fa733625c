"""Scala `.scl` files: a description, a count of notes, and then a pitch on each line.

A pitch with a decimal mark is in cents, and any other is a ratio. 1/1 is implied, and the last
pitch is the period. Beyond the format's rules, this reads what editors and spreadsheets make of
such a file: blank rows, quotes, trailing separators, decimal commas, a title, a missing head.
"""

import math
import re
import warnings
from itertools import takewhile
from typing import NamedTuple

from seyir.dsp.errors import InputWarning, SeyirError
from seyir.dsp.tuning.scales import Periodic
from seyir.dsp.tuning.tunings import Tuning

MAX_SCALA_BYTES = 256 * 1024
MAX_SCALA_NOTES = 1200

_HEAD_LINES = 6
_LARGEST_BARE_RATIO = 64  # a larger whole number is more likely cents that lost their point
_COUNT = re.compile(r"([0-9]{1,9})(\s*(!.*|notes?))?")
_PITCH = re.compile(
    r"(?P<over>[0-9]{1,400})\s*/\s*(?P<under>[0-9]{1,400})(?![0-9]|\.[0-9])"
    r"|(?P<cents>[-+]?(?:[0-9]{1,6}\.[0-9]*|[0-9]{0,6}[.,][0-9]+))(?![0-9/]|[.,eE][-+]?[0-9])"
    r"|(?P<whole>[0-9]{1,400})(?![0-9.]|\s*/|,[0-9]|[eE][-+]?[0-9])"
)


class _Line(NamedTuple):
    """A line of the file, with its number for a refusal."""

    number: int
    text: str


def parse_scala(text: str, name: str) -> Tuning:
    """The tuning in `text`. `name` is the file's, for messages and for a scale with no title."""
    if len(text) > MAX_SCALA_BYTES:
        raise SeyirError(f"{name} is over {MAX_SCALA_BYTES // 1024} kB, too large for a scale.")
    try:
        title, lines = _split(_lines(text))
        pitches = [_pitch(line) for line in lines]
        period = abs(pitches[-1][1])
        if not period:
            raise SeyirError("The last pitch is the period, so it cannot be 1/1. End with 2/1.")
        return Periodic("scala", title[:120] or name, _degrees(pitches[:-1], period), period)
    except SeyirError as error:
        raise SeyirError(f"{name}: {error}") from None


def _lines(text: str) -> list[_Line]:
    rows = re.split(r"\r\n|\r|\n", text.replace("\N{MINUS SIGN}", "-"))
    cleaned = (re.sub(r"\s", " ", row).lstrip(' \ufeff";').rstrip(' ";,') for row in rows)
    return [_Line(n, row) for n, row in enumerate(cleaned, 1) if row and not row.startswith("!")]


def _split(lines: list[_Line]) -> tuple[str, list[_Line]]:
    """The description, and the lines of the pitches."""
    counts = [
        (at, int(found[1]))
        for at, line in enumerate(lines[:_HEAD_LINES])
        if (found := _COUNT.fullmatch(line.text))
    ]
    # A description may itself be a number: the count is the one that the pitches bear out.
    exact = [(at, count) for at, count in counts if count and count == _run(lines[at + 1 :])]
    if not exact and _is_bare_list(lines):
        return "", _counted(lines, len(lines))
    if not counts:
        raise SeyirError("No line gives the number of notes. Is this a Scala .scl file?")
    at, count = (exact or counts)[0]
    return lines[at - 1].text if at else "", _counted(lines[at + 1 :], count)


def _run(lines: list[_Line]) -> int:
    return len(list(takewhile(lambda line: _PITCH.match(line.text), lines)))


def _is_bare_list(lines: list[_Line]) -> bool:
    """Pitches alone, of which none but the last could be a count."""
    return (
        bool(lines)
        and all(_PITCH.fullmatch(line.text) for line in lines)
        and not any(_COUNT.fullmatch(line.text) for line in lines[:-1] or lines)
    )


def _counted(lines: list[_Line], count: int) -> list[_Line]:
    if not 1 <= count <= MAX_SCALA_NOTES:
        raise SeyirError(f"The scale has {count} notes. Seyir takes 1 to {MAX_SCALA_NOTES}.")
    if len(lines) < count:
        raise SeyirError(f"It announces {count} notes but lists {len(lines)}. Mend the count.")
    if _run(lines[count:]):
        message = f"The scale announces {count} notes, so line {lines[count].number} on is unused."
        warnings.warn(message, InputWarning, stacklevel=1)
    return lines[:count]


def _pitch(line: _Line) -> tuple[str, float]:
    """The pitch's name, and its size in cents."""
    found = _PITCH.match(line.text)
    if found and found["cents"]:
        cents = float(found["cents"].replace(",", "."))
        return _in_cents(cents), cents
    over, under = (
        (int(found["over"] or found["whole"]), int(found["under"] or 1)) if found else (0, 0)
    )
    if not (found and over and under):
        raise SeyirError(
            f"Line {line.number}, {line.text[:30]!r}, is no pitch. Write 3/2 or 701.955."
        )
    if found["whole"] and over > _LARGEST_BARE_RATIO:
        value = found["whole"][:30]
        raise SeyirError(
            f"Line {line.number} is ambiguous. Write {value}.0 for cents or {value}/1 for a ratio."
        )
    cents = 1200 * (math.log2(over) - math.log2(under))
    return f"{over}/{under}" if over < 10_000 else _in_cents(cents), cents


def _in_cents(cents: float) -> str:
    return f"{round(cents, 1):g}¢"


def _degrees(pitches: list[tuple[str, float]], period: float) -> tuple[tuple[str, float], ...]:
    """Pitches may come in any order, twice, or outside the period."""
    degrees = {0.0: ("1/1", 0.0)}
    for name, cents in pitches:
        within = cents % period
        if round(within, 6) < round(period, 6):
            named = name if within == cents else _in_cents(within)
            degrees.setdefault(round(within, 6), (named, within))
    return tuple(degrees[key] for key in sorted(degrees))
