"""Lines for the user, on standard error."""

import sys
from contextlib import AbstractContextManager, nullcontext, suppress


def say(text: str) -> None:
    """A file's or a device's name may hold escape codes, which must not reach the terminal."""
    shown = "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)
    with suppress(OSError):
        print(f"seyir: {shown}", file=sys.stderr)


def announce_compiling() -> None:
    """Say why a first run is slow, over a progress bar if one is there."""
    notice = "seyir: first run: compiling the kernels. Later starts are quick."
    print(f"\r{notice:79}" if sys.stderr.isatty() else notice, file=sys.stderr)


def compile_notice() -> AbstractContextManager[None]:
    """Announce a compilation within the block, but only to a person at a terminal."""
    if not sys.stderr.isatty():
        return nullcontext()
    from seyir.dsp.jit import on_first_compile

    return on_first_compile(announce_compiling)
