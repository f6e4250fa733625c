"""The pitch contour that every stage hands to the next."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Samples = NDArray[np.float32]


class Frames(NamedTuple):
    """A pitch contour: equally long arrays, a value for each frame.

    `time_s` is the instant that a frame describes, counted from the first sample. `f0_hz` is 0
    where the frame is unvoiced. `confidence` lies between 0 and 1.
    """

    time_s: Floats
    f0_hz: Floats
    confidence: Floats


NO_FRAMES = Frames(np.empty(0), np.empty(0), np.empty(0))


def join(parts: Iterable[Frames]) -> Frames:
    """Put runs of frames end to end."""
    return Frames(*(np.concatenate(column) for column in zip(NO_FRAMES, *parts, strict=True)))


def between(frames: Frames, start_s: float, end_s: float) -> Frames:
    """The frames from `start_s` up to, but not including, `end_s`."""
    first, last = np.searchsorted(frames.time_s, (start_s, end_s))
    return Frames(*(column[first:last] for column in frames))
