"""Plotly figures for the page, as plain dictionaries in the page's colours."""

from collections.abc import Sequence
from html import escape
from typing import Any

import numpy as np

from seyir.dashboard.palette import COLOURS
from seyir.dashboard.report.lines import (
    Line,
    levelled_line,
    line_of,
    pitch_range,
    rules,
    warped_line,
)
from seyir.dashboard.report.words import marked_verdict, say, shown_verdict
from seyir.dsp.frames import Frames
from seyir.dsp.languages import phrases
from seyir.dsp.practice.compare import Comparison
from seyir.dsp.practice.degrees import HELD_S
from seyir.dsp.practice.progress import Progress
from seyir.dsp.practice.report import Report
from seyir.dsp.tuning.commas import commas_between
from seyir.dsp.tuning.grid import Grid

Figure = dict[str, Any]

_TEXT, _MUTED, _LINE = COLOURS["text"], COLOURS["muted"], COLOURS["line"]
_GOLD, _TURQUOISE, _CORAL, _SKY = (COLOURS[c] for c in ("gold", "turquoise", "coral", "sky"))
_VERDICTS = {
    "in tune": (_TURQUOISE, "circle"),
    "sharp": (_CORAL, "triangle-up"),
    "flat": (_CORAL, "triangle-down"),
    "outside": (_SKY, "circle-open"),
    "brief": (_MUTED, "circle-open"),
}


def contour_figure(frames: Frames, report: Report, language: str) -> Figure:
    """The contour on the degrees, with the held notes of each marked by its verdict.

    There are no verdicts while the scale is in doubt. A drift is taken out of the contour, and
    drawn as the course of the karar.
    """
    karar_hz = report.grid.karar_hz
    line = levelled_line(frames, report)
    traces = [_curve(line, say("contour", language), _TEXT) | {"showlegend": False}]
    telling = [d for d in report.degrees if d.well_used or d in (f.degree for f in report.fixes)]
    for verdict in () if report.in_doubt else ("in tune", "sharp", "flat", "outside"):
        colour, symbol = _VERDICTS[verdict]
        degrees = telling if verdict in ("sharp", "flat") else report.degrees
        notes = [
            n for d in degrees if d.verdict == verdict for n in d.notes if n.duration_s >= HELD_S
        ]
        commas = [round(commas_between(karar_hz, note.hz), 2) for note in notes]
        traces.append(
            {
                "type": "scatter",
                "name": say(verdict, language),
                "x": [round(t, 2) for n in notes for t in (n.start_s, n.end_s, n.end_s)],
                "y": [y for pitch in commas for y in (pitch, pitch, None)],
                "mode": "lines+markers" if verdict in ("sharp", "flat") else "lines",
                "line": {"color": colour, "width": 4},
                "marker": {"symbol": symbol, "size": [12, 0, 0] * len(notes)},
                "opacity": 0.75,
                "hoverinfo": "skip",
            }
        )
    if report.drift_commas:
        drift = _curve(report.drift, say("drift", language), _GOLD)
        traces.append(drift | {"line": drift["line"] | {"dash": "dash"}})
    return _on_degrees(traces, report.grid, language, line)


def overlay_figure(
    take: Frames, reference: Frames, comparison: Comparison, grid: Grid, language: str
) -> Figure:
    """Both contours in the take's time and pitch, with the differences shaded and numbered."""
    ours, theirs = line_of(take, grid.karar_hz), warped_line(reference, comparison, grid.karar_hz)
    traces = [
        _curve(theirs, say("reference", language), _SKY, width=4) | {"opacity": 0.55},
        _curve(ours, say("take", language), _TEXT),
    ]
    figure = _on_degrees(traces, grid, language, ours, theirs)
    figure["layout"]["legend"]["y"] = 1.05  # clear of the numbers
    figure["layout"]["shapes"] += [
        {
            "type": "rect",
            **{"x0": place.take_start_s, "x1": place.take_end_s, "yref": "paper", "y0": 0, "y1": 1},
            "fillcolor": "rgba(245, 143, 118, 0.22)",
            "line": {"width": 0},
            "label": {
                "text": str(rank),
                "textposition": "top center",
                "yanchor": "bottom",
                "font": {"color": _CORAL},
            },
        }
        for rank, place in enumerate(comparison.differences, 1)
    ]
    return figure


