"""Which piece is being played: the last half minute against a library, in any ahenk."""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from seyir.dsp.alignment.cells import TICK_S
from seyir.dsp.alignment.piece_index import PieceIndex
from seyir.dsp.alignment.sweep import Excerpt
from seyir.dsp.alignment.templates import Template
from seyir.dsp.frames import Floats, Frames
from seyir.dsp.regrid import Regridder
from seyir.dsp.tuning.commas import OCTAVE_COMMAS, transpose

__all__ = ["PieceCandidate", "PieceIndex", "PieceSearch"]

_WINDOW_TICKS = 3000
_HALF_TICKS = 1500
_RECENT_TICKS = 1200
_RENEW_TICKS = 300
_FEWEST_VOICED_TICKS = 400
_LONGEST_REST_TICKS = 300

_CELL_TICKS = 10
_BEND = 1.5
_JUMP = 3.5
_TEMPOS = tuple(2 ** (np.arange(-5, 4) / 4))
_FINER_TEMPOS = 2 ** (np.arange(-1, 2) / 4)
_USUAL_TEMPO = 0.92
_TEMPO_COST = 0.7  # for each doubling away from the usual tempo
_OPENING_GAIN = 0.8  # the first notes that are heard are most often a piece's first
_SHORTLIST = 24
_RECENT_SHORTLIST = 12
_FINALISTS = 8
_CANDIDATES = 20
_INTERLUDE_FORM = "Aranağme"
_INTERLUDE_SHARE = 0.75  # songs borrow these stock interludes, and the song is what to name

_RIVALS = 4
_CHANCE_SHARE_BY_DIGITS = ((2.0, 3.0), (0.35, 0.11))
_NAMING_STRENGTH, _NAMING_SHARE = 1.5, 0.068  # in nats, and of the ceiling
_SLOW_TEMPO, _SLOWNESS_COST = 0.7, 1.5
_SURENESS_OF_BOTH = 2.0
_HOLDING = 0.8  # enough for a piece that was named, or has led for half a window
_LOYALTY = 0.5  # songs that share an introduction would take turns
_TWIN_NOTES = 8
_TWIN_SHARE = 0.6


@dataclass(frozen=True, kw_only=True)
class PieceCandidate:
    """A score that fits what was heard, and the pitch at which it does.

    `strength` is by how many nats it fits better than wrong scores do. Only the first candidate
    can be `named`. `tempo` is 1 for the written tempo, and right only to about a tenth.
    """

    name: str
    makam: str
    karar_hz: float
    rast_hz: float
    strength: float
    tempo: float
    named: bool


class _Fit(NamedTuple):
    """The gain of a piece with its rast on the pitch class `shift`."""

    gain: float
    piece: int
    shift: int
    tempo: float


class _Ranking(NamedTuple):
    """The fits of an excerpt in order, the most that it could gain, and what wrong scores do."""

    fits: list[_Fit]
    ceiling: float
    chance: float

    def sureness(self, piece: int) -> float:
        """1 where the lead over chance is just enough for a name. Slowed scores fit too easily."""
        fit = next((fit for fit in self.fits if fit.piece == piece), None)
        if fit is None:
            return -np.inf
        slowness = max(0.0, float(np.log2(_SLOW_TEMPO / fit.tempo)))
        needed = max(_NAMING_STRENGTH, _NAMING_SHARE * self.ceiling)
        return (fit.gain - self.chance - _SLOWNESS_COST * slowness) / needed


