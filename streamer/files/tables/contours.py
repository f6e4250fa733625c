"""Reading pitch tables."""

import io
import math
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

import numpy as np

from seyir.dsp.errors import SeyirError
from seyir.dsp.frames import NO_FRAMES, Floats, Frames
from seyir.streamer.files.tables.cells import SPACES, is_blank, is_value, number, quote, split
from seyir.streamer.files.tables.layout import Layout, find_layout
from seyir.streamer.files.tables.praat import is_praat, parse_praat
from seyir.streamer.files.tables.svl import is_svl, parse_svl
from seyir.streamer.files.text import peek, read_text

MAX_TABLE_BYTES = 256 * 2**20
MAX_FRAMES = 10_000_000

_SLICE_CHARS = 2**20
_LONGEST_HOP_S = 0.5
_ROUNDING_S = 0.00101
_VOICED_CONFIDENCE = 0.5
_HIGHEST_MIDI, _HIGH_MIDI = 127, 100


def read_contour(path: Path, *, hop_s: float | None = None) -> Frames:
    """A table of times and pitches in Hz, or of pitches alone, `hop_s` apart; or a file of
    Praat's or Sonic Visualiser's.

    Unvoiced frames come back as 0 Hz, also where the table leaves their rows out.
    """
    text = read_text(path, max_bytes=MAX_TABLE_BYTES)
    try:
        if is_praat(text) or is_svl(text):
            return _checked(parse_praat(text) if is_praat(text) else parse_svl(text))
        return _parse(text, hop_s)
    except SeyirError as error:
        raise SeyirError(f"{path}: {error}") from None


def looks_like_contour(head: bytes) -> bool:
    """Whether a file that starts with `head` is meant as a pitch table, readable or not."""
    text = (peek(head) or "").replace("\r\n", "\n").replace("\r", "\n")
    if is_praat(text):
        return '"Pitch' in text[:100]
    if is_svl(text):
        return 'dimensions="2"' in text and 'units="Hz"' in text
    try:
        layout = find_layout(text, has_hop=True)
    except SeyirError:
        return True
    if layout is None:
        return False
    rows = [line for line in text.split("\n")[layout.top_lines :] if not is_blank(line)]
    column = layout.time or 0
    numeric = sum(any(map(is_value, split(row, layout.delimiter)[column:][:1])) for row in rows)
    return numeric >= max(0.8 * len(rows), 10)


def _parse(text: str, hop_s: float | None) -> Frames:
    if text.count("\n") > MAX_FRAMES:
        raise SeyirError(f"has more than the limit of {MAX_FRAMES:,} rows. Split it.")
    layout = find_layout(text, has_hop=hop_s is not None)
    if layout is None:
        raise SeyirError("is neither audio nor a table with the columns time_s and f0_hz.")
    if layout.time is None and hop_s is None:
        raise SeyirError("has pitches but no times. Give --hop, the seconds between its rows.")
    table = _Table(text, layout)
    values = table.values()
    if not len(values):
        return NO_FRAMES
    f0_hz = _pitches(table, values[:, 0])
    if layout.f0_heading == "pitch":
        _refuse_midi(f0_hz[f0_hz > 0])
    confidence = (f0_hz > 0).astype(np.float64)
    if layout.confidence is not None:
        confidence = np.where(np.isnan(values[:, -1]), confidence, values[:, -1].clip(0, 1))
    if layout.time is None:
        table.check_blank_rows(marks_unvoiced=bool((f0_hz == 0).any()))
        frames = Frames(np.arange(len(f0_hz), dtype=np.float64) * (hop_s or 0), f0_hz, confidence)
    else:
        time_s = _times(table, values[:, 1] * layout.time_unit_s)
        frames = _with_rests(Frames(time_s, f0_hz, confidence))
    # CREPE and its like give a pitch in every row. Seyir's own tables mark every rest with a 0.
    if layout.f0_heading != "f0hz" and frames.f0_hz.all():
        return frames._replace(f0_hz=frames.f0_hz * (frames.confidence >= _VOICED_CONFIDENCE))
    return frames


def _refuse_midi(voiced: Floats) -> None:
    if len(voiced) and voiced.max() <= _HIGHEST_MIDI and np.quantile(voiced, 0.95) < _HIGH_MIDI:
        raise SeyirError(
            f"its pitches, from {voiced.min():g} to {voiced.max():g}, look like MIDI note numbers. "
            "Give them in Hz, in a column headed f0_hz."
        )


def _checked(frames: Frames) -> Frames:
    """Another program's points, with their rests. A negative or missing pitch is a rest."""
    if (np.diff(frames.time_s) <= 0).any():
        raise SeyirError("its times do not rise. Save one pitch for each instant.")
    voiced = (frames.f0_hz > 0) & np.isfinite(frames.f0_hz)
    f0_hz = np.where(voiced, frames.f0_hz, 0.0)
    if voiced.any() and not 10 <= np.median(f0_hz[voiced]) <= 8000:
        raise SeyirError("its values are not pitches in Hz. Save a pitch track in Hz.")
    return _with_rests(Frames(frames.time_s, f0_hz, frames.confidence * voiced))


