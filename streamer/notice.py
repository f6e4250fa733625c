"""Telling the user why a first run is slow."""

import sys
from contextlib import AbstractContextManager, nullcontext


def announce_compiling() -> None:
    """Say so on standard error, over a progress bar if one is there."""
    notice = "seyir: first run: compiling the kernels. Later starts are quick."
    print(f"\r{notice:79}" if sys.stderr.isatty() else notice, file=sys.stderr)


def compile_notice() -> AbstractContextManager[None]:
    """Announce a compilation within the block, but only to a person at a terminal."""
    if not sys.stderr.isatty():
        return nullcontext()
    from dsp.jit import on_first_compile

    return on_first_compile(announce_compiling)
