"""The Holdrian comma, 53 to the octave."""

import math
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:  # the command line's help imports this module, and no numpy
    from seyir.dsp.frames import Floats

_Pitch = TypeVar("_Pitch", float, "Floats")

OCTAVE_COMMAS = 53
COMMA_CENTS = 1200 / OCTAVE_COMMAS


def commas_between(from_hz: float, to_hz: float) -> float:
    """The interval up from `from_hz` to `to_hz`."""
    return OCTAVE_COMMAS * math.log2(to_hz / from_hz)


def transpose(hz: float, commas: float) -> float:
    """The frequency `commas` above `hz`."""
    return hz * math.pow(2, commas / OCTAVE_COMMAS)


def wrap_octave(commas: _Pitch) -> _Pitch:
    """The same pitch class, within half an octave of zero."""
    return (commas + OCTAVE_COMMAS / 2) % OCTAVE_COMMAS - OCTAVE_COMMAS / 2
