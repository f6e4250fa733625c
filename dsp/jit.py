"""The one way in which kernels are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Reordering sums is what lets inner loops vectorize. NaN and infinity keep their meaning.
_FAST_MATH = {"reassoc", "contract", "arcp", "nsz", "afn"}


def kernel(function: _Function) -> _Function:
    """Compile on first use, release the GIL, and cache the machine code wherever that can be.

    Numba's cache notices a change in a kernel's own file only. After editing a kernel that
    other files call, delete the `__pycache__` folders.
    """
    options = {"nogil": True, "fastmath": _FAST_MATH, "error_model": "numpy"}
    try:
        compiled = numba.njit(cache=True, **options)(function)
    except RuntimeError:  # no folder is writable: compile on every run
        compiled = numba.njit(**options)(function)
    return cast(_Function, compiled)
