"""Where else a phrase occurs, at any tempo and on any pitch."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from seyir.dsp.alignment.cells import TICK_S
from seyir.dsp.alignment.renditions import (
    OTHER_NOTE_COMMAS,
    TWO_PLAYERS_BLUR_COMMAS,
    Rendition,
    matching_ticks,
    pair_notes,
    transposition,
)
from seyir.dsp.alignment.sweep import Excerpt
from seyir.dsp.alignment.templates import Template
from seyir.dsp.alignment.warping import Costs, warp
from seyir.dsp.errors import SeyirError
from seyir.dsp.frames import Frames, between
from seyir.dsp.tuning.commas import OCTAVE_COMMAS, wrap_octave

LONGEST_PHRASE_S = 60.0

_FEWEST_NOTES = 3
_TEMPOS = 2 ** (np.arange(-4, 5) / 3)
_PHRASE_CELLS = 80
_WHOLE = Costs(bend=1.0, gap=np.inf, leap=np.inf, corner=0.0, blur_commas=TWO_PLAYERS_BLUR_COMMAS)
# A short phrase fits closely by chance, so the share of the possible gain that is asked for falls
# as that gain grows.
_LEAST_FIT_BY_CEILING = ((3.0, 6.0, 10.0, 25.0), (0.71, 0.46, 0.23, 0.15))
_TEMPO_COST = 0.25  # for each doubling
_DISTANCE_COST, _USUAL_COMMAS = 0.16, 1.0  # for each comma beyond what two players differ by
_SHARE_OF_BEST = 0.35  # of its margin: beside a close match, a doubtful one is noise
_TRANSPOSED_COST = 0.25  # within one recording, a phrase on its own perdes comes first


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
    phrase = Rendition.of(between(frames, start_s, end_s), "selection")
    if 1 + np.count_nonzero(np.abs(np.diff(phrase.note_commas)) > 2) < _FEWEST_NOTES:
        raise SeyirError(f"A phrase needs at least {_FEWEST_NOTES} notes. Select more.")
    melody = Rendition.of(frames if within is None else within, "recording")

    def merit(found: tuple[float, Match]) -> float:
        moved = within is None and abs(wrap_octave(found[1].transposition_commas)) > 1.5
        return found[0] - _TRANSPOSED_COST * moved

    own_s = phrase.start_s, phrase.start_s + len(phrase.ticks) * TICK_S
    taken = [own_s] if within is None else []
    matches: list[Match] = []
    least = 0.0
    for margin, match in sorted(
        _occurrences(phrase, melody, 6 * limit + 6), key=merit, reverse=True
    ):
        if margin >= least and not any(_overlaps(match, *span) for span in taken):
            taken.append((match.start_s, match.end_s))
            matches.append(match)
            least = max(least, _SHARE_OF_BEST * margin)
    return matches[:limit]


def _occurrences(phrase: Rendition, melody: Rendition, count: int) -> Iterator[tuple[float, Match]]:
    """Places that fit, each with its margin over the least fit. They may overlap.

    The recording is swept in overlapping windows at every tempo and shift, and the best windows
    are warped.
    """
    cell_ticks = int(np.clip(len(phrase.ticks) / _PHRASE_CELLS, 5, 20))
    excerpt, template = (
        Excerpt(phrase.ticks, cell_ticks, _WHOLE.bend, _WHOLE.blur_commas),
        melody.template(),
    )
    least = float(np.interp(excerpt.ceiling, *_LEAST_FIT_BY_CEILING))
    hop = max(1, len(phrase.ticks) // cell_ticks * 3 // 4)
    windows: list[tuple[float, list[int], int, float]] = []
    for tempo in _TEMPOS.tolist():
        classes = template.states(tempo * excerpt.cell_s)
        firsts = np.arange(0, max(1, len(classes) - hop), hop)
        spans = np.column_stack((firsts, np.minimum(firsts + 3 * hop, len(classes))))
        shifts = np.tile(np.arange(OCTAVE_COMMAS), len(spans))
        fits = excerpt.fits(classes, np.repeat(spans, OCTAVE_COMMAS, axis=0), shifts)
        fits = fits.reshape(len(spans), OCTAVE_COMMAS)
        ticks = (spans * tempo * cell_ticks).astype(np.int64).tolist()
        windows += zip(
            fits.max(axis=1), ticks, fits.argmax(axis=1), [tempo] * len(spans), strict=True
        )
    for gain, (first, end), shift, tempo in sorted(windows, reverse=True)[:count]:
        if gain < least * excerpt.ceiling:
            break
        part = Template(
            template.classes[first:end], template.ends_s[: len(template.classes[first:end])]
        )
        warping = warp(phrase.ticks, part, float(shift), tempo, _WHOLE)
        matching = first + matching_ticks(warping, len(phrase.ticks))
        matching = matching.clip(0, len(melody.ticks) - 1)
        pairs = pair_notes(phrase, melody, matching, float(shift))
        if not len(pairs.ticks):
            continue
        intervals = melody.note_commas[pairs.theirs] - phrase.note_commas[pairs.ours]
        moved = transposition(intervals, pairs.ticks, -float(shift))
        distances = np.minimum(np.abs(wrap_octave(intervals - moved)), OTHER_NOTE_COMMAS)
        span_s = melody.start_s + TICK_S * np.array((matching[0], matching[-1] + 1))
        match = Match(
            start_s=float(span_s[0]),
            end_s=float(span_s[1]),
            distance_commas=float(np.average(distances, weights=pairs.ticks)),
            transposition_commas=moved + float(melody.drift.at(span_s).mean()),
        )
        doublings = abs(np.log2(np.ptp(span_s) / (len(phrase.ticks) * TICK_S)))
        costs = _TEMPO_COST * doublings + _DISTANCE_COST * (match.distance_commas - _USUAL_COMMAS)
        yield warping.total / float(warping.ceilings.sum()) - costs - least, match


def _overlaps(match: Match, start_s: float, end_s: float) -> bool:
    """By more than the note on which one phrase ends and the next begins."""
    shared_s = min(match.end_s, end_s) - max(match.start_s, start_s)
    return shared_s > 0.3 * min(match.end_s - match.start_s, end_s - start_s)
