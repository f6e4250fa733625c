"""A piece's review as JSON. Fields may be added; a change of meaning raises `VERSION`."""

from collections.abc import Sequence

from seyir.dashboard.piece import words
from seyir.dashboard.report.records import dump_record
from seyir.dsp.alignment.judging import JudgedNote
from seyir.dsp.scores.score import Score
from seyir.dsp.tuning.perdes import perde_name
from seyir.streamer.analysis.piece_progress import PieceProgress
from seyir.streamer.analysis.piece_review import PieceReview

VERSION = 1


def review_json(
    name: str, review: PieceReview, progress: Sequence[PieceProgress], language: str
) -> str:
    """One line. `language` is that of the advice; names of fields and verdicts never change."""
    score = review.score
    record = {
        "name": name,
        "piece": score.name,
        "title": score.title,
        "makam": score.makam or None,
        "tonic_hz": review.karar_hz,
        "theory_only": review.theory_only,
        "in_tune_share": review.in_tune_share,
        "counts": review.counts,
        "practise_first": [
            {
                "bar": bar.number,
                "repeats": bar.repeats,
                "start_s": bar.start_s,
                "end_s": bar.end_s,
                "advice": words.bar_advice(score, bar, language),
            }
            for bar in review.practise_first
        ],
        "notes": [_note(score, note) for note in review.notes],
        "progress": [
            vars(take) | {"when": take.when.isoformat(timespec="seconds")} for take in progress
        ],
    }
    return dump_record("seyir-piece-review", version=VERSION, **record)


def _note(score: Score, note: JudgedNote) -> dict[str, object]:
    written = score.notes[note.note]
    commas = written.commas or 0
    return {
        "row": written.row,
        "bar": written.bar,
        "perde": perde_name(commas),
        "verdict": note.verdict,
        "start_s": note.start_s,
        "end_s": note.end_s,
        "written_commas": commas - score.karar_commas,
        "played_commas": note.sung_commas,
        "offset_commas": note.offset_commas,
    }
