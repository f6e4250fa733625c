"""A contour as the analyses want it: evenly spaced, in commas, and NaN in the rests."""

import numpy as np
from numpy.typing import NDArray

from seyir.dsp.frames import Floats, Frames
from seyir.dsp.regrid import read_at

HOP_S = 0.01
_LONGEST_ROW_S = 0.25


def even_commas(frames: Frames, reference_hz: float = 1.0) -> tuple[Floats, Floats]:
    """Times every `HOP_S`, and the pitch at each in commas above `reference_hz`."""
    if len(frames.time_s) < 2:
        return np.empty(0), np.empty(0)
    rows_s = frames.time_s
    time_s = HOP_S * np.arange(np.ceil(rows_s[0] / HOP_S), np.floor(rows_s[-1] / HOP_S) + 1)
    longest_row_s = min(2.5 * max(float(np.median(np.diff(rows_s))), HOP_S), _LONGEST_ROW_S)
    return time_s, read_at(time_s, rows_s, frames.f0_hz, reference_hz, longest_row_s)


def runs(mask: NDArray[np.bool_]) -> list[tuple[int, int]]:
    """The start and the end, exclusive, of each stretch in which `mask` holds."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def weighted_median(values: Floats, weights: Floats) -> float:
    """The value with half of the weight on each side."""
    order = np.argsort(values)
    below = np.cumsum(weights[order]) - weights[order] / 2
    return float(np.interp(weights.sum() / 2, below, values[order]))
