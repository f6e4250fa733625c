"""What both kinds of drawing show: a contour in commas, and the degrees behind it."""

import numpy as np

from seyir.dsp.frames import Floats, Frames
from seyir.dsp.practice.compare import Comparison
from seyir.dsp.practice.contour import even_commas
from seyir.dsp.practice.report import Report
from seyir.dsp.tuning.grid import Grid, Step

Line = tuple[Floats, Floats]

_MOST_POINTS = 90_000
_MOST_RULES = 26
_MARGIN_COMMAS = 5.0
_LEAP_COMMAS = 20.0
_MOST_STRETCH = 8.0


def line_of(frames: Frames, karar_hz: float) -> Line:
    """Times and commas from the karar, thinned for drawing, and NaN at rests and leaps."""
    time_s, commas = even_commas(frames, karar_hz)
    every = max(2, len(time_s) // _MOST_POINTS)
    time_s, commas = time_s[::every], commas[::every]
    commas[1:][np.abs(np.diff(commas)) > _LEAP_COMMAS] = np.nan
    return time_s, commas


def levelled_line(frames: Frames, report: Report) -> Line:
    """The contour as the report judges it, with the drift taken out."""
    time_s, commas = line_of(frames, report.grid.karar_hz)
    return time_s, commas - report.drift.at(time_s)


def warped_line(reference: Frames, comparison: Comparison, karar_hz: float) -> Line:
    """The reference over each passage that matches, at the take's pitch and pace."""
    time_s, commas = line_of(reference, karar_hz)
    parts = []
    for passage in comparison.passages:
        within = (time_s >= passage.reference_s[0]) & (time_s <= passage.reference_s[-1])
        take_s, shift = (
            np.interp(time_s[within], passage.reference_s, values)
            for values in (passage.take_s, passage.shift_commas)
        )
        moved = commas[within] + shift
        moved[:1] = np.nan  # not joined to the passage before
        moved[1:][np.diff(take_s) > _MOST_STRETCH * np.diff(time_s[within])] = np.nan  # a rest
        parts.append((take_s, moved))
    return np.concatenate([t for t, _ in parts]), np.concatenate([c for _, c in parts])


def pitch_range(*lines: Line) -> tuple[float, float]:
    """The commas to show, without a tracker's few stray frames."""
    commas = np.concatenate([line[1] for line in lines])
    voiced = commas[~np.isnan(commas)]
    low, high = np.percentile(voiced, (1, 99)).tolist() if len(voiced) else (0.0, 53.0)
    return low - _MARGIN_COMMAS, high + _MARGIN_COMMAS


def rules(grid: Grid, low_commas: float, high_commas: float) -> list[Step]:
    """The degrees in a range, thinned until their names have room, with the karar kept."""
    steps = [s for s in grid.steps if s.in_scale and low_commas <= s.commas <= high_commas]
    every = -(-len(steps) // _MOST_RULES) or 1
    karar = next((index for index, step in enumerate(steps) if step.role == "karar"), 0)
    return steps[karar % every :: every]
