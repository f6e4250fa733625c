"""Which piece is being played: the last half minute against a library, in any ahenk."""

from dataclasses import dataclass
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
_USUAL_TEMPO = 0.92
_TEMPO_COST = 0.7  # for each doubling away from the usual tempo
_SHORTLIST = 24
_FINALISTS = 8
_CANDIDATES = 20
_INTERLUDE_FORM = "aranagme"
_INTERLUDE_COST = 1.5  # songs borrow these stock interludes, and the song is what to name

_RIVALS = 4
_CHANCE_SHARE_BY_DIGITS = ((2.0, 3.0), (0.35, 0.15))
_NAMING_STRENGTH = 1.8
_HOLDING_STRENGTH = 1.2
_CLEAR_LEAD = 0.8
_RECENT_SHARE = 0.25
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
        self._new_ticks = 0
        self._fits: list[_Fit] = []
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
        excerpt = Excerpt(self._ticks, _CELL_TICKS, _BEND)
        pairs = self._shortlist()
        templates = {piece: self._index.template(piece) for piece, _ in pairs}
        rough = _best_of_each(
            [self._fit(excerpt, templates[p], p, (shift,), _TEMPOS[1::2]) for p, shift in pairs]
        )
        finalists = [
            self._fit(
                excerpt,
                templates[fit.piece],
                fit.piece,
                (fit.shift - 1, fit.shift, fit.shift + 1),
                (fit.tempo / 2**0.25, fit.tempo, fit.tempo * 2**0.25),
                _JUMP,
            )
            for fit in rough[:_FINALISTS]
        ]
        self._fits = fits = _best_of_each(finalists + rough)[:_CANDIDATES]
        self._new_ticks = 0
        if not fits:
            return
        rivals = [f.gain for f in fits[1:_FINALISTS] if not _twins(fits[0], f, templates)]
        chance = _chance(rivals, excerpt.ceiling, len(self._index.entries))
        named = self._is_named(fits[0], templates[fits[0].piece], chance, max(rivals, default=0))
        self._candidates = tuple(
            self._candidate(fit, fit.gain - chance, named and fit is fits[0]) for fit in fits
        )

    def _shortlist(self) -> list[tuple[int, int]]:
        """From the latest half of the window, and from the earlier half or the last search."""
        pairs = self._index.shortlist(self._ticks[-_HALF_TICKS:], _SHORTLIST)
        if len(self._ticks) > _HALF_TICKS + _RENEW_TICKS and self._new_ticks > _HALF_TICKS:
            pairs += self._index.shortlist(self._ticks[:_HALF_TICKS], _SHORTLIST // 2)
        pairs += [(fit.piece, fit.shift) for fit in self._fits[:_FINALISTS]]
        return list(dict.fromkeys(pairs))

    def _fit(
        self,
        excerpt: Excerpt,
        template: Template,
        piece: int,
        shifts: tuple[int, ...],
        tempos: tuple[float, ...],
        jump: float = 0.0,
    ) -> _Fit:
        classes = np.array(shifts) % OCTAVE_COMMAS
        gains = np.array(
            [excerpt.fit(template.states(t * excerpt.cell_s), classes, jump) for t in tempos]
        )
        gains -= _TEMPO_COST * np.abs(np.log2(np.array(tempos) / _USUAL_TEMPO))[:, None]
        gains -= _INTERLUDE_COST * (self._index.entries[piece].form == _INTERLUDE_FORM)
        tempo, shift = divmod(int(gains.argmax()), len(shifts))
        return _Fit(float(gains.max()), piece, int(classes[shift]), float(tempos[tempo]))

    def _is_named(self, fit: _Fit, template: Template, chance: float, runner_up: float) -> bool:
        """Whether it leads the others, and is still being played."""
        before = self._candidates[0] if self._candidates else None
        if before and before.named and before.name == self._index.entries[fit.piece].name:
            leads = fit.gain - chance >= _HOLDING_STRENGTH
        else:
            leads = fit.gain - chance >= _NAMING_STRENGTH and fit.gain - runner_up >= _CLEAR_LEAD
        return leads and self._recent_share(fit, template) >= _RECENT_SHARE

    def _recent_share(self, fit: _Fit, template: Template) -> float:
        recent = Excerpt(self._ticks[-_RECENT_TICKS:], _CELL_TICKS, _BEND)
        gain = recent.fit(template.states(fit.tempo * recent.cell_s), np.array([fit.shift]))[0]
        return float(gain) / max(recent.ceiling, 1e-9)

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
