"""Sixteen float32 numbers as one value, for the inner loops of kernels.

Numba's own vectorizer keeps sums in memory, cannot shuffle, and is slow to start on short loops.
These are LLVM's portable vectors, which become AVX-512, AVX2, SSE or NEON as the machine allows.
`+`, `-`, `*` and `/` work on them, and with a number on either side. An int16 array gives
vectors of int16, which have only `+`, `-` and `larger`.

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

    def __init__(self, element: Any) -> None:
        super().__init__(f"Lanes({element})")
        self.element = element


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    """The layout of a vector: LLVM's own."""

    def __init__(self, manager: Any, kind: Any) -> None:
        element = manager.lookup(kind.element).get_value_type()
        super().__init__(manager, kind, ir.VectorType(element, LANES))


_TYPE, _INTEGERS = _LanesType(types.float32), _LanesType(types.int16)


def _common(*kinds: Any) -> Any:
    """The type of the vectors among some arguments. Numbers alone make vectors of float32."""
    return _INTEGERS if _INTEGERS in kinds else _TYPE


def padded(count: int) -> int:
    """The least number of whole vectors' lanes that hold `count` numbers."""
    return -(-count // LANES) * LANES


def _pick(builder: Any, first: Any, second: Any, order: Iterable[int]) -> Any:
    lanes = list(order)
    return builder.shuffle_vector(first, second, ir.VectorType(_INDEX, len(lanes))(lanes))


def _vectors(context: Any, builder: Any, signature: Any, values: Any) -> list[Any]:
    """The arguments, with each number copied to every lane."""
    vectors, common = [], _common(*signature.args)
    for kind, value in zip(signature.args, values, strict=True):
        vector = value
        if kind != common:
            number = context.cast(builder, value, kind, common.element)
            vector = builder.insert_element(context.get_value_type(common)(None), number, _INDEX(0))
            vector = _pick(builder, vector, vector, [0] * LANES)
        vectors.append(vector)
    return vectors


def _lowering(build: Callable[..., Any]) -> Callable[..., Any]:
    return lambda context, builder, *call: build(builder, *_vectors(context, builder, *call))


def _unary(build: Callable[[Any, Any], Any], result: Any = _TYPE) -> Any:
    return intrinsic(lambda _, a: (result(a), _lowering(build)))


def _binary(build: Callable[[Any, Any, Any], Any], result: Any = None) -> Any:
    return intrinsic(lambda _, a, b: ((result or _common(a, b))(a, b), _lowering(build)))


def _arithmetic(kind: Any, instruction: str, *operators: Any) -> None:
    flags = ["contract"] if kind == _TYPE else []
    lower = _lowering(lambda builder, a, b: getattr(builder, instruction)(a, b, flags=flags))
    for each in operators:
        type_callable(each)(lambda _: lambda a, b: kind if kind in (a, b) else None)
        for kinds in (kind, kind), (kind, types.Number), (types.Number, kind):
            lower_builtin(each, *kinds)(lower)


_arithmetic(_TYPE, "fadd", operator.add, operator.iadd)
_arithmetic(_TYPE, "fsub", operator.sub, operator.isub)
_arithmetic(_TYPE, "fmul", operator.mul, operator.imul)
_arithmetic(_TYPE, "fdiv", operator.truediv, operator.itruediv)
_arithmetic(_INTEGERS, "add", operator.add, operator.iadd)
_arithmetic(_INTEGERS, "sub", operator.sub, operator.isub)


def _held_in(array: Any) -> Any:
    """The type of an array's vectors, or None if it has none."""
    kinds = {kind.element: kind for kind in (_TYPE, _INTEGERS)}
    return kinds.get(array.dtype) if array.layout == "C" else None


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    vector = context.get_value_type(_held_in(signature.args[0]))
    return builder.bitcast(builder.gep(data, [values[1]]), vector.as_pointer())


def _load(_: Any, array: Any, first: Any) -> Any:
    def lower(context: Any, builder: Any, *call: Any) -> Any:
        return builder.load(_address(context, builder, *call), align=array.dtype.bitwidth // 8)

    return (kind(array, types.intp), lower) if (kind := _held_in(array)) else None


def _store(_: Any, array: Any, first: Any, vector: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> None:
        address = _address(context, builder, signature, values)
        builder.store(values[2], address, align=array.dtype.bitwidth // 8)

    return (types.void(array, types.intp, kind), lower) if (kind := _held_in(array)) else None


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
    compare = builder.fcmp_ordered if a.type.element == _VECTOR.element else builder.icmp_signed
    return builder.select(compare(">", a, b), a, b)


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
