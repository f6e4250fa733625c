"""A contour heard as notes while it arrives."""

import copy
import math
from typing import NamedTuple

import numpy as np

from seyir.dsp.frames import Floats, Frames
from seyir.dsp.recognition.ticks import TICK_S, ContourSampler, to_commas

__all__ = ["NoteSegmenter", "SteadyPitch", "to_commas"]

NOTE_WIDTH_COMMAS = 2.2
PAUSE_S = 1.5

_SHORTEST_TICKS = 4
_JOIN_S = 0.12  # a pitch taken up again within this time is the same note
_REGISTER_S = 8.0


class SteadyPitch(NamedTuple):
    """A steady pitch. Steps are 0 where there is no neighbour.

    `height_commas` is the distance above the melody's mean pitch of the last few seconds.
    """

    commas: float
    duration_s: float
    height_commas: float
    rest_before_s: float
    step_in_commas: float
    rest_after_s: float = 0.0
    step_out_commas: float = 0.0


class Segmentation(NamedTuple):
    """The pitch of each voiced tick, its change since the last tick, and the finished notes."""

    commas: Floats
    slope_commas: Floats
    notes: list[SteadyPitch]


class NoteSegmenter:
    """A cutter of a contour into notes, which are runs of ticks that stay near their own mean."""

    def __init__(self) -> None:
        self._sampler = ContourSampler()
        self._ticks = 0
        self._tick_commas = math.nan
        self._run = (0.0, 0, 0)  # sum of pitches, length, last tick
        self._note: SteadyPitch | None = None
        self._note_end = 0
        self._register_commas: float | None = None

    @property
    def silence_s(self) -> float:
        """The time since a note last sounded."""
        _, length, last = self._run
        return (self._ticks - (last if length >= _SHORTEST_TICKS else self._note_end)) * TICK_S

    def push(self, frames: Frames) -> Segmentation:
        """Hear more of the contour."""
        return self.push_ticks(self._sampler.push(frames))

    def push_ticks(self, commas: Floats) -> Segmentation:
        """Hear more of a contour that is already read at ticks."""
        first = self._ticks
        self._ticks += len(commas)
        slope = np.nan_to_num(np.diff(commas, prepend=self._tick_commas))
        if len(commas):
            self._tick_commas = commas[-1]
        voiced = np.flatnonzero(~np.isnan(commas))
        notes: list[SteadyPitch] = []
        total, length, last = self._run
        for tick, pitch in zip((voiced + first).tolist(), commas[voiced].tolist(), strict=True):
            if tick - last > 2 or abs(pitch * length - total) > NOTE_WIDTH_COMMAS * length:
                if length >= _SHORTEST_TICKS:
                    notes += self._close(total, length, last)
                total, length = 0.0, 0
            total += pitch
            length += 1
            last = tick
        if self._ticks - last > 2:
            if length >= _SHORTEST_TICKS:
                notes += self._close(total, length, last)
            total, length, last = 0.0, 0, self._ticks - 1
        self._run = (total, length, last)
        notes += self._pause(last - length)
        return Segmentation(commas[voiced], slope[voiced], notes)

    def unfinished(self, *, ended: bool = False) -> list[SteadyPitch]:
        """The one or two notes that still wait for a successor, as they stand."""
        segmenter = copy.copy(self)
        notes = segmenter._close(*self._run) if self._run[1] >= _SHORTEST_TICKS else []
        if segmenter._note is None:
            return notes
        rest_s = PAUSE_S if ended else min(self.silence_s, PAUSE_S)
        return [*notes, segmenter._note._replace(rest_after_s=rest_s)]

    def _pause(self, tick: int) -> list[SteadyPitch]:
        """Finish the waiting note if nothing followed it in time, up to `tick`."""
        note = self._note
        if note is None or (tick - self._note_end) * TICK_S < PAUSE_S:
            return []
        self._note = None
        return [note._replace(rest_after_s=PAUSE_S)]

    def _close(self, total: float, length: int, last: int) -> list[SteadyPitch]:
        """Take a run as a note, and give back the note before it if that is now finished."""
        commas, duration_s = total / length, length * TICK_S
        rest_s = max(last - length - self._note_end, 0) * TICK_S
        paused = self._pause(last - length) if rest_s else []
        before, self._note_end = self._note, last
        register = commas if self._register_commas is None else self._register_commas
        height = commas - register
        self._register_commas = register + height * min(duration_s / _REGISTER_S, 1.0)
        if before is None:
            self._note = SteadyPitch(commas, duration_s, height, PAUSE_S, 0.0)
            return paused
        step = commas - before.commas
        if abs(step) < NOTE_WIDTH_COMMAS and rest_s < _JOIN_S:
            joined_s = before.duration_s + duration_s
            self._note = SteadyPitch(
                before.commas + step * duration_s / joined_s, joined_s, *before[2:]
            )
            return []
        self._note = SteadyPitch(commas, duration_s, height, rest_s, step)
        return [SteadyPitch(*before[:5], rest_s, step)]
