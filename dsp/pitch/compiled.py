"""Kernels that work in buffers made beforehand, as a live stream's short blocks call for.

They are compiled without Numba's memory manager. So they cannot allocate, and they are spared
the atomic count of references that every row or slice of an array would otherwise cost.
"""

import math
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np

from seyir.dsp.frames import Samples
from seyir.dsp.jit import kernel

_Function = TypeVar("_Function", bound=Callable[..., Any])
_CACHE_LINE = 64


def in_place(function: _Function) -> _Function:
    """A kernel that neither makes nor returns an array."""
    compiled = kernel(function)
    cast(Any, compiled).targetoptions.update(_nrt=False, no_cfunc_wrapper=True)
    return compiled


def inner(function: _Function) -> _Function:
    """An `in_place` kernel for other kernels alone: with no way in from Python, it builds fast."""
    compiled = in_place(function)
    cast(Any, compiled).targetoptions.update(no_cpython_wrapper=True, forceinline=True)
    return compiled


def buffer(*shape: int) -> Samples:
    """Zeros that start on a cache line, where a vector is read in one access rather than two."""
    size = math.prod(shape)
    room = np.zeros(size + _CACHE_LINE // 4, np.float32)
    first = -room.ctypes.data % _CACHE_LINE // 4
    return room[first : first + size].reshape(shape)


def aligned(values: np.ndarray) -> Samples:
    """A copy of `values` in a `buffer`."""
    copy = buffer(*values.shape)
    copy[...] = values
    return copy
