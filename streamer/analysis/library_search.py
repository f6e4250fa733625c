"""The library's part in identifying a file: the piece search, and its verdict on a whole piece."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from seyir.streamer.scores.library import Library, open_library

if TYPE_CHECKING:
    from seyir.dsp.alignment.piece_search import PieceCandidate, PieceIndex, PieceSearch

_LEADING_SHARE = 0.3  # of the looks, so that a taksim that quotes a song is not that song

_opened: dict[Path | None, Library] = {}


def library_at(path: Path | None) -> Library:
    """The library as it is now. It is read again only when its files have changed."""
    library = _opened[path].refreshed() if path in _opened else open_library(path)
    _opened.clear()
    _opened[path] = library
    return library


def start_search(path: Path | None) -> "PieceSearch | None":
    """A search that has heard nothing, or None if the library is empty."""
    library = library_at(path)
    if not len(library):
        return None
    from seyir.dsp.alignment.piece_search import PieceSearch  # loads numba

    return PieceSearch(_index(library))


@lru_cache(maxsize=1)
def _index(library: Library) -> "PieceIndex":
    from seyir.dsp.alignment.piece_search import PieceIndex

    return PieceIndex(library)


def tally(looks: Sequence[Sequence["PieceCandidate"]]) -> list["PieceCandidate"]:
    """One list of matches from the search's answers along a piece.

    The score that was named most often comes first, if it led often enough. The others stay
    with their strengths below the best of their own look, so that each look has one vote.
    """
    looks = [look for look in looks if look]
    named = [look[0] for look in looks if look[0].named]
    votes = [
        replace(one, strength=one.strength - look[0].strength, named=False)
        for look in looks
        for one in look[:5]
    ]
    for name, _ in Counter(one.name for one in named).most_common(1):
        if sum(look[0].name == name for look in looks) >= _LEADING_SHARE * len(looks):
            best = max((one for one in named if one.name == name), key=lambda one: one.strength)
            return [best, *votes]
    return votes
