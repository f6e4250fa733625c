"""The recognizers' clock and scale: pitch at even ticks, in commas above `FLOOR_HZ`."""

import math

import numpy as np

from seyir.dsp.frames import Floats, Frames
from seyir.dsp.regrid import Regridder
from seyir.dsp.tuning.commas import OCTAVE_COMMAS

FLOOR_HZ = 20.0
OCTAVES = 8
TICK_S = 0.02


def to_commas(hz: float) -> float:
    """The pitch of a frequency."""
    return OCTAVE_COMMAS * math.log2(hz / FLOOR_HZ)


class ContourSampler(Regridder):
    """A regridder to those ticks, for which a pitch outside the `OCTAVES` is a rest."""

    def __init__(self) -> None:
        super().__init__(TICK_S, FLOOR_HZ)

    def push(self, frames: Frames) -> Floats:
        inside = (frames.f0_hz > FLOOR_HZ) & (frames.f0_hz < FLOOR_HZ * 2**OCTAVES)
        return super().push(frames._replace(f0_hz=np.where(inside, frames.f0_hz, 0.0)))
