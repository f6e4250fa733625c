"""Where in a score the player is: a cursor, her tempo and her tuning, over a `PlaceFilter`."""

from dataclasses import dataclass

import numpy as np

from seyir.dsp.alignment.cells import TICK_S, blurred, count_classes, fading_sums, gains_against
from seyir.dsp.alignment.place_filter import Moves, PlaceFilter
from seyir.dsp.alignment.templates import Template
from seyir.dsp.frames import Floats, Frames
from seyir.dsp.jit import kernel
from seyir.dsp.regrid import Regridder
from seyir.dsp.scores.score import Score
from seyir.dsp.tuning.commas import OCTAVE_COMMAS, transpose, wrap_octave

CELL_S = 0.1

_CELL_TICKS = round(CELL_S / TICK_S)
_USUAL_S = 30.0
_NEARBY_S = 1.5
_SHARPNESS = 0.7  # cells are not independent, so their gains count for less
_TEMPO_S = (8.0, 25.0)  # over how long the tempo is taken, at first and at most
_TEMPO_RANGE = (0.45, 1.8)
_TUNING_S = 8.0
_VOICED_SHARE = 0.2
_RINGING_CELLS = 5
_LONGEST_PAUSE_CELLS = 50  # after which waiting on tells no more
_NEAR_STATES = 12
_LOYALTY = 3.0  # how much likelier another place must be before the cursor leaps to it
_FOUND, _LOST = 0.4, 0.03
_RUBATO = 0.3

# The better the score has foretold her, in nats a cell, the sooner a misfit means that she is away.
_FIRST_MERIT = 0.05
_MERIT_S = (5.0, 40.0)
_AWAY_GAIN, _AWAY_GAIN_PER_MERIT = -0.04, 0.4

_PLAYING = Moves()
_PAUSED = Moves(opening=3e-3, back=1e-2, ahead=1e-2, anywhere=3e-3, leave=1e-4, transpose=1e-4)
_BEGINNING = Moves(resume=0.5)
_EXPECTED = Moves(resume=0.99, in_place=0.99)


@dataclass(frozen=True, kw_only=True)
class Place:
    """A point in a score: `progress`, from 0 to 1, through `Score.notes[note]`.

    `rast_hz` is the pitch at which the score is being played, and `tempo` is 1 as it is written.
    """

    note: int
    progress: float
    rast_hz: float
    tempo: float


