"""A contour as the alignment hears it: even ticks, gathered into cells of pitch-class gains.

A tick is a pitch in commas above 1 Hz, or NaN where nothing sounds. A gain is in nats a second.
"""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from seyir.dsp.frames import Floats
from seyir.dsp.jit import kernel
from seyir.dsp.tuning.commas import OCTAVE_COMMAS

_Real = TypeVar("_Real", np.float32, np.float64)

TICK_S = 0.01
BLUR_COMMAS = 1.3

_STRAY_SHARE = 0.2  # of the time, which a player spends off the written note
_EVEN_SHARE = 0.2
_NEARBY_SHARE = 0.4
_NEARBY_S = 1.5
_CLASSES = np.arange(OCTAVE_COMMAS)

ROTATIONS = (_CLASSES[:, None] + _CLASSES) % OCTAVE_COMMAS
"""`histogram[ROTATIONS][c, shift]` is the class `shift` commas above c."""


def blurred(counts: NDArray[_Real], blur_commas: float = BLUR_COMMAS) -> NDArray[_Real]:
    """Pitch-class histograms, along the last axis, under a Gaussian that wraps at the octave."""
    bell = np.exp(-0.5 * (np.minimum(_CLASSES, OCTAVE_COMMAS - _CLASSES) / blur_commas) ** 2)
    blur = (bell / bell.sum())[_CLASSES[:, None] - _CLASSES]
    return np.asarray(counts @ blur.astype(counts.dtype))


@kernel
def count_classes(ticks: Floats, cell_ticks: int) -> Floats:
    """The histogram of pitch classes in each whole cell. It sums to the cell's voiced share."""
    counts = np.zeros((len(ticks) // cell_ticks, OCTAVE_COMMAS))
    for tick in range(len(counts) * cell_ticks):
        if np.isfinite(ticks[tick]):
            below = int(np.floor(ticks[tick]))
            above = ticks[tick] - below
            counts[tick // cell_ticks, below % OCTAVE_COMMAS] += (1 - above) / cell_ticks
            counts[tick // cell_ticks, (below + 1) % OCTAVE_COMMAS] += above / cell_ticks
    return counts


@kernel
def fading_sums(cells: Floats, keep: float, before: Floats) -> Floats:
    """y[t] = keep * y[t-1] + cells[t]. `before` is y[-1], and is left as the last y."""
    sums = np.empty_like(cells)
    for t in range(len(cells)):
        for c in range(OCTAVE_COMMAS):
            sums[t, c] = before[c] = keep * before[c] + cells[t, c]
    return sums


def gains_against(cells: Floats, usual: Floats, nearby: Floats) -> Floats:
    """log((1 - stray) * cell / prior + stray), times the cell's voiced share.

    That is how much likelier a cell makes each pitch class than it was. The prior blends the
    `usual` histogram, so that a melody gains little by sharing the scale, with the `nearby` one,
    so that it gains little by resting on the same long note. Silence favours nothing.
    """
    heard = (1 - _NEARBY_SHARE) * _shares(usual) + _NEARBY_SHARE * _shares(nearby)
    prior = (1 - _EVEN_SHARE) * heard + _EVEN_SHARE / OCTAVE_COMMAS
    ratio = (1 - _STRAY_SHARE) * _shares(cells) / prior + _STRAY_SHARE
    return np.asarray(cells.sum(axis=1, keepdims=True) * np.log(ratio))


def gains_of(ticks: Floats, cell_ticks: int, blur_commas: float = BLUR_COMMAS) -> Floats:
    """The gain of each pitch class in each cell of an excerpt, against that excerpt itself."""
    cells = blurred(count_classes(ticks, cell_ticks), blur_commas)
    keep = np.exp(-cell_ticks * TICK_S / _NEARBY_S)
    before = fading_sums(cells, keep, np.zeros(OCTAVE_COMMAS))
    after = fading_sums(cells[::-1].copy(), keep, np.zeros(OCTAVE_COMMAS))[::-1]
    return gains_against(cells, cells.sum(axis=0), before + after - cells)


def _shares(counts: Floats) -> Floats:
    return np.asarray(counts / np.maximum(counts.sum(axis=-1, keepdims=True), 1e-9))
