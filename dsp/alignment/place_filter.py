"""The probability of each place in a score, from the sound so far.

The forward algorithm (Rabiner, 1989) over the score's states at all 53 transpositions. Beside
staying, stepping and skipping, the player may leap: to where a section or a line opens, a little
way back or ahead, or anywhere. She may *stray* for a moment, as in an ornament or a slip, while the
score's time goes on. Or she may be *away*, as in a taksim, and her place is kept for her return.
Off the score, the sound is as likely as under a model of any melody in her own scale.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seyir.dsp.alignment.templates import Classes, Indices
from seyir.dsp.frames import Floats
from seyir.dsp.jit import kernel
from seyir.dsp.tuning.commas import OCTAVE_COMMAS

_Odds = NDArray[np.float32]

_LANES = 64  # the transpositions, padded to whole vectors
_BACK_STATES = 50.0
_AHEAD_STATES = 25.0
_STRAY, _RECOVER = 0.02, 0.05
_STRAY_POWER = 0.8
_HOLD = 0.86  # that any melody stays on its note for another cell
_EVEN_SHARE = 0.1


class Moves(NamedTuple):
    """The probabilities, in one cell, of all that is not plain playing on."""

    onward: float = 0.02  # from the end of a section to the opening of any
    opening: float = 1e-4
    back: float = 3e-4
    ahead: float = 1e-4
    anywhere: float = 1e-4
    leave: float = 1e-5
    resume: float = 3e-3
    in_place: float = 0.4  # the share of those who resume where they left
    drift: float = 2e-3
    transpose: float = 1e-6


class PlaceFilter:
    """A belief about the place: `places` by state, and `lanes` by transposition.

    What `places` lacks of 1 is the probability that the player is away.
    """

    def __init__(self, classes: Classes, openings: Indices) -> None:
        self._classes, self._openings = classes, openings
        self._odds = np.zeros((len(classes) + 2, _LANES), np.float32)
        self._spare, self._scale = np.zeros_like(self._odds), 1.0
        self._strays = np.zeros(len(classes))
        self._away = np.full(len(classes), 0.2 / len(classes))
        self._away[openings] += 0.3 / len(openings)
        self._away[0] += 0.5
        self._melody = np.full(OCTAVE_COMMAS, 1 / OCTAVE_COMMAS)
        self.places = np.zeros(len(classes))
        self.lanes = np.full(OCTAVE_COMMAS, 1 / OCTAVE_COMMAS)

    def wait_at(self, state: int) -> None:
        """Take the player to be away, and about to resume at `state`."""
        self._odds[:], self._strays[:], self.places[:] = 0.0, 0.0, 0.0
        self._away[:] = 0.001 / len(self._away)
        self._away[state] += 0.999

    def hear(
        self,
        likelihood: Floats,
        usual: Floats,
        moves: Moves,
        pace: tuple[float, float],
        away_gain: float,
    ) -> float:
        """Take in a cell, and return by how many nats it was better foreseen than by any melody.

        `usual` is the histogram of what she plays, and `pace` the chances of a stay and a skip.
        Being away is favoured by `away_gain` nats.
        """
        any_melody = _hear_any_melody(self._melody, likelihood, usual)
        lanes = _wander(self.lanes, moves.drift, moves.transpose + 1e-3 * self._away.sum())
        entries = _entries(self.places, self._away, self._openings, *moves[:8])
        _stray(self._strays, self.places, entries, *pace, any_melody**_STRAY_POWER)
        scale, self._odds, self._spare = self._scale * (1 - _STRAY), self._spare, self._odds
        sums = _advance(
            self._spare,
            scale,
            self._odds,
            self._classes,
            likelihood,
            *pace,
            entries,
            lanes,
            self.places,
        )
        away_ratio = any_melody * np.exp(away_gain)
        self._scale = _normalize(
            self.places, self._strays, self._away, away_ratio, sums, lanes, self.lanes
        )
        return -float(np.log(self._scale * any_melody))


@kernel
def _hear_any_melody(melody: Floats, likelihood: Floats, usual: Floats) -> float:
    """One forward step of a melody that holds its pitch class, or goes to one that is usual."""
    share, total = (1 - _EVEN_SHARE) / usual.sum(), 0.0
    for pitch in range(OCTAVE_COMMAS):
        anew = share * usual[pitch] + _EVEN_SHARE / OCTAVE_COMMAS
        melody[pitch] = (_HOLD * melody[pitch] + (1 - _HOLD) * anew) * likelihood[pitch]
        total += melody[pitch]
    for pitch in range(OCTAVE_COMMAS):
        melody[pitch] /= total
    return total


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
    in_place: float,
) -> Floats:
    """The probability that leaps into each state. What leaves and resumes is moved in `away`."""
    states, inside = len(places), places.sum()
    elsewhere = (1 - in_place) * resume * away.sum()
    entries = np.full(states, (anywhere * inside + elsewhere / 3) / states)
    ending = 0.0
    for first in openings:
        ending += places[first - 1]
    to_openings = onward * ending + opening * inside + 2 * elsewhere / 3
    for first in openings:
        entries[first] += to_openings / len(openings)
    behind = later = 0.0
    for state in range(states):
        behind += (places[state] - behind) / _AHEAD_STATES
        entries[state] += ahead * behind + in_place * resume * away[state]
        away[state] = (1 - resume) * away[state] + leave * places[state] + 1e-20
        later += (places[states - 1 - state] - later) / _BACK_STATES
        entries[states - 1 - state] += back * later
    return entries


@kernel
def _stray(
    strays: Floats, places: Floats, entries: Floats, stay: float, skip: float, likelihood: float
) -> None:
    """Move `strays` on by a cell: some of `places` join them, and some go to `entries`."""
    step = 1 - stay - skip
    last_stray = older_stray = last = older = 0.0
    for state in range(len(places)):
        stray, here = strays[state], places[state]
        strayed = stay * stray + step * last_stray + skip * older_stray
        true = stay * here + step * last + skip * older - strayed
        entries[state] += _RECOVER * strayed
        strays[state] = ((1 - _RECOVER) * strayed + _STRAY * max(true, 0.0)) * likelihood
        last_stray, older_stray, last, older = stray, last_stray, here, last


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
) -> _Odds:
    """a[j,k] <- (stay a[j,k] + step a[j-1,k] + skip a[j-2,k] + entry[j] lane[k]) p(class j + k).

    That is from `odds` times `scale` into `after`. Both begin with two empty rows. The sum of each
    state is left in `places`, and that of each lane is returned.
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
    return sums


@kernel
def _normalize(
    places: Floats,
    strays: Floats,
    away: Floats,
    away_ratio: float,
    sums: _Odds,
    entry_lanes: _Odds,
    lanes: Floats,
) -> float:
    """Add `strays` to `places`, and return the scale by which all three were made to sum to 1."""
    off = strays.sum() + away.sum() * away_ratio
    scale = 1 / (places.sum() + off)
    for lane in range(OCTAVE_COMMAS):
        lanes[lane] = (sums[lane] + off * entry_lanes[lane]) * scale
    for state in range(len(places)):
        strays[state] *= scale
        places[state] = places[state] * scale + strays[state]
        away[state] *= away_ratio * scale
    return float(scale)
