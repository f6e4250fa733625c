"""What the analysis process does for the page: it calls the analyses, and packs their results.

A job returns the bytes of its answer, so that the server does not even encode them.
"""

import json
from contextlib import closing
from functools import lru_cache
from pathlib import Path

import numpy as np

from seyir.dashboard.report import document, figures, records, words
from seyir.dsp.frames import Frames
from seyir.dsp.practice.bands import band
from seyir.dsp.practice.compare import compare
from seyir.dsp.practice.fixes import Fix, meant_step
from seyir.dsp.practice.progress import Progress
from seyir.dsp.practice.report import Report
from seyir.dsp.practice.search import find_phrase
from seyir.dsp.tuning.commas import transpose
from seyir.dsp.tuning.makams import makam_name
from seyir.recordings import PIECES
from seyir.streamer.analysis.importing import bounded_blocks, import_take
from seyir.streamer.analysis.practice import (
    Performance,
    load_performance,
    load_recording,
    progress_in,
    report_on,
)
from seyir.streamer.exports import EXPORTS
from seyir.streamer.files.audiofile import AudioFile
from seyir.streamer.takes import Take, TakeAbout, TakeStore, is_take
from seyir.streamer.takes.wav import GrowingWav

_PATH_POINTS = 4000


def _encode(answer: object) -> bytes:
    return json.dumps(answer, separators=(",", ":")).encode()


def _performance(take: Take, theory_only: bool) -> Performance:
    return _performance_at(take, take.duration_s, theory_only)


@lru_cache(maxsize=4)
def _performance_at(take: Take, _duration_s: float, theory_only: bool) -> Performance:
    return load_performance(take.path, theory_only=theory_only)


def _contour(path: Path, *, ensemble: bool = False) -> Frames:
    """A take keeps the contour that it was recorded with, unless it is said to be an ensemble."""
    if is_take(path) and not ensemble:
        return load_recording(path).frames
    return _tracked(path, "melody" if ensemble else "auto")


@lru_cache(maxsize=4)
def _tracked(path: Path, method: str) -> Frames:
    return load_recording(path, method=method).frames


def _progress(take: Take, theory_only: bool) -> list[Progress]:
    makam = _performance(take, theory_only).grid.makam
    store = TakeStore(take.path.parent)
    return progress_in(store, makam, theory_only=theory_only) if makam else []


def prepare(theory_only: bool) -> None:
    """Load what a report needs while the take is still being played."""
    piece = PIECES[0]
    report_on(load_performance(piece.truth_path, makam=piece.makam, theory_only=theory_only))


def report(take: Take, language: str, theory_only: bool) -> bytes:
    performance = _performance(take, theory_only)
    found = report_on(performance)
    places = [
        {"start_s": fix.example.start_s, "end_s": fix.example.end_s, "aim": _aim(found, fix)}
        for fix in found.fixes
    ]
    advice = words.advice(found, language)
    headings, rows = words.table(found, language)
    summary = [*words.setting(performance, language), words.basis(found, language)]
    return _encode(
        {
            "summary": summary if found.notes else [],
            "guess": " ".join(words.guesswork(performance, language)),
            "alternatives": [
                {"makam": other.makam, "name": makam_name(other.makam)}
                for other in performance.alternatives
            ],
            "in_doubt": found.in_doubt,
            "drift": " ".join(words.drift(found, language)),
            "makam": found.grid.makam,
            "tonic_hz": found.grid.karar_hz,
            "share": found.in_tune_share,
            "standing": words.standing(found, language),
            "fixes": [
                {"text": text, **place} for text, place in zip(advice, places or [{}], strict=True)
            ],
            "table": {
                "headings": headings,
                "rows": rows,
                "verdicts": [words.shown_verdict(degree) for degree in found.degrees],
                "seldom": [not degree.well_used for degree in found.degrees],
                "legend": words.legend(found, language),
            },
            "contour": figures.contour_figure(performance.frames, found, language),
            "degrees": figures.degrees_figure(found, language),
        }
    )


def _aim(found: Report, fix: Fix) -> dict[str, float]:
    """The degree that was meant, and its pitch where she had drifted to by the example."""
    written = meant_step(fix.degree, found.grid).commas
    centre = band(found.grid.makam, written, theory_only=found.theory_only).centre_commas
    (drift,) = found.drift.at(np.array([fix.example.start_s]))
    return {"written_commas": written, "hz": transpose(found.grid.karar_hz, centre + drift)}


def progress(take: Take, language: str, theory_only: bool) -> bytes:
    points = _progress(take, theory_only)
    if not points:
        return _encode(None)
    figure = figures.progress_figure(points, language) if len(points) > 1 else None
    return _encode({"count": len(points), "figure": figure})


def phrase(take: Take, start_s: float, end_s: float, within: Path | None, language: str) -> bytes:
    frames = take.contour()
    matches = find_phrase(frames, start_s, end_s, within=_contour(within) if within else None)
    return _encode(
        [
            {"text": words.describe_match(m, language), "start_s": m.start_s, "end_s": m.end_s}
            for m in matches
        ]
    )


def comparison(
    take: Take, reference: Path, ensemble: bool, language: str, theory_only: bool
) -> bytes:
    ours, theirs = _performance(take, theory_only), _contour(reference, ensemble=ensemble)
    found = compare(ours.frames, theirs)
    count = len(found.take_s)
    kept = np.linspace(0, count - 1, min(count, _PATH_POINTS)).round().astype(int)
    return _encode(
        {
            "summary": words.comparison_summary(found, language),
            "same_piece": found.same_piece,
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
    performance = _performance(take, theory_only)
    if export := EXPORTS.get(kind):
        data = export.render(performance.frames, performance.grid, performance.bands)
        return export.suffix, export.media_type, data
    render, media_type = {
        "html": (document.report_html, "text/html"),
        "json": (records.report_json, "application/json"),
    }[kind]
    found = report_on(performance)
    text = render(performance, found, progress=_progress(take, theory_only), language=language)
    return f".report.{kind}", media_type, text.encode()


def decode(source: Path, wav: Path) -> None:
    """Write any audio as a WAV file, which every browser can play and seek exactly."""
    try:
        with AudioFile(source) as audio, closing(GrowingWav(wav, audio.sample_rate)) as out:
            for block in bounded_blocks(audio):
                out.append(block)
    except BaseException:
        wav.unlink(missing_ok=True)
        raise


def add_take(upload: Path, name: str, folder: Path, about: TakeAbout, theory_only: bool) -> str:
    """The id of a new take with the sound of `upload`."""
    return import_take(TakeStore(folder), upload, name, about, theory_only=theory_only).id
