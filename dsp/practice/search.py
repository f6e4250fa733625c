"""Where else a phrase occurs, at any tempo and on any pitch."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from seyir.dsp.errors import SeyirError
from seyir.dsp.frames import Frames, between
from seyir.dsp.practice import align
from seyir.dsp.practice.align import NoteCells
from seyir.dsp.tuning.commas import OCTAVE_COMMAS, wrap_octave

LONGEST_PHRASE_S = 60.0

_FEWEST_NOTES = 3
_TEMPO_RATIO = 3.0
# A short phrase fits closely by chance, so the cost that is allowed grows with the notes.
_COST_PER_NOTE = 0.015
_WORST_COST = (0.12, 0.3)
_TRANSPOSED_COST = 0.04  # within one recording, a phrase on its own perdes comes first


@dataclass(frozen=True, kw_only=True)
class Match:
    """An occurrence, `transposition_commas` above the phrase.

    With that taken out, its notes are a mean `distance_commas` from the phrase's, where a
    different note counts as `OTHER_NOTE_COMMAS`.
    """

    start_s: float
    end_s: float
    distance_commas: float
    transposition_commas: float


def find_phrase(
    frames: Frames, start_s: float, end_s: float, *, within: Frames | None = None, limit: int = 8
) -> list[Match]:
    """The other occurrences of a stretch of `frames`, there or `within` another, best first."""
    if end_s - start_s > LONGEST_PHRASE_S:
        raise SeyirError(f"A phrase can last at most {LONGEST_PHRASE_S:g} s. Select less.")
    phrase = align.melody_of(between(frames, start_s, end_s), "selection")
    notes = 1 + np.count_nonzero(np.abs(np.diff(phrase.commas)) > 2)
    if notes < _FEWEST_NOTES:
        raise SeyirError(f"A phrase needs at least {_FEWEST_NOTES} notes. Select more.")
    melody = align.melody_of(frames if within is None else within, "recording")

    def cost(match: Match) -> float:
        moved = within is None and abs(wrap_octave(match.transposition_commas)) > 1.5
        return match.distance_commas / align.OTHER_NOTE_COMMAS + _TRANSPOSED_COST * moved

    found = (m for shift in range(OCTAVE_COMMAS) for m in _matches(phrase, melody, shift, limit))
    taken = [(phrase.start_s[0], phrase.end_s[-1])] if within is None else []
    matches: list[Match] = []
    for match in sorted(found, key=cost):
        if cost(match) > np.clip(_COST_PER_NOTE * notes, *_WORST_COST) or len(matches) == limit:
            break
        if not any(_overlaps(match, *span) for span in taken):
            taken.append((match.start_s, match.end_s))
            matches.append(match)
    return matches


def _matches(phrase: NoteCells, melody: NoteCells, shift: int, limit: int) -> Iterator[Match]:
    """The best ending of each path that fits, `shift` commas above the phrase."""
    warping = align.warp(phrase.commas + shift, melody.commas, whole_first=True)
    costs = warping.second_ends.copy()
    for _ in range(4 * limit):
        last = int(costs.argmin())
        if costs[last] >= 0:
            return
        i, j = warping.path(len(phrase.commas) - 1, last)
        costs[(j[0] + last) // 2 : last + len(phrase.commas) // 2 + 1] = 0
        start_s, end_s = float(melody.start_s[j[0]]), float(melody.end_s[last])
        ratio = (end_s - start_s) / (phrase.end_s[-1] - phrase.start_s[0])
        if 1 / _TEMPO_RATIO <= ratio <= _TEMPO_RATIO:
            intervals = melody.commas[j] - phrase.commas[i]
            moved = align.transposition(intervals, shift)
            distance = align.OTHER_NOTE_COMMAS * align.mismatch(wrap_octave(intervals - moved))
            yield Match(
                start_s=start_s,
                end_s=end_s,
                distance_commas=float(distance.mean()),
                transposition_commas=moved,
            )


def _overlaps(match: Match, start_s: float, end_s: float) -> bool:
    """By more than the note on which one phrase ends and the next begins."""
    shared_s = min(match.end_s, end_s) - max(match.start_s, start_s)
    return shared_s > 0.3 * min(match.end_s - match.start_s, end_s - start_s)
