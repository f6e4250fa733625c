"""CSV in the shape of Sonic Visualiser's layers: seconds, then hertz.

The heading is a comment, since Sonic Visualiser skips those and older versions know no heading.
"""

import csv
import io
from collections.abc import Iterable, Sequence

from seyir.dsp.frames import Frames
from seyir.dsp.practice.bands import Bands
from seyir.dsp.practice.degrees import aims
from seyir.dsp.practice.levelling import level
from seyir.dsp.practice.notes import Note, find_notes
from seyir.dsp.tuning.commas import commas_between
from seyir.dsp.tuning.grid import Grid
from seyir.streamer.files.tables import safe_cell


def contour_csv(frames: Frames, _grid: Grid, _bands: Bands) -> bytes:
    """A time-value layer. Rests are left out, or the line would plunge to 0 Hz at each."""
    voiced = frames.f0_hz > 0
    rows = zip(frames.time_s[voiced].tolist(), frames.f0_hz[voiced].tolist(), strict=True)
    return _csv("time_s,f0_hz", ((f"{time_s:.6f}", f"{hz:.3f}") for time_s, hz in rows))


def notes_csv(frames: Frames, grid: Grid, bands: Bands) -> bytes:
    """A note layer of the notes that the report judges."""
    notes = find_notes(frames)
    rows = (
        (f"{note.start_s:.3f}", f"{note.hz:.3f}", f"{note.duration_s:.3f}", safe_cell(label))
        for note, label in zip(notes, note_labels(notes, grid, bands), strict=True)
    )
    return _csv("time_s,f0_hz,duration_s,perde", rows)


def note_labels(notes: Sequence[Note], grid: Grid, bands: Bands) -> list[str]:
    """Each note's perde, and its commas from where that is written: `Segâh -1.5`."""
    levelled, _ = level(notes, grid, bands)  # a drift changes a note's commas, and not its perde
    return [
        f"{step.name} {commas_between(grid.karar_hz, note.hz) - step.commas:+z.1f}"
        for note, step in zip(notes, aims(levelled, grid, bands), strict=True)
    ]


def _csv(heading: str, rows: Iterable[Sequence[str]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return f"# {heading}\n{text.getvalue()}".encode()
