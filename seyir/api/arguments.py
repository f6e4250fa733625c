"""What the public functions accept, turned into what the analyses take."""

import os
import re
from collections.abc import Callable
from functools import wraps
from numbers import Real
from pathlib import Path
from typing import ParamSpec, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from seyir.dsp.errors import SeyirError, UsageError
from seyir.dsp.frames import Frames, Samples
from seyir.dsp.pitch.methods import HIGHEST_HZ, LOWEST_HZ
from seyir.dsp.tuning.makams import find_makam
from seyir.streamer.sources.downmix import Downmix
from seyir.tracker import as_mono

FilePath = str | os.PathLike[str]
Music = FilePath | Frames | ArrayLike

_Parameters = ParamSpec("_Parameters")
_Result = TypeVar("_Result")

_MOST_CHANNELS = 8
_ARGUMENTS = {
    "hop": "hop_s to seyir.track",
    "tonic": "tonic_hz",
    "fmin": "fmin_hz",
    "fmax": "fmax_hz",
    "until": "until_s",
    "theory-only": "theory_only",
    **{name: name for name in ("makam", "ahenk", "method", "channel", "model", "scores", "tuning")},
}
_FLAG = re.compile(rf"(?<!\S)--({'|'.join(_ARGUMENTS)})\b")


def naming_arguments(function: Callable[_Parameters, _Result]) -> Callable[_Parameters, _Result]:
    """Where a refusal would name a flag of the command line, it names the argument."""

    @wraps(function)
    def call(*args: _Parameters.args, **named: _Parameters.kwargs) -> _Result:
        try:
            return function(*args, **named)
        except SeyirError as error:
            error.args = (_FLAG.sub(lambda flag: _ARGUMENTS[flag[1]], str(error)),)
            raise

    return call


def as_input(music: Music, sample_rate: float | None, name: str) -> Path | Frames | Samples:
    """`name` is the argument's, for a refusal."""
    if isinstance(music, str | os.PathLike):
        return Path(music).expanduser()
    if isinstance(music, tuple) and len(music) in (2, 3) and np.ndim(music[0]) == 1:
        return _contour(music, name)
    if sample_rate is None:
        raise UsageError(
            f"{name} must be a path, a pair (time_s, f0_hz), or samples with a sample_rate."
        )
    array = np.asarray(music)
    if array.ndim != 2 or not 1 <= min(array.shape) <= _MOST_CHANNELS:
        return as_mono(array)
    channels = array if array.shape[0] < array.shape[1] else array.T
    block = np.column_stack([as_mono(channel) for channel in channels])
    return np.array(Downmix(len(channels), checked(sample_rate, "sample_rate", 1, 1e7)).mix(block))


def _contour(columns: tuple[object, ...], name: str) -> Frames:
    try:
        time_s, f0_hz, *confidence = np.array(columns, np.float64)
    except (ValueError, TypeError):
        raise UsageError(
            f"{name} must have a number in f0_hz for each of time_s. "
            "For sound, pass the samples and the sample_rate apart."
        ) from None
    if not (np.isfinite(time_s).all() and (np.diff(time_s) > 0).all()):
        raise UsageError(f"The time_s of {name} must rise, in seconds.")
    voiced = np.isfinite(f0_hz) & (f0_hz > 0)
    return Frames(time_s, np.where(voiced, f0_hz, 0.0), *confidence or [voiced.astype(np.float64)])


def checked(value: float, name: str, low: float, high: float) -> float:
    if not (isinstance(value, Real) and low <= float(value) <= high):
        raise UsageError(f"{name} is {value!r}. Give a number from {low:g} to {high:g}.")
    return float(value)


def checked_hz(hz: float | None, name: str) -> float | None:
    return None if hz is None else checked(hz, name, LOWEST_HZ, HIGHEST_HZ)


def makam_slug(makam: str | None) -> str | None:
    return None if makam is None else find_makam(str(makam)).slug


def optional_path(path: FilePath | None) -> Path | None:
    return None if path is None else Path(path).expanduser()
