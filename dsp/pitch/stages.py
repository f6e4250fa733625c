"""Kernels bound to their buffers, and a way to run several in one call from Python.

A live block is so short that calling each kernel from Python would cost as much as its work.
Compiling them into one would double the wait at the first start. So a `Program` writes each
kernel's address and arguments down once, as machine code reads them, and `run` calls from there.
"""

import hashlib
from collections.abc import Callable, Sequence
from typing import Any, cast

import numba
import numpy as np
from numba import types
from numba.core.registry import cpu_target
from numba.extending import NativeValue, intrinsic, models, register_model, unbox

from seyir.dsp.frames import Samples
from seyir.dsp.pitch.compiled import in_place

_NO_SOUND = np.zeros(0, np.float32)


class Stage:
    """An `in_place` kernel with the `state` that it takes at every call, always of the same types.

    Its parameters begin with `sound` and `count`, or with `count` alone.
    """

    def __init__(self, kernel: Callable[..., Any], *state: object) -> None:
        self.kernel: Any = kernel
        self._state, self._listens = state, kernel.__code__.co_varnames[0] == "sound"

    def __call__(self, sound: Samples, count: int) -> Any:
        return self.kernel(*self.arguments(sound, count))

    def arguments(self, sound: Samples = _NO_SOUND, count: int = 0) -> tuple[object, ...]:
        return (sound, count, *self._state) if self._listens else (count, *self._state)


class Program:
    """A record of some `state` and of stages, of which only the last returns a value: a count.

    `call` is the machine code of `entry`, whose parameters have the types `given`, and then take
    `address`. From that, `read` gives the state, and the stages for `run`. No dispatcher works out
    the types at each call, so they must be certain.
    """

    def __init__(
        self, entry: Any, given: tuple[Any, ...], state: tuple[Any, ...], stages: Sequence[Stage]
    ) -> None:
        self._parts = entry, given, state, stages  # keeps alive all that the record points to
        record = state, tuple((_address(one), one.arguments()) for one in stages)
        key = entry, *(one.kernel for one in stages)
        if key not in _BUILT:
            kind, context = _Address(numba.typeof(record)), cpu_target.target_context
            size = context.get_abi_sizeof(context.get_value_type(kind.record))
            write = cast(Any, _write).compile((kind, kind.record))
            _BUILT[key] = size, write, entry.compile((*given, kind))
        size, write, self.call = _BUILT[key]
        self._memory = np.empty(size, np.uint8)
        self.address = self._memory.ctypes.data
        write(self.address, record)

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy writes a record of its own."""
        return Program, self._parts


_ADDRESSES: dict[object, int] = {}
_BUILT: dict[object, tuple[int, Callable[..., None], Callable[..., Any]]] = {}


def _address(stage: Stage) -> int:
    """Where the kernel's machine code starts."""
    if stage.kernel not in _ADDRESSES:
        kinds = tuple(map(numba.typeof, stage.arguments()))
        stage.kernel.compile(kinds)
        compiled = stage.kernel.overloads[kinds]
        name = compiled.fndesc.llvm_func_name
        _ADDRESSES[stage.kernel] = compiled.library.get_pointer_to_function(name)
    return _ADDRESSES[stage.kernel]


class _Address(types.Type):  # type: ignore[misc]
    """The type of a record's address, which Python passes as an integer."""

    def __init__(self, record: Any) -> None:
        super().__init__(f"Address({hashlib.sha256(str(record).encode()).hexdigest()})")
        self.record = record


@register_model(_Address)
class _AddressModel(models.PrimitiveModel):  # type: ignore[misc]
    """The layout of an address: a pointer to the record as it stands in registers."""

    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, manager.lookup(kind.record).get_value_type().as_pointer())


@unbox(_Address)  # type: ignore[untyped-decorator]
def _from_integer(kind: Any, integer: Any, unboxing: Any) -> Any:
    pointer = unboxing.pyapi.long_as_voidptr(integer)
    return NativeValue(unboxing.builder.bitcast(pointer, unboxing.context.get_value_type(kind)))


def _read(_: Any, address: Any) -> Any:
    return address.record(address), lambda _, builder, __, values: builder.load(values[0])


def _store(_: Any, address: Any, record: Any) -> Any:
    def lower(_: Any, builder: Any, __: Any, values: Any) -> None:
        builder.store(values[1], values[0])

    return types.void(address, record), lower


def _run(_: Any, stages: Any, sound: Any, count: Any) -> Any:
    def lower(context: Any, builder: Any, _: Any, values: Any) -> Any:
        for index, (_, kinds) in enumerate(stages):
            address = builder.extract_value(values[0], (index, 0))
            given = values[1:] if kinds[0] == sound else values[2:]
            bound = (builder.extract_value(values[0], (index, 1, n)) for n in range(len(kinds)))
            arguments = [*given, *list(bound)[len(given) :]]
            returns = types.int64 if index == len(stages) - 1 else types.none
            pointer = context.call_conv.get_function_type(returns, kinds).as_pointer()
            code = builder.inttoptr(address, pointer)
            _, result = context.call_conv.call_function(builder, code, returns, kinds, arguments)
        return result

    return types.int64(stages, sound, types.int64), lower


# In a kernel, `run(stages, sound, count)` calls each in turn, and returns the last one's count.
run = intrinsic(_run)
read, _put = intrinsic(_read), intrinsic(_store)


@in_place
def _write(address: Any, record: Any) -> None:
    _put(address, record)
