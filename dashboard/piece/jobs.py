"""What the piece view's analysis process does: it judges takes, and packs the results.

A route's job returns the bytes of its answer, so that the server does not even encode them.
"""

import json
from html import escape
from pathlib import Path

import numpy as np

from seyir.dashboard.palette import COLOURS
from seyir.dashboard.piece import words
from seyir.dashboard.piece.document import review_html
from seyir.dashboard.piece.records import review_json
from seyir.dashboard.report.figures import Figure, themed_figure
from seyir.dsp.frames import Frames
from seyir.dsp.scores.score import Score
from seyir.recordings import PIECES
from seyir.streamer.analysis.identify import IdentifyOptions, identify
from seyir.streamer.analysis.piece_progress import progress_in_piece, review_take
from seyir.streamer.analysis.piece_review import FAULTS, PieceReview, review_piece
from seyir.streamer.analysis.practice import load_recording
from seyir.streamer.scores.reading import read_score
from seyir.streamer.takes import Take, TakeStore


def _encode(answer: object) -> bytes:
    return json.dumps(answer, separators=(",", ":")).encode()


def prepare() -> None:
    """Load what judging needs while she is still playing."""
    piece = PIECES[0]
    review_piece(load_recording(piece.truth_path).frames, read_score(piece.score_path))


def find(take: Take, scores: Path | None, theory_only: bool) -> str | None:
    """The name of the piece in the library `scores` that a take is of, if any."""
    return identify(take.contour(), IdentifyOptions(scores=scores, theory_only=theory_only)).piece


def _verdicts(found: PieceReview, language: str) -> list[dict[str, object]]:
    return [
        {
            "note": note.note,
            "verdict": verdict,
            "text": words.describe_note(found.score, note, language) if verdict in FAULTS else "",
        }
        for verdict, notes in found.by_colour.items()
        for note in notes
    ]


def review(score: Score, theory_only: bool, take: Take, language: str) -> bytes:
    found = review_take(take, score, theory_only=theory_only)
    return _encode(
        {
            "summary": words.summary(found, language),
            "share": found.in_tune_share,
            "karar_hz": found.karar_hz,
            "counts": {verdict: len(notes) for verdict, notes in found.by_colour.items()},
            "notes": _verdicts(found, language),
            "path": [
                {
                    "note": note.note,
                    "start_s": round(note.start_s, 2),
                    "end_s": round(note.end_s, 2),
                }
                for note in found.path
                if note.verdict != "left out"
            ],
            "bars": {
                bar.number: {
                    "start_s": bar.start_s,
                    "end_s": bar.end_s,
                    "text": words.bar_advice(score, bar, language),
                }
                for bar in found.bars
            },
            "first": [
                {
                    "number": bar.number,
                    "heading": words.bar_heading(score, bar, language),
                    "text": words.bar_advice(score, bar, language),
                }
                for bar in found.practise_first
            ],
            "praise": words.praise(found, language),
        }
    )


def judge_round(
    score: Score,
    theory_only: bool,
    bars: range,
    contour: tuple[list[float], list[float]],
    karar_hz: float,
    language: str,
) -> bytes:
    """One try at some bars, which she has just heard from `karar_hz`. Null if she sang nothing."""
    time_s, f0_hz = np.array(contour, dtype=np.float64)
    frames = Frames(time_s, f0_hz, (f0_hz > 0).astype(np.float64))
    found = review_piece(frames, score, theory_only=theory_only, karar_hz=karar_hz, bars=bars)
    if not found.path:
        return _encode(None)
    return _encode({"notes": _verdicts(found, language), "text": words.outcome(found, language)})


def progress_figure(folder: Path, score: Score, theory_only: bool, language: str) -> Figure | None:
    """The share of notes in tune, take by take. None until there are two takes."""
    progress = progress_in_piece(TakeStore(folder), score, theory_only=theory_only)
    if len(progress) < 2:
        return None
    headings, rows = words.progress_table(progress, language)
    trace = {
        "type": "scatter",
        "mode": "lines+markers",
        "x": list(range(1, len(progress) + 1)),
        "y": [round(100 * take.in_tune_share) for take in progress],
        "text": [
            "<br>".join(escape(": ".join(cell)) for cell in zip(headings, row, strict=True))
            for row in rows
        ],
        "hoverinfo": "text",
        "line": {"color": COLOURS["turquoise"], "width": 2},
        "marker": {"size": 9},
    }
    xaxis = {"title": {"text": headings[0]}, "dtick": 1, "fixedrange": True}
    in_tune = words.verdict_name("in tune", language)
    yaxis = {"title": {"text": f"{in_tune} (%)"}, "range": [-4, 104], "fixedrange": True}
    return themed_figure([trace], language, xaxis, yaxis)


def download(score: Score, theory_only: bool, take: Take, kind: str, language: str) -> bytes:
    """The review as a file of the `kind` "html" or "json"."""
    found = review_take(take, score, theory_only=theory_only)
    progress = progress_in_piece(TakeStore(take.path.parent), score, theory_only=theory_only)
    recording = load_recording(take.path)
    if kind == "html":
        return review_html(recording, found, progress, language).encode(errors="replace")
    return review_json(recording.name, found, progress, language).encode(errors="replace")
