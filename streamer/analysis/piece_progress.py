"""Progress in one piece: its takes, each in a few numbers."""

import warnings
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache

from seyir.dsp.errors import InputWarning, SeyirError
from seyir.dsp.scores.score import Score
from seyir.streamer.analysis.piece_review import PieceReview, review_piece
from seyir.streamer.takes import Take, TakeStore

_MOST_TAKES = 20


@dataclass(frozen=True, kw_only=True)
class PieceProgress:
    """A take of a piece in a few numbers. `bars` is how many of them she reached."""

    name: str
    when: datetime
    in_tune_share: float
    wrong: int
    left_out: int
    bars: int


def review_take(take: Take, score: Score, *, theory_only: bool = False) -> PieceReview:
    """The review of a take. The latest are remembered, since the progress needs them all."""
    return _review(take, take.duration_s, score, theory_only)


@lru_cache(maxsize=_MOST_TAKES + 4)
def _review(take: Take, _duration_s: float, score: Score, theory_only: bool) -> PieceReview:
    """The duration is part of the key, because a take grows while it is being recorded."""
    return review_piece(take.contour(), score, theory_only=theory_only)


def progress_in_piece(
    store: TakeStore, score: Score, *, theory_only: bool = False
) -> list[PieceProgress]:
    """The latest takes of `score` in which a note could be judged, oldest first."""
    takes = [take for take in store.list() if take.about.piece == score.name]
    progress = []
    for take in reversed(takes[:_MOST_TAKES]):
        try:
            review = review_take(take, score, theory_only=theory_only)
        except SeyirError as error:
            warnings.warn(str(error), InputWarning, stacklevel=2)
            continue
        if review.in_tune_share is not None:
            progress.append(
                PieceProgress(
                    name=take.name or take.id,
                    when=take.started,
                    in_tune_share=review.in_tune_share,
                    wrong=review.counts["wrong"],
                    left_out=review.counts["left out"],
                    bars=len(review.bars),
                )
            )
    return progress
