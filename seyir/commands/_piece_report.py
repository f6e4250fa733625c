"""`seyir report --score`: each note against what is written."""

from collections.abc import Sequence
from pathlib import Path

from rich.console import Console

from seyir.commands import _practice as practice
from seyir.commands._terminal import plain_text, print_lines, print_places, table_of
from seyir.dashboard.piece import words
from seyir.dashboard.piece.byline import byline
from seyir.dashboard.piece.records import review_json
from seyir.dashboard.report.words import clock
from seyir.dsp.scores.score import Score
from seyir.dsp.tuning.ahenks import AHENKS
from seyir.dsp.tuning.commas import transpose
from seyir.streamer.analysis.piece_progress import PieceProgress, progress_in_piece
from seyir.streamer.analysis.piece_review import PieceReview, review_piece
from seyir.streamer.analysis.practice import Recording
from seyir.streamer.takes import TakeStore


def report_on_piece(
    recording: Recording,
    score: Score,
    *,
    tonic_hz: float | None,
    ahenk: str | None,
    theory_only: bool,
    json: bool,
    html: Path | None,
    language: str,
) -> None:
    """Print the review, and save it as a page if there is an `html` path."""
    if ahenk and not tonic_hz:
        tonic_hz = transpose(AHENKS[ahenk].rast_hz, score.karar_commas)
    review = review_piece(recording.frames, score, theory_only=theory_only, karar_hz=tonic_hz)
    progress = []
    if recording.take:
        store = TakeStore(recording.take.path.parent)
        progress = progress_in_piece(store, score, theory_only=theory_only)
    if html:
        from seyir.dashboard.piece.document import review_html

        page = review_html(recording, review, progress, language)
        practice.save(html, page.encode(errors="replace"))
    if json:
        print(review_json(recording.name, review, progress, language))
    else:
        _print_review(recording.name, review, progress, language)


def _print_review(
    name: str, review: PieceReview, progress: Sequence[PieceProgress], language: str
) -> None:
    console, score = Console(), review.score
    console.print(plain_text(f"{name} · {score.title}", "bold"))
    lines = (byline(score), words.summary(review, language), words.tally(review, language))
    print_lines(console, filter(None, (*lines, words.praise(review, language))))
    places = [
        f"{words.bar_heading(score, bar, language)} ({clock(bar.start_s)}): "
        + words.bar_advice(score, bar, language)
        for bar in review.practise_first
    ]
    if places:
        print_places(console, words.say("practise_first", language), places)
    if len(progress) > 1:
        console.print("", table_of(*words.progress_table(progress, language)))
