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
from seyir.streamer.analysis.chosen import Knowledge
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

_PASSAGE_TIMES = ("take_s", "reference_s")


def _encode(answer: object) -> bytes:
    return json.dumps(answer, separators=(",", ":")).encode()


def _performance(take: Take, knowledge: Knowledge) -> Performance:
    return _performance_at(take, take.duration_s, knowledge)


@lru_cache(maxsize=4)
def _performance_at(take: Take, _duration_s: float, knowledge: Knowledge) -> Performance:
    return load_performance(take.path, **knowledge._asdict())


def _contour(path: Path, *, ensemble: bool = False) -> Frames:
    """A take keeps the contour that it was recorded with, unless it is said to be an ensemble."""
    if is_take(path) and not ensemble:
        return load_recording(path).frames
    return _tracked(path, "melody" if ensemble else "auto")


@lru_cache(maxsize=4)
def _tracked(path: Path, method: str) -> Frames:
    return load_recording(path, method=method).frames


def _progress(take: Take, knowledge: Knowledge) -> list[Progress]:
    makam = _performance(take, knowledge).grid.makam
    store = TakeStore(take.path.parent)
    return progress_in(store, makam, knowledge) if makam else []


def prepare(knowledge: Knowledge) -> None:
    """Load what a report needs while the take is still being played."""
    piece = PIECES[0]
    report_on(load_performance(piece.truth_path, makam=piece.makam, **knowledge._asdict()))


def report(take: Take, language: str, knowledge: Knowledge) -> bytes:
    performance = _performance(take, knowledge)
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


def progress(take: Take, language: str, knowledge: Knowledge) -> bytes:
    points = _progress(take, knowledge)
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
    take: Take, reference: Path, ensemble: bool, language: str, knowledge: Knowledge
) -> bytes:
    ours, theirs = _performance(take, knowledge), _contour(reference, ensemble=ensemble)
    found = compare(ours.frames, theirs)
    sentences = words.differences(ours, found, language)
    return _encode(
        {
            "summary": words.comparison_summary(found, language),
            "same_piece": found.same_piece,
            "passages": [
                {name: getattr(passage, name).round(3).tolist() for name in _PASSAGE_TIMES}
                for passage in found.passages
            ],
            "differences": [
                {
                    "text": text,
                    "take": (place.take_start_s, place.take_end_s),
                    "reference": (place.reference_start_s, place.reference_end_s),
                }
                for place, text in zip(found.differences, sentences, strict=True)
            ],
            "overlay": figures.overlay_figure(ours.frames, theirs, found, ours.grid, language),
        }
    )


def download(take: Take, kind: str, language: str, knowledge: Knowledge) -> tuple[str, str, bytes]:
    """The suffix, the media type and the content of the file called `kind`."""
    performance = _performance(take, knowledge)
    if export := EXPORTS.get(kind):
        data = export.render(performance.frames, performance.grid, performance.bands)
        return export.suffix, export.media_type, data
    render, media_type = {
        "html": (document.report_html, "text/html"),
        "json": (records.report_json, "application/json"),
    }[kind]
    found = report_on(performance)
    text = render(performance, found, progress=_progress(take, knowledge), language=language)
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


def add_take(upload: Path, name: str, folder: Path, about: TakeAbout, knowledge: Knowledge) -> str:
    """The id of a new take with the sound of `upload`."""
    return import_take(TakeStore(folder), upload, name, about, knowledge).id
