"""A piece's review as one HTML file to print, which needs no script and no other file."""

from collections.abc import Sequence

from seyir.dashboard.piece import words
from seyir.dashboard.piece.byline import byline
from seyir.dashboard.report.document import clip_url, render
from seyir.dsp.notation.engraving import engrave
from seyir.streamer.analysis.piece_progress import PieceProgress
from seyir.streamer.analysis.piece_review import PieceReview
from seyir.streamer.analysis.practice import Recording

_WIDTH_SPACES = 108  # across a sheet of A4, a staff is then 7 mm high


def review_html(
    recording: Recording, review: PieceReview, progress: Sequence[PieceProgress], language: str
) -> str:
    """The notation in colour, with the bars to practise first and how they sounded."""
    score = review.score
    noted = {kind: [note.note for note in notes] for kind, notes in review.by_colour.items()}
    return render(
        "piece.html",
        language,
        name=score.title,
        summary=[byline(score), f"{recording.name}: {words.summary(review, language)}"],
        staves=[],
        review=review,
        phrase=lambda key: words.say(key, language),
        verdicts=[
            (verdict.replace(" ", "-"), words.verdict_name(verdict, language), notes)
            for verdict, notes in noted.items()
        ],
        verdict_of={note.note: note.verdict.replace(" ", "-") for note in review.notes},
        first=[
            (
                words.bar_heading(score, bar, language),
                words.bar_advice(score, bar, language),
                clip_url(recording, bar.start_s, bar.end_s),
            )
            for bar in review.practise_first
        ],
        ranks={bar.number: rank for rank, bar in enumerate(review.practise_first, 1)},
        played={bar.number for bar in review.bars},
        praise=words.praise(review, language),
        lines=engrave(score, _WIDTH_SPACES),
        progress_table=words.progress_table(progress, language),
    )
