"""Sixteen float32 numbers as one value, for the inner loops of kernels.

Numba's own vectorizer keeps sums in memory, cannot shuffle, and is slow to start on short loops.
These are LLVM's portable vectors, which become AVX-512, AVX2, SSE or NEON as the machine allows.
`+`, `-`, `*` and `/` work on them, and with a number on either side.

`load` and `store` count from the start of a contiguous array, whatever its shape. They check no
bounds, so a buffer must have room for the last vector's spare lanes.
"""

import operator
from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

LANES = 16
Lanes: TypeAlias = Any

_VECTOR = ir.VectorType(ir.FloatType(), LANES)
_INDEX = ir.IntType(32)


class _LanesType(types.Type):  # type: ignore[misc]
    """The type that Numba knows a vector by."""


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    """The layout of a vector: LLVM's own."""

    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


_TYPE = _LanesType("Lanes")


def padded(count: int) -> int:
    """The least number of whole vectors' lanes that hold `count` numbers."""
    return -(-count // LANES) * LANES


def _pick(builder: Any, first: Any, second: Any, order: Iterable[int]) -> Any:
    lanes = list(order)
    return builder.shuffle_vector(first, second, ir.VectorType(_INDEX, len(lanes))(lanes))


def _vectors(context: Any, builder: Any, signature: Any, values: Any) -> list[Any]:
    """The arguments, with each number copied to every lane."""
    vectors = []
    for kind, value in zip(signature.args, values, strict=True):
        vector = value
        if kind != _TYPE:
            number = context.cast(builder, value, kind, types.float32)
            vector = builder.insert_element(_VECTOR(None), number, _INDEX(0))
            vector = _pick(builder, vector, vector, [0] * LANES)
        vectors.append(vector)
    return vectors


def _lowering(build: Callable[..., Any]) -> Callable[..., Any]:
    return lambda context, builder, *call: build(builder, *_vectors(context, builder, *call))


def _unary(build: Callable[[Any, Any], Any], result: Any = _TYPE) -> Any:
    return intrinsic(lambda _, a: (result(a), _lowering(build)))


def _binary(build: Callable[[Any, Any, Any], Any], result: Any = _TYPE) -> Any:
    return intrinsic(lambda _, a, b: (result(a, b), _lowering(build)))


def _arithmetic(instruction: str, *operators: Any) -> None:
    lower = _lowering(lambda builder, a, b: getattr(builder, instruction)(a, b, flags=["contract"]))
    for each in operators:
        type_callable(each)(lambda _: lambda a, b: _TYPE if _TYPE in (a, b) else None)
        for kinds in (_TYPE, _TYPE), (_TYPE, types.Number), (types.Number, _TYPE):
            lower_builtin(each, *kinds)(lower)


_arithmetic("fadd", operator.add, operator.iadd)
_arithmetic("fsub", operator.sub, operator.isub)
_arithmetic("fmul", operator.mul, operator.imul)
_arithmetic("fdiv", operator.truediv, operator.itruediv)


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    return builder.bitcast(builder.gep(data, [values[1]]), _VECTOR.as_pointer())


def _is_samples(kind: Any) -> bool:
    return bool(kind.layout == "C" and kind.dtype == types.float32)


def _load(_: Any, array: Any, first: Any) -> Any:
    def lower(context: Any, builder: Any, *call: Any) -> Any:
        return builder.load(_address(context, builder, *call), align=4)

    return (_TYPE(array, types.intp), lower) if _is_samples(array) else None


def _store(_: Any, array: Any, first: Any, vector: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[2], _address(context, builder, signature, values), align=4)

    return (types.void(array, types.intp, _TYPE), lower) if _is_samples(array) else None


def _lowest_bit(_: Any, bits: Any) -> Any:
    def lower(_: Any, builder: Any, __: Any, values: Any) -> Any:
        return builder.cttz(values[0], cgutils.true_bit)

    return types.int64(types.int64), lower


def _function(name: str) -> Any:
    def build(builder: Any, vector: Any) -> Any:
        kind, symbol = ir.FunctionType(_VECTOR, [_VECTOR]), f"llvm.{name}.v{LANES}f32"
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, symbol), [vector])

    return _unary(build)


def _shuffle(order: Iterable[int]) -> Any:
    lanes = list(order)
    return _binary(lambda builder, a, b: _pick(builder, a, b, lanes))


def _reduction(combine: Callable[[Any, Any, Any], Any]) -> Any:
    def build(builder: Any, vector: Any) -> Any:
        while (half := vector.type.count // 2) > 0:
            low, high = (_pick(builder, vector, vector, range(n, n + half)) for n in (0, half))
            vector = combine(builder, low, high)
        return builder.extract_element(vector, _INDEX(0))

    return _unary(build, types.float32)


def _larger(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", a, b), a, b)


def _above(builder: Any, a: Any, b: Any) -> Any:
    bits = builder.bitcast(builder.fcmp_ordered(">", a, b), ir.IntType(LANES))
    return builder.zext(bits, ir.IntType(64))


def zipper(run: int, half: int) -> Any:
    """A function of two vectors that takes `run` lanes of each by turns; `half` is 0 or 1."""
    places = range(half * LANES, (half + 1) * LANES)
    return _shuffle(n // (2 * run) * run + n % run + n // run % 2 * LANES for n in places)


load = intrinsic(_load)
store = intrinsic(_store)
# A number in every lane; and that number plus each lane's own, from 0 to 15.
spread = _unary(lambda _, vector: vector)
counting = _unary(lambda builder, a: builder.fadd(a, _VECTOR([float(n) for n in range(LANES)])))
root, floor, magnitude = map(_function, ("sqrt", "floor", "fabs"))
larger = _binary(_larger)
smaller = _binary(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))
total = _reduction(lambda builder, a, b: builder.fadd(a, b))
highest = _reduction(_larger)
reverse = _unary(lambda builder, a: _pick(builder, a, a, range(LANES - 1, -1, -1)))
# Every other lane of two vectors set end to end.
evens, odds = _shuffle(range(0, 2 * LANES, 2)), _shuffle(range(1, 2 * LANES, 2))
# An integer whose bit n is set if lane n of the first is over that of the second.
above = _binary(_above, types.int64)
lowest_bit = intrinsic(_lowest_bit)
