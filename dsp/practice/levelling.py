"""Where a performer's own karar lies: at the start, and as her pitch drifts."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from seyir.dsp.frames import Floats
from seyir.dsp.practice.bands import Bands, band_among
from seyir.dsp.practice.degrees import heights
from seyir.dsp.practice.drift import NO_DRIFT, Drift, estimate_drift
from seyir.dsp.practice.notes import Note
from seyir.dsp.tuning.commas import transpose
from seyir.dsp.tuning.grid import Grid

# In a minute of a real singer, a smaller drift cannot be told from the scatter of her notes.
_FOLLOWED_COMMAS = 1.4

_FIT_COMMAS = 0.8
_FIT_STEP_COMMAS = 0.05
_GUESS_REACH_COMMAS = 1.5
_KEPT_COMMAS = 0.2  # the bands' own centres are no surer than this


def level(notes: Sequence[Note], grid: Grid, bands: Bands) -> tuple[tuple[Note, ...], Drift]:
    """The notes as if the pitch had not drifted, and the drift from the grid's karar.

    She is taken to have been on that karar at some moment: the one that fits her scale best.
    """
    middles_s = np.array([(note.start_s + note.end_s) / 2 for note in notes])
    commas, durations_s = heights(notes, grid.karar_hz)
    drift = estimate_drift(middles_s, commas, durations_s)
    if np.ptp(drift.commas) < _FOLLOWED_COMMAS:
        return tuple(notes), NO_DRIFT
    reach = -float(drift.commas.max()), -float(drift.commas.min())
    anchor = _best_shift(commas - drift.at(middles_s), durations_s, grid, bands, *reach)
    drift = drift._replace(commas=drift.commas + anchor)
    levelled = (
        replace(note, hz=transpose(note.hz, -offset))
        for note, offset in zip(notes, drift.at(middles_s).tolist(), strict=True)
    )
    return tuple(levelled), drift


def karar_of_scale(notes: Sequence[Note], grid: Grid, bands: Bands) -> float:
    """A guessed karar, moved where the whole scale plainly fits better: its notes may be few."""
    commas, durations_s = heights(level(notes, grid, bands)[0], grid.karar_hz)
    reach = -_GUESS_REACH_COMMAS, _GUESS_REACH_COMMAS
    shift = _best_shift(commas, durations_s, grid, bands, *reach)
    return transpose(grid.karar_hz, shift) if abs(shift) > _KEPT_COMMAS else grid.karar_hz


def _best_shift(
    commas: Floats, durations_s: Floats, grid: Grid, bands: Bands, low: float, high: float
) -> float:
    """The shift of the scale, from `low` to `high`, that brings it nearest to most of the notes."""
    scale = np.sort([band_among(bands, s.commas).centre_commas for s in grid.steps if s.in_scale])
    shifts = np.arange(low, high + _FIT_STEP_COMMAS / 2, _FIT_STEP_COMMAS)
    moved = commas - shifts[:, None]
    misses = moved - scale[np.searchsorted((scale[1:] + scale[:-1]) / 2, moved)]
    return float(shifts[np.argmax(np.exp(-((misses / _FIT_COMMAS) ** 2) / 2) @ durations_s)])
