"""The live pitch tracker, for use from Python."""

from functools import cache, partial
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from seyir.dsp.errors import UsageError
from seyir.dsp.frames import Frames, Samples
from seyir.dsp.pitch.methods import FMAX_HZ, FMIN_HZ, create

if TYPE_CHECKING:
    from seyir.dsp.pitch.estimator import Estimator

_FLOAT32 = np.dtype(np.float32)
_REHEARSAL_RATE = 44100


class Tracker:
    """A live tracker of the pitch of a mono stream, between `fmin_hz` and `fmax_hz`.

    `push` and `flush` return a named tuple of three equally long float64 arrays: `time_s`, the
    instant that a frame describes, counted from the first sample; `f0_hz`, 0 when unvoiced; and
    `confidence`, from 0 to 1. A frame is returned at most 40 ms after its instant, and does not
    depend on the sizes of the blocks. A bad argument raises `ValueError`.

    Use a tracker from one thread at a time. Its kernels release the GIL.
    """

    def __init__(
        self,
        sample_rate: float,
        method: str = "auto",
        *,
        fmin_hz: float = FMIN_HZ,
        fmax_hz: float = FMAX_HZ,
    ) -> None:
        self._create = partial(create, method, sample_rate, fmin_hz=fmin_hz, fmax_hz=fmax_hz)
        self._estimator: Estimator | None = self._create()
        self._push = self._estimator.push
        _rehearse(method)

    def push(self, samples: ArrayLike) -> Frames:
        """Take any number of samples, and return the frames that are now final.

        Full scale is 1 for floats, and the type's own for an array of integers. The level matters
        only in telling faint hum from a note.
        """
        return self._push(as_mono(samples))

    def flush(self) -> Frames:
        """Return the remaining frames. The next `push` begins a new stream, at time 0."""
        ended, self._estimator, self._push = self._estimator, None, self._begin
        return (ended or self._create()).flush()

    def _begin(self, samples: Samples) -> Frames:
        self._estimator = self._create()
        self._push = self._estimator.push
        return self._push(samples)


@cache
def _rehearse(method: str) -> None:
    """Compile or load the kernels now, so that the first block of a live stream does not wait."""
    estimator = create(method, _REHEARSAL_RATE)
    estimator.push(np.zeros(_REHEARSAL_RATE // 10, np.float32))
    estimator.flush()


def as_mono(samples: ArrayLike) -> Samples:
    """Writable, contiguous float32: any other array would have the kernels compiled again."""
    if (
        type(samples) is np.ndarray
        and samples.dtype is _FLOAT32
        and samples.ndim == 1
        and samples.flags.carray
    ):
        return samples
    try:
        array = np.asarray(samples)
    except ValueError:
        raise UsageError("The samples are ragged. Pass a flat sequence of numbers.") from None
    if array.dtype.kind not in "fiu":
        raise UsageError(f"The samples are of type {array.dtype}. Pass real numbers.")
    if array.ndim != 1 and array.shape[1:] != (1,):
        raise UsageError(
            f"The samples have the shape {array.shape}. Pass one channel, such as samples[:, 0]."
        )
    # A list of Python's integers has no width, and so no full scale.
    if array.dtype.kind != "f" and not isinstance(samples, list | tuple | range):
        full_scale = 2.0 ** (8 * array.itemsize - 1)
        array = array / full_scale - (array.dtype.kind == "u")
    with np.errstate(over="ignore"):
        return np.array(array.reshape(-1), np.float32)
