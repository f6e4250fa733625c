"""A long contour as a few staves of SVG, laid out like a score, so that it reads and prints."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seyir.dashboard.report.lines import Line, pitch_range, rules
from seyir.dashboard.report.words import clock
from seyir.dsp.practice.contour import runs
from seyir.dsp.tuning.grid import Grid

LEFT, WIDTH = 104, 900

_STAFF_S = 60.0
_MOST_STAVES = 60
_PIXELS_PER_COMMA = 3.2
_HEIGHTS = (130, 340)
_TOP = 18


@dataclass(frozen=True)
class Staff:
    """One line of the drawing, in pixels. Each mark has a left, a width and a number."""

    height: float
    rules: list[tuple[float, str, str]]
    ticks: list[tuple[float, str]]
    paths: list[str]
    marks: list[tuple[float, float, int]]


def staves(
    lines: Sequence[Line], grid: Grid, marks_s: Sequence[tuple[float, float]]
) -> list[Staff]:
    """Draw `lines`, with a numbered mark on each stretch of `marks_s`."""
    voiced_s = lines[-1][0][~np.isnan(lines[-1][1])]
    if not len(voiced_s):
        return []
    first_s, length_s = math.floor(voiced_s[0]), voiced_s[-1] - math.floor(voiced_s[0]) + 0.5
    count = min(math.ceil(length_s / _STAFF_S), _MOST_STAVES)
    edges_s = np.linspace(first_s, first_s + length_s, count + 1).tolist()
    return [_staff(lines, grid, marks_s, *edges_s[at : at + 2]) for at in range(count)]


def _staff(
    lines: Sequence[Line],
    grid: Grid,
    marks_s: Sequence[tuple[float, float]],
    start_s: float,
    end_s: float,
) -> Staff:
    parts = [(t[shown], c[shown]) for t, c in lines for shown in ((t >= start_s) & (t <= end_s),)]
    low, high = pitch_range(*parts)
    height = float(np.clip((high - low) * _PIXELS_PER_COMMA, *_HEIGHTS))
    per_s, per_comma = (WIDTH - LEFT) / (end_s - start_s), (height - _TOP) / (high - low)

    def x(time_s: float) -> float:
        return round(LEFT + (time_s - start_s) * per_s, 1)

    def y(commas: float) -> float:
        return round(height - (commas - low) * per_comma, 1)

    def path(time_s: np.ndarray, commas: np.ndarray) -> str:
        points = [f"{x(t)} {y(c)}" for t, c in zip(time_s.tolist(), commas.tolist(), strict=True)]
        inside = runs((commas >= low) & (commas <= high))
        return "".join("M" + " ".join(points[first:last]) for first, last in inside)

    tick_s = 1 if end_s - start_s < 12 else 5 * math.ceil((end_s - start_s) / 60)
    ticks_s = range(math.ceil(start_s / tick_s) * tick_s, math.ceil(end_s - 15 / per_s), tick_s)
    return Staff(
        height=round(height),
        rules=[(y(step.commas), step.name, step.role) for step in rules(grid, low, high)],
        ticks=[(x(time_s), clock(time_s)) for time_s in ticks_s],
        paths=[path(*part) for part in parts],
        marks=[
            (x(from_s), round(max((to_s - from_s) * per_s, 4), 1), number)
            for number, (from_s, to_s) in enumerate(marks_s, 1)
            if start_s <= from_s < end_s
        ],
    )
