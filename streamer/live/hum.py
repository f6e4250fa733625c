"""Pitches that are the room's and not a visitor's: mains hum, a fan, the loudspeakers."""

import numpy as np
from numpy.typing import NDArray

from seyir.dsp.frames import Floats, Frames
from seyir.streamer.sources.ring import Ring

_SAME_OCTAVES = 50 / 1200
_SECOND_FRAMES = 200  # near enough, at any method's hop
_HEARD_S = 10
_LEAST_S = 6  # of those seconds, in which a hum must have sounded
_MOST_HUMS = 2
_STRAY_SHARE = 0.1
_STEADY_DB = 6.0
_LOUDEST_DB = -35.0
_OVER_DB = 10.0  # louder than the hum by this much, its pitch is someone's note


def _alike(f0_hz: Floats, others_hz: Floats) -> NDArray[np.bool_]:
    """Which of `f0_hz` are voiced on one of `others_hz`, in any octave."""
    voiced = f0_hz > 0
    octaves = np.log2(f0_hz[voiced, None] / others_hz[others_hz > 0])
    voiced[voiced] = (np.abs(octaves - np.rint(octaves)) < _SAME_OCTAVES).any(axis=1)
    return voiced


def _without(frames: Frames, pitches_hz: Floats) -> Frames:
    """`frames`, unvoiced wherever they are on one of those pitches, in any octave."""
    return frames._replace(f0_hz=np.where(_alike(frames.f0_hz, pitches_hz), 0.0, frames.f0_hz))


class HumFilter:
    """A filter of one or two quiet pitches that went on for ten seconds with no breath or melody.

    They are remembered while someone plays over them, and forgotten when the room grows quieter
    than they were.
    """

    def __init__(self) -> None:
        self._heard = Ring(_HEARD_S * _SECOND_FRAMES, columns=2, dtype=np.float64)
        self._due = self._heard.capacity
        self._pitches_hz: Floats = np.empty(0)
        self._level_db = -np.inf

    def learn(self, frames: Frames, level_db: float) -> None:
        self._heard.write(np.column_stack((frames.f0_hz, np.full(len(frames.f0_hz), level_db))))
        if self._heard.written < self._due:
            return
        self._due = self._heard.written + _SECOND_FRAMES
        f0_hz, levels_db = self._heard.read(0, self._heard.written).T
        quietest_db, usual_db = np.percentile(levels_db, (2, 50))
        if quietest_db < self._level_db - _STEADY_DB:
            self._level_db = -np.inf
        if usual_db < min(quietest_db + _STEADY_DB, _LOUDEST_DB) and (found := _lasting(f0_hz)):
            self._pitches_hz, self._level_db = np.array(found), usual_db

    def remove(self, frames: Frames, level_db: float) -> Frames:
        return (
            _without(frames, self._pitches_hz) if level_db < self._level_db + _OVER_DB else frames
        )


def _lasting(f0_hz: Floats) -> list[float]:
    """The few pitches that make up nearly all of `f0_hz` and recur throughout it, if there are."""
    found: list[float] = []
    left_hz, strays = f0_hz, _STRAY_SHARE * np.count_nonzero(f0_hz)
    while np.count_nonzero(left_hz) > strays:
        voiced = left_hz[left_hz > 0]
        steps = np.rint(np.log2(voiced) / _SAME_OCTAVES).astype(np.intp)
        hz = float(np.median(voiced[steps == np.bincount(steps).argmax()]))
        on = _alike(left_hz, np.array([hz]))
        if len(found) == _MOST_HUMS or on.reshape(_HEARD_S, -1).any(axis=1).sum() < _LEAST_S:
            return []
        found.append(hz)
        left_hz = np.where(on, 0.0, left_hz)
    return found