def degrees_figure(report: Report, language: str) -> Figure:
    """Each degree's band and played centre, about its written pitch."""
    degrees = report.degrees
    perdes = [escape(degree.perde) for degree in degrees]
    bands = {
        "type": "bar",
        "name": say("band", language),
        "x": perdes,
        "base": [d.band.low_commas - d.written_commas for d in degrees],
        "y": [d.band.high_commas - d.band.low_commas if d.in_scale else 0 for d in degrees],
        "width": 0.5,
        "marker": {"color": "rgba(92, 207, 192, 0.25)"},
        "hoverinfo": "skip",
    }
    played = {
        "type": "scatter",
        "name": say("played", language),
        "showlegend": False,
        "mode": "markers",
        "x": perdes,
        "y": [round(d.played_commas - d.written_commas, 2) for d in degrees],
        "text": [marked_verdict(degree, language) for degree in degrees],
        "marker": {
            "size": 13,
            "color": [_VERDICTS[shown_verdict(d)][0] for d in degrees],
            "symbol": [_VERDICTS[shown_verdict(d)][1] for d in degrees],
        },
    }
    yaxis = {
        "title": {"text": say("offset_axis", language), "standoff": 8},
        "zeroline": True,
        "zerolinecolor": _GOLD,
    }
    xaxis = {"type": "category", "dtick": 1, "autotickangles": [0, 60]}
    return themed_figure([bands, played], language, xaxis, yaxis)


def progress_figure(progress: Sequence[Progress], language: str) -> Figure:
    """The share in tune, take by take."""
    trace = {
        "type": "scatter",
        "name": say("in_tune_share", language),
        "mode": "lines+markers",
        "x": list(range(1, len(progress) + 1)),
        "y": [round(100 * point.in_tune_share) for point in progress],
        "text": [f"{escape(point.name)}<br>{point.when:%Y-%m-%d %H:%M}" for point in progress],
        "line": {"color": _TURQUOISE, "width": 2},
        "marker": {"size": 9},
    }
    xaxis = {"title": {"text": say("take", language)}, "dtick": 1}
    yaxis = {"title": {"text": f"{say('in_tune_share', language)} (%)"}, "range": [-4, 104]}
    return themed_figure([trace], language, xaxis, yaxis)


def _curve(line: Line, name: str, colour: str, *, width: float = 1.3) -> dict[str, Any]:
    time_s, commas = line
    return {
        "type": "scatter",
        "name": name,
        "mode": "lines",
        "x": time_s.round(3).tolist(),
        "y": np.where(np.isnan(commas), np.array(None), commas.round(2)).tolist(),
        "line": {"color": colour, "width": width},
        "hovertemplate": "%{x:.1f}: %{y:.1f}<extra></extra>",
    }


def _on_degrees(traces: list[dict[str, Any]], grid: Grid, language: str, *lines: Line) -> Figure:
    low, high = pitch_range(*lines)
    steps = rules(grid, low, high)
    yaxis = {
        "range": [low, high],
        "tickvals": [step.commas for step in steps],
        "ticktext": [escape(step.name) for step in steps],
    }
    time_s = lines[0][0]
    xaxis = {
        "range": [0.0, float(time_s[-1]) if len(time_s) else 1.0],
        "ticksuffix": f" {say('seconds', language)}",
    }
    figure = themed_figure(traces, language, xaxis, yaxis)
    figure["layout"]["shapes"] = [
        {
            "type": "line",
            **{"xref": "paper", "x0": 0, "x1": 1, "y0": step.commas, "y1": step.commas},
            "line": {
                "color": _GOLD,
                "width": 1,
                "dash": "solid" if step.role == "karar" else "dot",
            },
            "layer": "below",
        }
        for step in steps
        if step.role
    ]
    return figure


def themed_figure(
    traces: list[dict[str, Any]], language: str, xaxis: dict[str, Any], yaxis: dict[str, Any]
) -> Figure:
    axis = {"gridcolor": _LINE, "zeroline": False, "automargin": True}
    layout = {
        "paper_bgcolor": "transparent",
        "plot_bgcolor": "transparent",
        "font": {"family": "Inter, system-ui, sans-serif", "color": _MUTED, "size": 12},
        "separators": "{decimal_mark}{group_mark}".format(**phrases("language", language)),
        "margin": {"l": 8, "r": 8, "t": 28, "b": 8},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
        "xaxis": axis | {"showgrid": False} | xaxis,
        "yaxis": axis | yaxis,
    }
    return {"data": traces, "layout": layout}
