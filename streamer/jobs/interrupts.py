"""A signal's exception can strike at any line. These keep it from being lost or doing harm."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_RETRY_S = 0.05


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Hold Ctrl-C back until the end of the block."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    held: list[int] = []
    handler = signal.signal(signal.SIGINT, lambda number, _: held.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if held:
            signal.raise_signal(signal.SIGINT)


def repeat_when_lost(number: int, raised: type[BaseException]) -> None:
    """Send the signal again if it struck in a finalizer, where Python would print and drop it."""
    report = sys.unraisablehook

    def hook(lost: "sys.UnraisableHookArgs") -> None:
        if not isinstance(lost.exc_value, raised):
            report(lost)
            return
        retry = threading.Timer(_RETRY_S, signal.raise_signal, (number,))
        retry.daemon = True
        retry.start()

    sys.unraisablehook = hook
