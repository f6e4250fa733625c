"""The matrix product of the network, whose layers are all `WIDTH` wide.

Numba leaves a sum of this width in memory, and BLAS rounds differently for different numbers of
rows, which would make results depend on block sizes. So the inner loop is written with LLVM's
portable vectors, which keep the sums of two rows in registers.
"""

from itertools import chain
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from seyir.dsp.frames import Samples
from seyir.dsp.jit import kernel

WIDTH = 48
_LANES = 8


def _generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
    inputs, weights, sums = (
        context.make_array(kind)(context, builder, value)
        for kind, value in zip(signature.args[:3], arguments[:3], strict=True)
    )
    vector = ir.VectorType(ir.FloatType(), _LANES)
    first_lane = ir.Constant(ir.VectorType(ir.IntType(32), _LANES), None)
    depth = builder.extract_value(inputs.shape, 1)

    def parts(matrix: Any, row: Any) -> list[Any]:
        start = builder.gep(matrix.data, [builder.mul(row, row.type(WIDTH))])
        first = builder.bitcast(start, vector.as_pointer())
        return [builder.gep(first, [row.type(n)]) for n in range(WIDTH // _LANES)]

    rows = arguments[3:]
    targets = [parts(sums, row) for row in rows]
    totals = [
        [cgutils.alloca_once_value(builder, builder.load(part, align=4)) for part in target]
        for target in targets
    ]
    with cgutils.for_range(builder, depth) as loop:
        values = []
        for row in rows:
            place = builder.gep(inputs.data, [builder.add(builder.mul(row, depth), loop.index)])
            value = builder.insert_element(vector(None), builder.load(place), ir.IntType(32)(0))
            values.append(builder.shuffle_vector(value, value, first_lane))
        for part, *column in zip(parts(weights, loop.index), *totals, strict=True):
            weight = builder.load(part, align=4)
            for value, total in zip(values, column, strict=True):
                product = builder.fmul(value, weight, flags=["contract"])
                builder.store(builder.fadd(builder.load(total), product, flags=["contract"]), total)
    for total, target in zip(chain(*totals), chain(*targets), strict=True):
        builder.store(builder.load(total), target, align=4)


def _declare(_: Any, inputs: Any, weights: Any, sums: Any, first: Any, second: Any) -> Any:
    if all(
        array.layout == "C" and array.dtype == types.float32 for array in (inputs, weights, sums)
    ):
        return types.void(inputs, weights, sums, types.intp, types.intp), _generate
    return None


_add_two_rows = intrinsic(_declare)


@kernel
def add_product(inputs: Samples, weights: Samples, sums: Samples) -> None:
    """sums += inputs @ weights. An odd last row is computed twice and stored twice."""
    for row in range(0, len(inputs), 2):
        _add_two_rows(inputs, weights, sums, row, min(row + 1, len(inputs) - 1))
