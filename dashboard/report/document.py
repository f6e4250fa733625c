"""A report or a comparison as one HTML file, which needs no script and no other file."""

import base64
from collections.abc import Sequence
from pathlib import Path

import jinja2

from seyir.dashboard.report import staves, words
from seyir.dashboard.report.lines import levelled_line, line_of, warped_line
from seyir.dsp.errors import SeyirError
from seyir.dsp.practice.compare import Comparison
from seyir.dsp.practice.progress import Progress
from seyir.dsp.practice.report import Report
from seyir.streamer.analysis.practice import Performance, Recording
from seyir.streamer.exports.clips import clip_wav

_HERE = Path(__file__).parent
_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader([_HERE / "templates", _HERE.parent / "piece" / "templates"]),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def report_html(
    performance: Performance,
    report: Report,
    *,
    progress: Sequence[Progress] = (),
    language: str = "en",
) -> str:
    """The report, with a few seconds of sound for each fix where there is a recording."""
    examples_s = [(fix.example.start_s, fix.example.end_s) for fix in report.fixes]
    line = levelled_line(performance.frames, report)
    return render(
        "report.html",
        language,
        name=performance.name,
        report=report,
        summary=words.summary(performance, report, language),
        advice=words.advice(report, language),
        sounds=[clip_url(performance, *span_s) for span_s in examples_s],
        table=words.table(report, language),
        verdicts=[words.shown_verdict(degree) for degree in report.degrees],
        legend=words.legend(report, language),
        staves=staves.staves([line], report.grid, examples_s),
        progress=progress,
        progress_table=words.progress_table(progress, language),
    )


def comparison_html(
    take: Performance, reference: Recording, comparison: Comparison, *, language: str = "en"
) -> str:
    """The overlay, with both recordings playable at each place that differs."""
    karar_hz, places = take.grid.karar_hz, comparison.differences
    lines = [warped_line(reference.frames, comparison, karar_hz), line_of(take.frames, karar_hz)]
    sentences = words.differences(take, comparison, language)
    marks_s = [(place.take_start_s, place.take_end_s) for place in places]
    return render(
        "comparison.html",
        language,
        name=f"{take.name} · {reference.name}",
        summary=words.comparison_summary(comparison, language),
        same_piece=comparison.same_piece,
        places=[
            (
                line,
                clip_url(take, place.take_start_s, place.take_end_s),
                clip_url(reference, place.reference_start_s, place.reference_end_s),
            )
            for place, line in zip(places, sentences, strict=True)
        ],
        staves=staves.staves(lines, take.grid, marks_s) if comparison.same_piece else [],
    )


def contour_html(performance: Performance, *, language: str = "en") -> str:
    """The contour alone, on the degrees of its grid."""
    grid = performance.grid
    drawn = staves.staves([line_of(performance.frames, grid.karar_hz)], grid, [])
    return render(
        "base.html",
        language,
        name=performance.name,
        summary=words.placement(performance, language)
        if drawn
        else [words.say("no_pitch", language)],
        staves=drawn,
    )


def render(template: str, language: str, **values: object) -> str:
    """A template that extends `base.html`, filled in."""
    fonts = _HERE.parent / "assets" / "fonts"
    return _TEMPLATES.get_template(template).render(
        language=language,
        say=lambda key: words.say(key, language),
        percent=lambda share: words.percent(share, language),
        font=lambda name: _data_url("font/woff2", (fonts / f"{name}.woff2").read_bytes()),
        left=staves.LEFT,
        width=staves.WIDTH,
        **values,
    )


def clip_url(recording: Recording, start_s: float, end_s: float) -> str | None:
    """None where there is no sound to be had: the document is worth having without."""
    if not recording.audio_path:
        return None
    try:
        return _data_url("audio/wav", clip_wav(recording.audio_path, start_s, end_s))
    except SeyirError:
        return None


def _data_url(media_type: str, data: bytes) -> str:
    return f"data:{media_type};base64,{base64.b64encode(data).decode()}"
