"""Where in a score the player is, from the sound so far.

The forward algorithm (Rabiner, 1989) over the score's states at all 53 transpositions. Beside
staying, stepping and skipping, the player may leap: to where a section or a line opens, a little
way back, or anywhere. She may also leave the score, and its place is kept for her return.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seyir.dsp.alignment.cells import TICK_S, blurred, count_classes, fading_sums, gains_against
from seyir.dsp.alignment.templates import Classes, Indices, Template
from seyir.dsp.frames import Floats, Frames
from seyir.dsp.jit import kernel
from seyir.dsp.regrid import Regridder
from seyir.dsp.scores.score import Score
from seyir.dsp.tuning.commas import OCTAVE_COMMAS, transpose, wrap_octave

_Odds = NDArray[np.float32]

CELL_S = 0.1

_CELL_TICKS = round(CELL_S / TICK_S)
_LANES = 64  # the transpositions, padded to whole vectors
_USUAL_S = 30.0
_NEARBY_S = 1.5
_SHARPNESS = 0.8  # cells are not independent, so their gains count for less
_TEMPO_S = 12.0
_TEMPO_RANGE = (0.45, 1.8)
_TUNING_S = 8.0
_VOICED_SHARE = 0.2
_RINGING_CELLS = 8
_LOST_CELLS = 10
_NEAR_STATES = 12
_LOYALTY = 3.0  # how much likelier another place must be before the cursor leaps to it
_FOUND, _LOST = 0.6, 0.2
_RUBATO = 0.3


class _Moves(NamedTuple):
    """The probabilities, in one cell, of all that is not plain playing on."""

    onward: float = 0.02  # from the end of a section to the opening of any
    opening: float = 1e-4
    back: float = 3e-4
    ahead: float = 1e-4
    anywhere: float = 1e-5
    leave: float = 1e-4
    resume: float = 3e-3
    away_gain: float = 0.1
    drift: float = 2e-3
    transpose: float = 1e-6


_PLAYING = _Moves()
_PAUSED = _Moves(
    opening=3e-3, back=1e-2, ahead=1e-2, anywhere=3e-4, leave=1e-3, away_gain=0.0, transpose=1e-4
)
_BACK_STATES = 50.0
_AHEAD_STATES = 25.0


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
        self._classes = template.classes[self._steps]
        states = len(self._steps)
        self._openings = np.unique(
            np.searchsorted(self._steps, np.append(0, np.flatnonzero(melody.opens))).clip(
                max=states - 1
            )
        )
        self._odds = np.zeros((states + 2, _LANES), np.float32)
        self._spare, self._scale = np.zeros_like(self._odds), 1.0
        self._places = np.zeros(states)
        self._away = np.full(states, 0.2 / states)
        self._away[self._openings] += 0.3 / len(self._openings)
        self._away[0] += 0.5
        self._lanes = np.full(OCTAVE_COMMAS, 1 / OCTAVE_COMMAS)
        self._usual, self._nearby = np.full(OCTAVE_COMMAS, 0.5), np.zeros(OCTAVE_COMMAS)
        self._regridder = Regridder(TICK_S, 1.0)
        self._ticks: Floats = np.empty(0)
        self._tempo = float(np.clip(tempo, *_TEMPO_RANGE))
        self._state = 0
        self._silent_cells = 0
        self._expected = True
        self._rast: float | None = None
        self._register = np.zeros(2)
        self.place: Place | None = None
        self.lost_s = 0.0

    def expect(self, note: int) -> None:
        """Be told that the player is about to begin at `Score.notes[note]`."""
        step = np.searchsorted(self._notes, note)
        self._state = min(int(np.searchsorted(self._steps, step)), len(self._steps) - 1)
        self._odds[:], self._places[:] = 0.0, 0.0
        self._away[:] = 0.001 / len(self._away)
        self._away[self._state] += 0.999
        self._expected = True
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
            for likelihood, voiced, heard in zip(
                likelihoods, cells.sum(axis=1), pitches, strict=True
            ):
                self._hear(likelihood, float(voiced), heard)
        return self.place

    def _hear(self, likelihood: Floats, voiced: float, pitches: Floats) -> None:
        sounding = voiced >= _VOICED_SHARE
        self._silent_cells = 0 if sounding else self._silent_cells + 1
        if self._expected and not sounding:
            return
        paused = self._silent_cells > _RINGING_CELLS
        moves = _PAUSED if paused else _PLAYING
        if self._expected:
            moves, self._expected = moves._replace(resume=0.5), False
        spread = max(_RUBATO, abs(self._tempo - 1) + 0.05)
        stay, skip = (spread + 1 - self._tempo) / 2, (spread + self._tempo - 1) / 2
        if paused:
            stay, skip = 1.0, 0.0
        away_ratio = float(np.exp(moves.away_gain * voiced))
        entries = _entries(self._places, self._away, self._openings, *moves[:7])
        lanes = _wander(self._lanes, moves.drift, moves.transpose + 1e-3 * self._away.sum())
        self._scale = _advance(
            self._odds,
            self._scale,
            self._spare,
            self._classes,
            likelihood,
            stay,
            skip,
            entries,
            lanes,
            self._places,
            self._lanes,
            self._away,
            away_ratio,
        )
        self._odds, self._spare = self._spare, self._odds
        if not paused:
            self._decide(sounding, pitches)

    def _decide(self, sounding: bool, pitches: Floats) -> None:
        """Move the cursor, and learn the tempo and the tuning while it moves plainly."""
        state = _likeliest(
            self._places, self._steps, self._state, _NEAR_STATES, _LOYALTY if self.place else 1.0
        )
        moved, self._state = state - self._state, state
        inside = float(self._places.sum())
        if inside < (_LOST if self.place else _FOUND):
            self.place = None
            self.lost_s += CELL_S * sounding
            return
        if self.place and abs(moved) <= _NEAR_STATES:
            tempo = self._tempo + (moved - self._tempo) * CELL_S / _TEMPO_S
            self._tempo = min(max(tempo, _TEMPO_RANGE[0]), _TEMPO_RANGE[1])
        self._tune(pitches - self._commas[self._steps[state]])
        self.place, self.lost_s = self._place(), 0.0

    def _tune(self, rasts: Floats) -> None:
        """`rasts` is where each tick would put rast, were it the written note and in tune."""
        lane = int(self._lanes.argmax())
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
def _entries(
    places: Floats,
    away: Floats,
    openings: Indices,
    onward: float,
    opening: float,
    back: float,
    ahead: float,
    anywhere: float,
    leave: float,
    resume: float,
) -> Floats:
    """The probability that leaps into each state. What leaves and resumes is moved in `away`."""
    states, inside, outside = len(places), places.sum(), away.sum()
    entries = np.full(states, (anywhere * inside + 0.2 * resume * outside) / states)
    ending = 0.0
    for first in openings:
        ending += places[first - 1]
    to_openings = onward * ending + opening * inside + 0.4 * resume * outside
    for first in openings:
        entries[first] += to_openings / len(openings)
    behind = later = 0.0
    for state in range(states):
        behind += (places[state] - behind) / _AHEAD_STATES
        entries[state] += ahead * behind + 0.4 * resume * away[state]
        away[state] = (1 - resume) * away[state] + leave * places[state] + 1e-20
        later += (places[states - 1 - state] - later) / _BACK_STATES
        entries[states - 1 - state] += back * later
    return entries


@kernel
def _wander(lanes: Floats, drift: float, transpose: float) -> _Odds:
    """The odds of each transposition after a leap."""
    after = np.zeros(_LANES, np.float32)
    for lane in range(OCTAVE_COMMAS):
        beside = lanes[lane - 1] + lanes[(lane + 1) % OCTAVE_COMMAS]
        after[lane] = lanes[lane] + drift * beside + transpose / OCTAVE_COMMAS
    after /= after.sum()
    return after


@kernel
def _advance(
    odds: _Odds,
    scale: float,
    after: _Odds,
    classes: Classes,
    likelihood: Floats,
    stay: float,
    skip: float,
    entries: Floats,
    entry_lanes: _Odds,
    places: Floats,
    lanes: Floats,
    away: Floats,
    away_ratio: float,
) -> float:
    """a[j,k] <- (stay a[j,k] + step a[j-1,k] + skip a[j-2,k] + entry[j] lane[k]) p(class j + k).

    That is from `odds` times `scale` into `after`, whose own scale is returned. Both begin with two
    empty rows. `places` and `lanes` are left as the sums each way; with `away`, `places` sums to 1.
    """
    width = np.uint64(odds.shape[1])  # not a constant, or the loops are unrolled and not vectorized
    table = np.zeros((OCTAVE_COMMAS, width), np.float32)
    for pitch in range(OCTAVE_COMMAS):
        for lane in range(OCTAVE_COMMAS):
            table[pitch, lane] = likelihood[(pitch + lane) % OCTAVE_COMMAS]
    stays, skips = np.float32(stay * scale), np.float32(skip * scale)
    steps = np.float32((1 - stay - skip) * scale)
    sums = np.zeros(width, np.float32)
    for state in range(len(classes)):
        entry, pitch, total = np.float32(entries[state]), classes[state], np.float32(0.0)
        for k in range(width):
            moved = stays * odds[state + 2, k] + steps * odds[state + 1, k] + skips * odds[state, k]
            odd = (moved + entry * entry_lanes[k]) * table[pitch, k]
            after[state + 2, k] = odd
            sums[k] += odd
            total += odd
        places[state] = total
    outside = away.sum() * away_ratio
    everything = places.sum() + outside
    for lane in range(OCTAVE_COMMAS):
        lanes[lane] = (sums[lane] + outside * entry_lanes[lane]) / everything
    places /= everything
    away *= away_ratio / everything
    return float(1 / everything)


@kernel
def _likeliest(places: Floats, steps: Indices, last: int, near: int, loyalty: float) -> int:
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
