"""A contour at any hop, heard as notes while it arrives.

Pitch is counted in commas above `FLOOR_HZ`. The contour is first read at even ticks, so that
nothing downstream depends on the tracker's hop or on the size of a push.
"""

import copy
import math
from typing import NamedTuple

import numpy as np

from seyir.dsp.frames import Floats, Frames
from seyir.dsp.tuning.commas import OCTAVE_COMMAS

FLOOR_HZ = 20.0
OCTAVES = 8
TICK_S = 0.02
NOTE_WIDTH_COMMAS = 2.2
PAUSE_S = 1.5

_SHORTEST_TICKS = 4
_JOIN_S = 0.12  # a pitch taken up again within this time is the same note
_STALE_S = 0.3  # a frame with no successor stops sounding after this time
_LONGEST_GAP_S = 30.0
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
    """The pitch of each voiced tick, its change since the tick before, and the finished notes."""

    commas: Floats
    slope_commas: Floats
    notes: list[SteadyPitch]


def to_commas(hz: float) -> float:
    """The pitch of a frequency."""
    return OCTAVE_COMMAS * math.log2(hz / FLOOR_HZ)


class NoteSegmenter:
    """A note is a run of ticks that stay near their own mean. The next, or a pause, ends it."""

    def __init__(self) -> None:
        self._frame_s: float | None = None
        self._frame_hz = 0.0
        self._clock_s = 0.0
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
        first = self._ticks
        commas = self._read_ticks(frames)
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
        ear = copy.copy(self)
        notes = ear._close(*self._run) if self._run[1] >= _SHORTEST_TICKS else []
        if ear._note is None:
            return notes
        rest_s = PAUSE_S if ended else min(self.silence_s, PAUSE_S)
        return [*notes, ear._note._replace(rest_after_s=rest_s)]

    def _read_ticks(self, frames: Frames) -> Floats:
        """The pitch at each tick that these frames pass; NaN where unvoiced."""
        if not len(frames.time_s):
            return np.empty(0)
        before_s = frames.time_s[0] if self._frame_s is None else self._frame_s
        # Our own clock neither follows a seek backwards nor ticks through hours of a gap.
        steps_s = np.clip(np.diff(frames.time_s, prepend=before_s), 0, _LONGEST_GAP_S)
        clock_s = np.cumsum(np.concatenate(([self._clock_s], steps_s)))
        hz = np.concatenate(([self._frame_hz], frames.f0_hz))
        # The offset keeps ticks clear of the frames of round hops, where rounding would decide.
        ticks_s = (np.arange(self._ticks, int(clock_s[-1] / TICK_S) + 1) + 0.013) * TICK_S
        ticks_s = ticks_s[ticks_s < clock_s[-1]]
        index = np.searchsorted(clock_s, ticks_s) - 1
        self._frame_s, self._frame_hz, self._clock_s = frames.time_s[-1], hz[-1], clock_s[-1]
        self._ticks += len(ticks_s)
        ratio = hz[index] / FLOOR_HZ
        voiced = (ratio > 1) & (ratio < 2**OCTAVES) & (ticks_s - clock_s[index] < _STALE_S)
        commas: Floats = OCTAVE_COMMAS * np.log2(np.where(voiced, ratio, np.nan))
        return commas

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