class PieceSearch:
    """A listener for the pieces of an index. Pushing is cheap: it searches only when asked."""

    def __init__(self, index: PieceIndex) -> None:
        self._index = index
        self.reset()

    def reset(self) -> None:
        """Forget all that was heard."""
        self._regridder = Regridder(TICK_S, 1.0)
        self._ticks: Floats = np.empty(0)
        self._rest_ticks = _LONGEST_REST_TICKS
        self._heard_ticks = self._new_ticks = 0
        self._fits: list[_Fit] = []
        self._last_named: int | None = None
        self._leading_since = 0
        self._candidates: tuple[PieceCandidate, ...] = ()

    def push(self, frames: Frames) -> None:
        """Hear more. A pause counts for three seconds at most."""
        ticks = self._regridder.push(frames)
        if len(ticks):
            at = np.arange(len(ticks))
            sounded = np.where(np.isfinite(ticks), at, -1 - self._rest_ticks)
            rest_ticks = at - np.maximum.accumulate(sounded)
            kept = ticks[rest_ticks <= _LONGEST_REST_TICKS]
            self._rest_ticks = int(rest_ticks[-1])
            self._ticks = np.concatenate((self._ticks, kept))[-_WINDOW_TICKS:]
            self._heard_ticks += len(kept)
            self._new_ticks += len(kept)

    def candidates(self, *, fresh: bool = False) -> tuple[PieceCandidate, ...]:
        """The scores that fit best, in order, or none before four seconds of melody.

        The answer is renewed after every three seconds of music, or at once if `fresh`.
        """
        if self._new_ticks >= (1 if fresh else _RENEW_TICKS):
            if np.isfinite(self._ticks).sum() >= _FEWEST_VOICED_TICKS:
                self._search()
            else:
                self._fits, self._candidates = [], ()
        return self._candidates

    def _search(self) -> None:
        pairs = self._shortlist()
        self._new_ticks = 0
        if not pairs:
            return
        templates = {piece: self._index.template(piece) for piece, _ in pairs}
        ranking = self._rank(
            self._ticks, pairs, templates, opening=self._heard_ticks <= _WINDOW_TICKS
        )
        if not self._fits or self._fits[0].piece != ranking.fits[0].piece:
            self._leading_since = self._heard_ticks
        self._fits = ranking.fits
        ranking, named = self._decide(ranking, pairs, templates)
        if named:
            self._last_named = ranking.fits[0].piece
        self._candidates = tuple(
            self._candidate(fit, fit.gain - ranking.chance, named and not rank)
            for rank, fit in enumerate(ranking.fits)
        )

    def _decide(
        self, whole: _Ranking, pairs: list[tuple[int, int]], templates: dict[int, Template]
    ) -> tuple[_Ranking, bool]:
        """The ranking to go by, and whether its first is named.

        The end of the window tells of a piece that has just begun, and of one that is over.
        """
        best = whole.fits[0]
        steady = self._heard_ticks - self._leading_since >= _HALF_TICKS
        held = steady or best.piece == self._last_named
        sure = whole.sureness(best.piece) >= (_HOLDING if held else 1)
        if (sure and not held) or len(self._ticks) <= _HALF_TICKS + _RENEW_TICKS:
            return whole, sure
        pairs = [*pairs[:_RECENT_SHORTLIST], (best.piece, best.shift)]
        recent = self._rank(self._ticks[-_RECENT_TICKS:], pairs, templates)
        latest = recent.fits[0].piece
        both = recent.sureness(latest) + min(max(whole.sureness(latest), 0), 1)
        if both >= _SURENESS_OF_BOTH and not (sure and latest == best.piece):
            return recent, True
        return whole, sure and recent.sureness(best.piece) >= 0

    def _shortlist(self) -> list[tuple[int, int]]:
        """From the latest half of the window, and from the earlier half or the last search."""
        pairs = self._index.shortlist(self._ticks[-_HALF_TICKS:], _SHORTLIST)
        if len(self._ticks) > _HALF_TICKS + _RENEW_TICKS and self._new_ticks > _HALF_TICKS:
            pairs += self._index.shortlist(self._ticks[:_HALF_TICKS], _SHORTLIST // 2)
        if self._heard_ticks - self._new_ticks < _HALF_TICKS and self._heard_ticks <= _WINDOW_TICKS:
            pairs += self._index.shortlist(self._ticks[:_HALF_TICKS], _FINALISTS, opening=True)
        pairs += [(fit.piece, fit.shift) for fit in self._fits[:_FINALISTS]]
        return list(dict.fromkeys(pairs))

    def _rank(
        self,
        ticks: Floats,
        pairs: list[tuple[int, int]],
        templates: dict[int, Template],
        *,
        opening: bool = False,
    ) -> _Ranking:
        excerpt = Excerpt(ticks, _CELL_TICKS, _BEND)
        fit = partial(self._fit, excerpt, len(ticks) // _CELL_TICKS * 6 // 5 * opening)
        rough = _best_of_each([fit(templates[p], p, (at,), _TEMPOS[1::2]) for p, at in pairs])
        finalists = [
            fit(templates[p], p, (at - 1, at, at + 1), tuple(tempo * _FINER_TEMPOS), _JUMP)
            for _, p, at, tempo in rough[:_FINALISTS]
        ]
        fits = _best_of_each(finalists + rough)[:_CANDIDATES]
        rivals = [f.gain for f in fits[1:_FINALISTS] if not _twins(fits[0], f, templates)]
        chance = _chance(rivals, excerpt.ceiling, len(self._index.entries))
        return _Ranking(fits, excerpt.ceiling, chance)

    def _fit(
        self,
        excerpt: Excerpt,
        opening_states: int,
        template: Template,
        piece: int,
        shifts: tuple[int, ...],
        tempos: tuple[float, ...],
        jump: float = 0.0,
    ) -> _Fit:
        classes = np.array(shifts) % OCTAVE_COMMAS
        gains = np.empty((len(tempos), len(shifts)))
        for row, tempo in zip(gains, tempos, strict=True):
            states = template.states(tempo * excerpt.cell_s)
            row[:] = excerpt.fit(states, classes, jump)
            if opening_states:
                opening = excerpt.fit(states[:opening_states], classes, jump)
                row[:] = np.maximum(row, opening + _OPENING_GAIN)
        gains -= _TEMPO_COST * np.abs(np.log2(np.array(tempos) / _USUAL_TEMPO))[:, None]
        gains *= _INTERLUDE_SHARE if self._index.entries[piece].form == _INTERLUDE_FORM else 1.0
        gains += _LOYALTY * (piece == self._last_named)
        best, shift = divmod(int(gains.argmax()), len(shifts))
        return _Fit(float(gains.max()), piece, int(classes[shift]), float(tempos[best]))

    def _candidate(self, fit: _Fit, strength: float, named: bool) -> PieceCandidate:
        entry = self._index.entries[fit.piece]
        rast = self._index.rast_of(fit.piece, fit.shift, self._ticks)
        return PieceCandidate(
            name=entry.name,
            makam=entry.makam,
            karar_hz=transpose(1.0, rast + entry.karar_commas),
            rast_hz=transpose(1.0, rast),
            strength=strength,
            tempo=fit.tempo,
            named=named,
        )


def _best_of_each(fits: list[_Fit]) -> list[_Fit]:
    """Each piece's best fit, in order."""
    return sorted({fit.piece: fit for fit in sorted(fits)}.values(), reverse=True)


def _chance(rivals: list[float], ceiling: float, library_size: int) -> float:
    """What wrong scores gain. A small library has too few to tell, so its floor is higher."""
    floor = ceiling * float(np.interp(np.log10(library_size), *_CHANCE_SHARE_BY_DIGITS))
    return max(floor, float(np.mean([*rivals, *[floor] * _RIVALS][:_RIVALS])))


def _twins(best: _Fit, other: _Fit, templates: dict[int, Template]) -> bool:
    """Whether two scores are editions of one piece, by the runs of intervals that they share."""
    if other.gain < 0.7 * best.gain:
        return False
    ours, theirs = (_runs(templates[fit.piece]) for fit in (best, other))
    return len(ours & theirs) > _TWIN_SHARE * max(len(ours), len(theirs))


def _runs(template: Template) -> set[bytes]:
    intervals = np.mod(np.diff(template.classes.astype(np.int8)), OCTAVE_COMMAS)
    moves = intervals[intervals != 0].tobytes()
    return {moves[at : at + _TWIN_NOTES] for at in range(max(1, len(moves) - _TWIN_NOTES))}