class ScoreFollower:
    """A causal follower of one score. `place` is None until it is found, and while it is lost.

    `lost_s` is for how many seconds of sound that has been so.
    """

    def __init__(self, score: Score, *, tempo: float = 1.0) -> None:
        melody = score.melody
        template = Template.of(melody.commas, melody.duration_s)
        self._notes = np.flatnonzero([note.duration_s for note in score.notes])
        self._commas, self._ends_s = melody.commas, template.ends_s
        self._steps = template.steps(CELL_S)
        openings = np.searchsorted(self._steps, np.append(0, np.flatnonzero(melody.opens)))
        self._filter = PlaceFilter(
            template.classes[self._steps], np.unique(openings.clip(max=len(self._steps) - 1))
        )
        self._usual, self._nearby = np.full(OCTAVE_COMMAS, 0.5), np.zeros(OCTAVE_COMMAS)
        self._regridder = Regridder(TICK_S, 1.0)
        self._ticks: Floats = np.empty(0)
        self._tempo = float(np.clip(tempo, *_TEMPO_RANGE))
        self._state = 0
        self._silent_cells = 0
        self._merit, self._followed_s = _FIRST_MERIT, 0.0
        self._awaited: Moves | None = _BEGINNING
        self._rast: float | None = None
        self._register = np.zeros(2)
        self.place: Place | None = None
        self.lost_s = 0.0

    def expect(self, note: int) -> None:
        """Be told that the player is about to begin at `Score.notes[note]`."""
        step = np.searchsorted(self._notes, note)
        self._state = min(int(np.searchsorted(self._steps, step)), len(self._steps) - 1)
        self._filter.wait_at(self._state)
        self._awaited = _EXPECTED
        if self._rast is not None:
            self.place = self._place()

    def push(self, frames: Frames) -> Place | None:
        """Hear more, and say where that leaves the player."""
        ticks = np.concatenate((self._ticks, self._regridder.push(frames)))
        whole = len(ticks) - len(ticks) % _CELL_TICKS
        self._ticks = ticks[whole:]
        if whole:
            cells = blurred(count_classes(ticks, _CELL_TICKS))
            usual = fading_sums(cells, np.exp(-CELL_S / _USUAL_S), self._usual)
            nearby = fading_sums(cells, np.exp(-CELL_S / _NEARBY_S), self._nearby)
            likelihoods = np.exp(_SHARPNESS * gains_against(cells, usual, nearby))
            pitches = ticks[:whole].reshape(-1, _CELL_TICKS)
            for cell, voiced in enumerate(cells.sum(axis=1).tolist()):
                self._hear(likelihoods[cell], usual[cell], voiced, pitches[cell])
        return self.place

    def _hear(self, likelihood: Floats, usual: Floats, voiced: float, pitches: Floats) -> None:
        sounding = voiced >= _VOICED_SHARE
        self._silent_cells = 0 if sounding else self._silent_cells + 1
        if self._awaited and not sounding:
            return
        if self._silent_cells > _RINGING_CELLS:
            if self._silent_cells <= _LONGEST_PAUSE_CELLS:
                self._filter.hear(likelihood, usual, _PAUSED, (1.0, 0.0), 0.0)
            return
        moves, self._awaited = self._awaited or _PLAYING, None
        spread = max(_RUBATO, abs(self._tempo - 1) + 0.05)
        pace = (spread + 1 - self._tempo) / 2, (spread + self._tempo - 1) / 2
        away_gain = (_AWAY_GAIN + _AWAY_GAIN_PER_MERIT * self._merit) * voiced
        merit = self._filter.hear(likelihood, usual, moves, pace, away_gain)
        self._decide(voiced, merit, pitches)

    def _decide(self, voiced: float, merit: float, pitches: Floats) -> None:
        """Move the cursor, and learn from the player while it moves plainly."""
        places, loyalty = self._filter.places, _LOYALTY if self.place else 1.0
        state = _likeliest(places, self._state, _NEAR_STATES, loyalty)
        moved, self._state = state - self._state, state
        inside = float(places.sum())
        if inside < (_LOST if self.place else _FOUND):
            self.place = None
            self.lost_s += CELL_S * (voiced >= _VOICED_SHARE)
            return
        if self.place and inside > 0.5:
            self._followed_s += CELL_S * voiced
            self._merit += (merit - self._merit * voiced) * self._rate(_MERIT_S)
        if self.place and abs(moved) <= _NEAR_STATES:
            tempo = self._tempo + (moved - self._tempo) * self._rate(_TEMPO_S)
            self._tempo = min(max(tempo, _TEMPO_RANGE[0]), _TEMPO_RANGE[1])
        self._tune(pitches - self._commas[self._steps[state]])
        self.place, self.lost_s = self._place(), 0.0

    def _rate(self, span_s: tuple[float, float]) -> float:
        """A cell's weight in a mean that lengthens as she is followed."""
        return CELL_S / min(span_s[0] + self._followed_s, span_s[1])

    def _tune(self, rasts: Floats) -> None:
        """`rasts` is where each tick would put rast, were it the written note and in tune."""
        lane = int(self._filter.lanes.argmax())
        if self._rast is None or abs(wrap_octave(self._rast - lane)) > 1.5:
            self._rast = float(lane)
            self._register[:] = 0.0
        errors = wrap_octave(rasts - self._rast)
        close = np.abs(errors) < 2.0
        self._register *= 1 - CELL_S / _TUNING_S
        self._register += rasts[close].sum(), close.sum()
        self._rast += float(errors[close].sum()) / max(self._register[1], _CELL_TICKS)

    def _place(self) -> Place:
        step = int(self._steps[self._state])
        start_s = self._ends_s[step - 1] if step else 0.0
        progress = ((self._state + 0.5) * CELL_S - start_s) / (self._ends_s[step] - start_s)
        register = (
            self._register[0] / self._register[1] if self._register[1] else 8.0 * OCTAVE_COMMAS
        )
        return Place(
            note=int(self._notes[step]),
            progress=min(max(float(progress), 0.0), 1.0),
            rast_hz=transpose(1.0, register + wrap_octave((self._rast or 0.0) - register)),
            tempo=self._tempo,
        )


@kernel
def _likeliest(places: Floats, last: int, near: int, loyalty: float) -> int:
    """The middle of the likeliest second or so, favouring the one around the `last` state."""
    below = np.zeros(len(places) + 1)
    below[1:] = np.cumsum(places)
    best, first, end = -1.0, 0, 1
    for state in range(len(places)):
        low, high = max(state - 4, 0), min(state + 5, len(places))
        weight = (below[high] - below[low]) * (loyalty if abs(state - last) <= near else 1.0)
        if weight > best:
            best, first, end = weight, low, high
    return first + int(np.argmax(places[first:end]))
