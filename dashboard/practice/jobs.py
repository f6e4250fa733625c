"""What the analyst's process does for the page: it calls the analyses, and packs their results.

A job returns the bytes of its answer, so that the server does not even encode them.
"""

import json
from contextlib import closing
from functools import lru_cache
from pathlib import Path

import numpy as np

from seyir.dashboard.report import document, figures, records, words
from seyir.dsp.errors import SeyirError
from seyir.dsp.frames import Frames
from seyir.dsp.practice.bands import band
from seyir.dsp.practice.compare import compare
from seyir.dsp.practice.fixes import Fix
from seyir.dsp.practice.progress import Progress
from seyir.dsp.practice.search import find_phrase
from seyir.dsp.tuning.commas import transpose
from seyir.dsp.tuning.grid import Grid
from seyir.recordings import PIECES
from seyir.streamer.analysis.practice import (
    Performance,
    load_performance,
    load_recording,
    progress_in,
    report_on,
)
from seyir.streamer.exports import EXPORTS
from seyir.streamer.files.audiofile import AudioFile
from seyir.streamer.takes import Take, TakeStore, is_take
from seyir.streamer.takes.wav import GrowingWav

LONGEST_REFERENCE_S = 1800
_PATH_POINTS = 4000


def _encode(answer: object) -> bytes:
    return json.dumps(answer, separators=(",", ":")).encode()


def _performance(take: Take) -> Performance:
    return _performance_at(take, take.duration_s)


@lru_cache(maxsize=4)
def _performance_at(take: Take, _duration_s: float) -> Performance:
    return load_performance(take.path)


def _contour(path: Path, *, ensemble: bool = False) -> Frames:
    """A take keeps the contour that it was recorded with, unless it is said to be an ensemble."""
    if is_take(path) and not ensemble:
        return load_recording(path).frames
    return _tracked(path, "melody" if ensemble else "auto")


@lru_cache(maxsize=4)
def _tracked(path: Path, method: str) -> Frames:
    return load_recording(path, method=method).frames


def _progress(take: Take, theory_only: bool) -> list[Progress]:
    makam = _performance(take).grid.makam
    store = TakeStore(take.path.parent)
    return progress_in(store, makam, theory_only=theory_only) if makam else []


def prepare() -> None:
    """Load what a report needs while the take is still being played."""
    piece = PIECES[0]
    report_on(load_performance(piece.truth_path, makam=piece.makam))


def report(take: Take, language: str, theory_only: bool) -> bytes:
    performance = _performance(take)
    found = report_on(performance, theory_only=theory_only)
    places = [
        {
            "start_s": fix.example.start_s,
            "end_s": fix.example.end_s,
            "aim": _aim(found.grid, fix, theory_only),
        }
        for fix in found.fixes
    ]
    advice = words.advice(found, language)
    headings, rows = words.table(found, language)
    return _encode(
        {
            "summary": words.summary(performance, found, language)[:-1],  # the last is the share
            "makam": found.grid.makam,
            "tonic_hz": found.grid.karar_hz,
            "share": found.in_tune_share,
            "fixes": [
                {"text": text, **place} for text, place in zip(advice, places or [{}], strict=True)
            ],
            "table": {
                "headings": headings,
                "rows": rows,
                "verdicts": [degree.verdict for degree in found.degrees],
                "legend": words.legend(found, language),
            },
            "contour": figures.contour_figure(performance.frames, found, language),
            "degrees": figures.degrees_figure(found, language),
        }
    )


def _aim(grid: Grid, fix: Fix, theory_only: bool) -> dict[str, float]:
    """The degree that was meant, and its pitch. For a note outside the scale, the nearest in it."""
    written = fix.degree.written_commas
    if fix.kind == "outside":
        scale = (step for step in grid.steps if step.in_scale)
        written = min(scale, key=lambda step: step.cost(fix.degree.played_commas)).commas
    centre = band(grid.makam, written, theory_only=theory_only).centre_commas
    return {"written_commas": written, "hz": transpose(grid.karar_hz, centre)}


def progress(take: Take, language: str, theory_only: bool) -> bytes:
    points = _progress(take, theory_only)
    if not points:
        return _encode(None)
    figure = figures.progress_figure(points, language) if len(points) > 1 else None
    return _encode({"count": len(points), "figure": figure})


def phrase(take: Take, start_s: float, end_s: float, within: Path | None, language: str) -> bytes:
    frames = _performance(take).frames
    matches = find_phrase(frames, start_s, end_s, within=_contour(within) if within else None)
    return _encode(
        [
            {"text": words.describe_match(m, language), "start_s": m.start_s, "end_s": m.end_s}
            for m in matches
        ]
    )


def comparison(take: Take, reference: Path, ensemble: bool, language: str) -> bytes:
    ours, theirs = _performance(take), _contour(reference, ensemble=ensemble)
    found = compare(ours.frames, theirs)
    count = len(found.take_s)
    kept = np.linspace(0, count - 1, min(count, _PATH_POINTS)).round().astype(int)
    return _encode(
        {
            "summary": words.comparison_summary(found, language),
            "take_s": found.take_s[kept].round(3).tolist(),
            "reference_s": found.reference_s[kept].round(3).tolist(),
            "differences": [
                {
                    "text": words.describe(place, ours.grid, found, language),
                    "take": (place.take_start_s, place.take_end_s),
                    "reference": (place.reference_start_s, place.reference_end_s),
                }
                for place in found.differences
            ],
            "overlay": figures.overlay_figure(ours.frames, theirs, found, ours.grid, language),
        }
    )


def download(take: Take, kind: str, language: str, theory_only: bool) -> tuple[str, str, bytes]:
    """The suffix, the media type and the content of the file called `kind`."""
    performance = _performance(take)
    if export := EXPORTS.get(kind):
        return export.suffix, export.media_type, export.render(performance.frames, performance.grid)
    render, media_type = {
        "html": (document.report_html, "text/html"),
        "json": (records.report_json, "application/json"),
    }[kind]
    found = report_on(performance, theory_only=theory_only)
    text = render(performance, found, progress=_progress(take, theory_only), language=language)
    return f".report.{kind}", media_type, text.encode()


def decode(upload: Path, wav: Path) -> None:
    """Write any audio as a WAV file, which every browser can play and seek exactly."""
    with AudioFile(upload) as audio, closing(GrowingWav(wav, audio.sample_rate)) as out:
        for second, block in enumerate(audio.blocks(audio.sample_rate)):
            if max(second + 1, audio.duration_s) > LONGEST_REFERENCE_S:
                minutes = LONGEST_REFERENCE_S // 60
                raise SeyirError(f"{upload}: a reference may last {minutes} minutes. Cut it.")
            out.append(block)