class _Table:
    """The rows of a table: pitch, time and confidence, in that order, as far as it has them."""

    def __init__(self, text: str, layout: Layout) -> None:
        self._text = text
        self._layout = layout
        self._columns = [c for c in (layout.f0, layout.time, layout.confidence) if c is not None]

    def values(self) -> Floats:
        parts = [self._values(line, part) for line, part in self._slices()]
        return np.concatenate([np.empty((0, len(self._columns))), *parts])

    def refusal(self, row: int, column: int, problem: str) -> SeyirError:
        """An error that names the line and the cell. Only here are all rows read one by one."""
        rows = (found for line, part in self._slices() for found in self._rows(line, part))
        line, cells = next(islice(rows, row, None))
        return SeyirError(f"line {line}: {quote(cells[column])} {problem}")

    def check_blank_rows(self, *, marks_unvoiced: bool) -> None:
        """In one column a blank row may be a frame, unless rests are written in another way."""
        body = "".join(part for _, part in self._slices()).strip()
        lines = body.split("\n")
        blank = [not line.strip() for line in lines]
        double_spaced = all(blank[1::2]) and not any(blank[::2])
        if any(blank) and not marks_unvoiced and not double_spaced:
            line = self._text.count("\n", 0, self._text.index(body)) + blank.index(True) + 1
            raise SeyirError(
                f"line {line} is blank, which in one column may be an unvoiced frame or nothing. "
                "Write 0 for unvoiced frames, or delete the blank rows."
            )

    def _slices(self) -> Iterator[tuple[int, str]]:
        """Runs of whole lines, each with the number of its first."""
        text, start, line = self._text, 0, self._layout.top_lines + 1
        for _ in range(self._layout.top_lines):
            start = text.find("\n", start) + 1 or len(text)
        while start < len(text):
            end = text.find("\n", start + _SLICE_CHARS) + 1 or len(text)
            yield line, text[start:end]
            line += text.count("\n", start, end)
            start = end

    def _values(self, first_line: int, part: str) -> Floats:
        """Numpy reads a clean run twenty times as fast. Anything else goes cell by cell."""
        delimiter = self._layout.delimiter
        clean = part if delimiter == "," else part.replace(",", ".")
        if part.strip():  # numpy warns of an empty run
            with suppress(ValueError):
                values = np.loadtxt(
                    io.StringIO(clean),
                    delimiter=None if delimiter == SPACES else delimiter or "\0",
                    usecols=self._columns,
                    comments=None,
                    quotechar='"',
                    ndmin=2,
                )
                if len(values) and not np.isinf(values).any():
                    return values
        rows = [self._numbers(line, cells) for line, cells in self._rows(first_line, part)]
        return np.array(rows, dtype=np.float64).reshape(-1, len(self._columns))

    def _rows(self, first_line: int, part: str) -> Iterator[tuple[int, list[str]]]:
        for index, line in enumerate(part.split("\n"), first_line):
            quoted_rest = self._layout.time is None and line.strip() == '""'
            if quoted_rest or not is_blank(line):
                cells = split(line, self._layout.delimiter)
                yield index, [cells[c] if c < len(cells) else "" for c in self._columns]

    def _numbers(self, line: int, cells: list[str]) -> list[float]:
        values = []
        for cell in cells:
            if (value := number(cell)) is None:
                raise SeyirError(f"line {line}: {quote(cell)} is not a number. Mend or delete it.")
            values.append(value)
        return values


def _pitches(table: _Table, values: Floats) -> Floats:
    f0_hz = np.where(values >= 1, values, 0.0)
    positive = values[values > 0]
    odd = (f0_hz > 0) & (f0_hz < 10)
    if len(positive) and (positive.max() < 1 or np.median(positive) > 8000):
        odd = (values > 0) & ((values < 1) | (values > 8000))
    if odd.any():
        problem = "is not a pitch in Hz. Check the column, and write no thousands separators."
        raise table.refusal(int(odd.argmax()), 0, problem)
    return f0_hz


def _times(table: _Table, time_s: Floats) -> Floats:
    if np.isnan(time_s).any():
        raise table.refusal(int(np.isnan(time_s).argmax()), 0, "has no time. Give it one.")
    steps_s = np.diff(time_s)
    if (steps_s <= 0).any():
        problem = "is not later than the time above it. Times must rise, with enough decimals."
        raise table.refusal(int((steps_s <= 0).argmax()) + 1, 1, problem)
    if len(steps_s) and steps_s.min() > _LONGEST_HOP_S:
        problem = (
            f"is over {_LONGEST_HOP_S} s after the row above, so it may be milliseconds, samples "
            "or a row number. Give times in seconds, or head the column time_ms."
        )
        raise table.refusal(1, 1, problem)
    return time_s


def _with_rests(frames: Frames) -> Frames:
    """Put back the unvoiced rows that Sonic Visualiser, Tony and Praat leave out."""
    steps_s = np.diff(frames.time_s)
    if not len(steps_s):
        return frames
    usual_s = np.quantile(steps_s, 0.5, method="lower")
    gaps = steps_s > max(1.75 * usual_s, usual_s + _ROUNDING_S)
    hop_s = steps_s[~gaps].mean()
    missing = np.where(gaps, np.rint(steps_s / hop_s) - 1, 0)
    leading = max(frames.time_s[0] / hop_s + 0.01, 0) if frames.f0_hz[0] > 0 else 0
    if leading + missing.sum() + len(steps_s) > MAX_FRAMES:
        raise SeyirError(f"its times span more than the limit of {MAX_FRAMES:,} frames. Split it.")
    places = math.floor(leading) + np.concatenate(([0], np.cumsum(missing + 1))).astype(int)
    if places[-1] == len(steps_s):
        return frames
    every = np.arange(places[-1] + 1)
    filled = Frames(np.interp(every, places, frames.time_s), *np.zeros((2, len(every))))
    filled.time_s[: places[0]] += (every[: places[0]] - places[0]) * hop_s
    filled.time_s[0] = max(filled.time_s[0], min(frames.time_s[0], 0))
    filled.f0_hz[places], filled.confidence[places] = frames.f0_hz, frames.confidence
    return filled
