"""Telling a vibrato from the line around which it swings."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seyir.dsp.frames import Floats
from seyir.dsp.jit import kernel
from seyir.dsp.practice.contour import HOP_S, runs

_RATE_HZ = (3.2, 10.0)
_SWING_COMMAS = (0.3, 9.0)  # from a crest to a trough
_ALIKE = 1.9  # the ratio within which one swing resembles the next
_FEWEST_SWINGS = 3
_SQUARE = 0.83  # RMS over amplitude: 0.71 for a sine, 1 for a trill between two held pitches


class Vibrato(NamedTuple):
    """A contour in two parts: each frame's pitch without its vibrato, and that one's rate, or 0."""

    line: Floats
    rate_hz: Floats


@kernel
def _turns(pitch: Floats, least: float) -> NDArray[np.int64]:
    """The crests and troughs from which the pitch comes back by `least`, or meets a rest."""
    turns = np.empty(len(pitch), np.int64)
    count, extreme, direction = 0, 0, 1.0
    for i in range(1, len(pitch)):
        gain = direction * (pitch[i] - pitch[extreme])
        if gain > 0 or np.isnan(gain):
            extreme = i
        elif gain < -least:
            turns[count] = extreme
            count, extreme, direction = count + 1, i, -direction
    return turns[:count]


def split_vibrato(pitch: Floats) -> Vibrato:
    """Find runs of even swings in `pitch`, and draw the line through their middles."""
    line, rate_hz = pitch.copy(), np.zeros(len(pitch))
    smooth = np.convolve(pitch, np.array([1, 2, 3, 2, 1]) / 9)[2 : len(pitch) + 2]
    turns = _turns(smooth, _SWING_COMMAS[0])
    length, swing = np.diff(turns), np.abs(np.diff(smooth[turns]))
    fits = (
        (length <= 0.5 / _RATE_HZ[0] / HOP_S + 1)
        & (length >= 0.5 / _RATE_HZ[1] / HOP_S - 1)
        & (swing < _SWING_COMMAS[1])
        & (np.diff(np.cumsum(np.isnan(smooth))[turns]) == 0)
    )
    even = fits[1:] & fits[:-1] & _alike(length) & _alike(swing)
    for first, last in runs(even):
        at = turns[first : last + 2]
        if len(at) <= _FEWEST_SWINGS:
            continue
        span = np.arange(at[0], at[-1] + 1)
        middle = np.interp(span, (at[1:] + at[:-1]) / 2, (smooth[at[1:]] + smooth[at[:-1]]) / 2)
        amplitude = np.abs(np.diff(pitch[at])).mean() / 2
        if np.sqrt(np.mean((pitch[span] - middle) ** 2)) < _SQUARE * amplitude:
            line[span] = middle
            rate_hz[span] = (len(at) - 1) / 2 / ((at[-1] - at[0]) * HOP_S)
    return Vibrato(line, rate_hz)


def _alike(values: Floats | NDArray[np.int64]) -> NDArray[np.bool_]:
    return (values[1:] < _ALIKE * values[:-1]) & (values[:-1] < _ALIKE * values[1:])
