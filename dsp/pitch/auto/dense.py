"""The matrix product of the network, whose layers are all `WIDTH` wide.

BLAS rounds differently for different numbers of rows, which would make results depend on block
sizes, and is slow to start on so few. This keeps four vectors of sums in registers, which is as
many as AVX2 has room for.
"""

from seyir.dsp.frames import Samples
from seyir.dsp.pitch.compiled import in_place
from seyir.dsp.pitch.lanes import LANES, load, store

WIDTH = 3 * LANES


@in_place
def add_product(inputs: Samples, weights: Samples, start: Samples, out: Samples) -> None:
    """out = start + inputs @ weights, where `start` is one row for all, or is `out` itself."""
    step, depth = WIDTH * (len(start) > 1), inputs.shape[1]
    fours = len(inputs) // 4 * 4
    for row in range(0, fours, 4):
        w, x, y, z = inputs[row], inputs[row + 1], inputs[row + 2], inputs[row + 3]
        for column in range(0, WIDTH, LANES):
            i, j = row * step + column, row * WIDTH + column
            a, b = load(start, i), load(start, i + step)
            c, d = load(start, i + 2 * step), load(start, i + 3 * step)
            for k in range(depth):
                p = load(weights, k * WIDTH + column)
                a, b, c, d = a + w[k] * p, b + x[k] * p, c + y[k] * p, d + z[k] * p
            store(out, j, a)
            store(out, j + WIDTH, b)
            store(out, j + 2 * WIDTH, c)
            store(out, j + 3 * WIDTH, d)
    for row in range(fours, len(inputs)):
        i, j, x = row * step, row * WIDTH, inputs[row]
        a, b, c = load(start, i), load(start, i + LANES), load(start, i + 2 * LANES)
        for k in range(depth):
            a += x[k] * load(weights, k * WIDTH)
            b += x[k] * load(weights, k * WIDTH + LANES)
            c += x[k] * load(weights, k * WIDTH + 2 * LANES)
        store(out, j, a)
        store(out, j + LANES, b)
        store(out, j + 2 * LANES, c)
