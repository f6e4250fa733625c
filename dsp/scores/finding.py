"""The pieces that some typed words ask for."""

import re
from collections.abc import Iterable
from functools import lru_cache

from seyir.dsp.errors import UsageError
from seyir.dsp.scores.score import ScoreEntry
from seyir.dsp.tuning.makams import find_makam, makam_name
from seyir.dsp.tuning.spelling import plain_letters

_BETWEEN_WORDS = re.compile(r"[\s_,;:/()-]+")


class EntryFinder:
    """A search by title, composer, makam, form and usul, with or without Turkish letters."""

    def __init__(self, entries: Iterable[ScoreEntry]) -> None:
        self._entries = [(entry, _words(entry.title), _all_words(entry)) for entry in entries]

    def find(self, text: str) -> list[ScoreEntry]:
        """The entries that hold every word: whole words before parts, and titles first.

        Spaces do not matter, so `sazsemaisi` finds `Saz Semâîsi`. SymbTr keeps only a title's
        first words, so a longer text also finds the titles that it begins with.
        """
        asked = [word for word in _words(text) if word not in ("makam", "makami")]
        makams = [_makam_slug(word) for word in asked]
        whole = "".join(asked)
        found: list[tuple[int, int, ScoreEntry]] = []
        for entry, title, words in self._entries:
            joined, opening = "".join(words), "".join(title)
            ranks = [
                _rank(word, makam == entry.makam, words, joined)
                for word, makam in zip(asked, makams, strict=True)
            ]
            if all(ranks) or (len(title) > 1 and whole.startswith(opening)):
                is_title = bool(whole) and opening.startswith(whole)
                found.append((-sum(ranks) - is_title, len(found), entry))
        return [entry for *_, entry in sorted(found)]


def _rank(word: str, is_makam: bool, words: tuple[str, ...], joined: str) -> int:
    if is_makam:
        return 6
    if word not in joined:
        return 0
    return 4 if word in words else 2 if any(each.startswith(word) for each in words) else 1


def _makam_slug(word: str) -> str | None:
    try:
        return find_makam(word).slug
    except UsageError:
        return None


@lru_cache(4096)
def _words(text: str) -> tuple[str, ...]:
    return tuple(filter(None, map(plain_letters, _BETWEEN_WORDS.split(text))))


def _all_words(entry: ScoreEntry) -> tuple[str, ...]:
    fields = (entry.title, entry.composer, makam_name(entry.makam), entry.form, entry.usul)
    return tuple(word for field in (*fields, entry.name) for word in _words(field))
