"""The one way in which kernels are compiled."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from seyir.dsp.kernel_cache import KernelCache

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Reordering sums is what lets inner loops vectorize. NaN and infinity keep their meaning.
_FAST_MATH = {"reassoc", "contract", "arcp", "nsz", "afn"}


def kernel(function: _Function) -> _Function:
    """Compile on first use, release the GIL, and cache the machine code wherever that can be."""
    compiled = numba.njit(nogil=True, fastmath=_FAST_MATH, error_model="numpy")(function)
    with suppress(RuntimeError):  # no folder is writable: compile on every run
        compiled._cache = KernelCache(function)
    return cast(_Function, compiled)


def import_leanly() -> None:
    """Import what kernels need, without the part of SciPy that Numba would load and never use.

    That slows the live page's start. Afterwards Numba may take BLAS to be missing, so this is for
    Seyir's own process, and not for a program that imports it.
    """
    if "scipy.linalg" not in sys.modules:
        sys.modules["scipy.linalg"] = cast(Any, None)  # None makes an import fail
        try:
            import_module("numba.np.arraymath")
        finally:
            del sys.modules["scipy.linalg"]


class _FirstCompile(event.Listener):  # type: ignore[misc]
    """A listener that tells of the first compilation alone."""

    def __init__(self, notify: Callable[[], object]) -> None:
        self._pending = [notify]

    def on_start(self, _: object) -> None:
        if self._pending:
            self._pending.pop()()

    def on_end(self, _: object) -> None:
        pass


@contextmanager
def on_first_compile(notify: Callable[[], object]) -> Iterator[None]:
    """Call `notify` once if any kernel in the block has to be compiled rather than loaded."""
    with event.install_listener("numba:compile", _FirstCompile(notify)):
        yield
