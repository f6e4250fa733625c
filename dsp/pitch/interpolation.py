"""Where a sampled curve really peaks."""

import numpy as np

from seyir.dsp.frames import Samples
from seyir.dsp.pitch.compiled import inner

REACH = 4
_TO_POLYNOMIAL = np.linalg.inv(np.vander(np.arange(-REACH, REACH + 1.0)))


@inner
def parabola_vertex(left: float, middle: float, right: float) -> tuple[float, float]:
    """The offset from the middle point, and the value, of the parabola's vertex."""
    curve = left - 2 * middle + right
    offset = (left - right) / (2 * curve) if curve != 0 else 0.0
    offset = min(max(offset, -1.0), 1.0)
    return offset, middle + offset * (right - left + curve * offset) / 2


@inner
def refine_lag(curve: Samples, lag: int) -> tuple[float, float]:
    """The position and value of the extremum near `lag`, in a curve that is even about lag 0.

    It is that of the Lagrange polynomial through nine points, by Newton's method. A parabola
    alone is many cents out once a period spans only a few samples.
    """
    offset, value = parabola_vertex(float(curve[lag - 1]), float(curve[lag]), float(curve[lag + 1]))
    for _ in range(2):
        value = slope = bend = 0.0
        for power in range(2 * REACH + 1):
            coefficient = 0.0
            for j in range(2 * REACH + 1):
                coefficient += _TO_POLYNOMIAL[power, j] * curve[np.uint64(abs(lag + j - REACH))]
            bend = bend * offset + 2 * slope
            slope = slope * offset + value
            value = value * offset + coefficient
        if bend == 0 or abs(offset - slope / bend) > 1:
            break
        step = slope / bend
        offset, value = offset - step, value - slope * step / 2
        if abs(step) < 0.02:
            break
    return lag + offset, value
