"""The matrix product of the network, whose layers are all `WIDTH` wide.

BLAS rounds differently for different numbers of rows, which would make results depend on block
sizes, and is slow to start on so few. This keeps the sums of two rows in registers.
"""

from seyir.dsp.frames import Samples
from seyir.dsp.pitch.compiled import in_place
from seyir.dsp.pitch.lanes import LANES, load, store

WIDTH = 3 * LANES


@in_place
def add_product(inputs: Samples, weights: Samples, start: Samples, out: Samples) -> None:
    """out = start + inputs @ weights, where `start` is one row for all, or is `out` itself.

    An odd last row is computed twice and stored twice.
    """
    step = WIDTH * (len(start) > 1)
    for row in range(0, len(inputs), 2):
        other = min(row + 1, len(inputs) - 1)
        i, j, first, second = row * step, other * step, inputs[row], inputs[other]
        a, b, c = load(start, i), load(start, i + LANES), load(start, i + 2 * LANES)
        d, e, f = load(start, j), load(start, j + LANES), load(start, j + 2 * LANES)
        for k in range(len(first)):
            w, x, y = k * WIDTH, first[k], second[k]
            p, q, r = load(weights, w), load(weights, w + LANES), load(weights, w + 2 * LANES)
            a, b, c, d, e, f = a + x * p, b + x * q, c + x * r, d + y * p, e + y * q, f + y * r
        i, j = row * WIDTH, other * WIDTH
        store(out, i, a)
        store(out, i + LANES, b)
        store(out, i + 2 * LANES, c)
        store(out, j, d)
        store(out, j + LANES, e)
        store(out, j + 2 * LANES, f)
