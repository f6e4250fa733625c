"""The interface that every pitch method has."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from seyir.dsp.frames import Frames, Samples
from seyir.dsp.pitch.outside import RangeWatch


@dataclass(frozen=True, kw_only=True)
class Setup:
    """The settings that an estimator is built from.

    With `live`, a frame is final at most 40 ms after the instant that it describes. Without it,
    the estimator may wait for seconds, but its memory stays bounded.
    """

    sample_rate: float
    fmin_hz: float
    fmax_hz: float
    live: bool


class Estimator(Protocol):
    """A pitch tracker for one stream.

    Frames are evenly spaced, at most 6 ms apart, and do not depend on block sizes. A pitch out of
    range is unvoiced, and `outside` tells of it.
    """

    outside: RangeWatch

    @property
    def push(self) -> Callable[[Samples], Frames]:
        """Take mono float32 samples and return the frames that are now final."""

    def flush(self) -> Frames:
        """End the stream and return the frames that were still open."""
