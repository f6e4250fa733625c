"""Writing pitch tables.

Rows are laid out as one matrix of bytes, with zeros for padding that are then squeezed out.
Formatting them one by one would take about as long as tracking them.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import IO

import numpy as np
from numpy.typing import NDArray

from seyir.dsp.frames import Floats, Frames
from seyir.dsp.tuning.commas import COMMA_CENTS, OCTAVE_COMMAS
from seyir.dsp.tuning.grid import Grid
from seyir.dsp.tuning.labels import label
from seyir.streamer.files.tables.cells import safe_cell

_Bytes = NDArray[np.uint8]

_COLUMNS = ("time_s", "f0_hz", "confidence")
_NAME_COLUMNS = ("perde", "offset_commas", "offset_cents", "karar_commas", "western")
_ROWS_AT_ONCE = 8192
_MIDI_NOTES = 144


def write_contour(
    file: IO[str],
    parts: Iterable[Frames],
    *,
    grid: Grid | None = None,
    source: str | None = None,
    header: bool = True,
) -> None:
    """Write CSV. With `grid`, voiced frames are named on it; `source` fills a last column."""
    names = _names(grid) if grid else None
    headings = [*_COLUMNS, *(_NAME_COLUMNS if grid else ()), *(("file",) if source else ())]
    heading = ",".join(headings) + "\n" if header else ""
    for frames in parts:
        for start in range(0, len(frames.time_s), _ROWS_AT_ONCE):
            time_s, f0_hz, confidence = (c[start : start + _ROWS_AT_ONCE] for c in frames)
            cells = [_fixed(time_s, 6), _fixed(f0_hz, 3), _fixed(confidence, 3)]
            if names:
                cells += names.cells(f0_hz)
            if source:
                cells.append(_texts([source]).repeat(len(time_s), axis=0))
            file.write(heading + _rows(cells))
            heading = ""
    file.write(heading)  # no sooner, so that an input that cannot be read prints nothing


class _Names:
    """The names of a whole array of pitches at once, as `labels.label` gives them."""

    def __init__(self, grid: Grid) -> None:
        self._karar_hz = grid.karar_hz
        self._commas = np.array([step.commas for step in grid.steps], dtype=np.float64)
        self._handicap = np.array([step.cost(step.commas) for step in grid.steps])
        self._perdes = _texts([step.name for step in grid.steps])
        notes_hz = 440 * 2 ** ((np.arange(_MIDI_NOTES) - 69) / 12)
        western = (label(hz, grid, grid.steps[0]).western for hz in notes_hz.tolist())
        self._western = _texts([name.replace("♯", "#").replace("♭", "b") for name in western])

    def cells(self, f0_hz: Floats) -> list[_Bytes]:
        voiced = f0_hz > 0
        octaves = np.log2(np.where(voiced, f0_hz, self._karar_hz))
        commas = OCTAVE_COMMAS * (octaves - np.log2(self._karar_hz))
        around = np.searchsorted(self._commas, commas)[:, None] + np.arange(-3, 3)
        around = around.clip(0, len(self._commas) - 1)
        costs = np.abs(commas[:, None] - self._commas[around]) + self._handicap[around]
        steps = around[np.arange(len(around)), costs.argmin(axis=1)]
        offset = commas - self._commas[steps]
        midi = np.rint(69 + 12 * (octaves - np.log2(440))).astype(int).clip(0, _MIDI_NOTES - 1)
        cells = (
            self._perdes[steps],
            _fixed(offset, 2),
            _fixed(offset * COMMA_CENTS, 1),
            _fixed(commas, 2),
            self._western[midi],
        )
        return [cell * voiced[:, None] for cell in cells]


@lru_cache(maxsize=1)
def _names(grid: Grid) -> _Names:
    return _Names(grid)


def _fixed(values: Floats, decimals: int) -> _Bytes:
    """A row of ASCII for each value, as `%.{decimals}f` gives it."""
    rest = np.rint(np.abs(values) * 10**decimals).astype(np.int64)
    digits = max(len(str(rest.max())), decimals + 1)
    text = np.zeros((digits + 2, len(values)), np.uint8)
    text[0] = ((values < 0) & (rest > 0)) * ord("-")
    text[-decimals - 1] = ord(".")
    for place in range(digits):
        above = rest // 10
        digit = rest - 10 * above + ord("0")
        text[-1 - place - (place >= decimals)] = digit if place <= decimals else digit * (rest > 0)
        rest = above
    return text.T


def _texts(texts: Sequence[str]) -> _Bytes:
    cells = [safe_cell(text) for text in texts]
    quoted = ['"' + c.replace('"', '""') + '"' if set(c) & set(',;"\t\r\n') else c for c in cells]
    padded = np.array([cell.encode("utf-8", "replace") for cell in quoted], dtype=np.bytes_)
    return padded.view(np.uint8).reshape(len(texts), -1)


def _rows(cells: list[_Bytes]) -> str:
    comma = np.full((len(cells[0]), 1), ord(","), np.uint8)
    matrix = np.concatenate([part for cell in cells for part in (cell, comma)], axis=1)
    matrix[:, -1] = ord("\n")
    return matrix.tobytes().translate(None, b"\0").decode()
