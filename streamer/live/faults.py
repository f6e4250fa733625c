"""Faults for the terminal or the system's log, since nobody may be looking at a page."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from seyir.streamer.jobs.notice import say
from seyir.streamer.live.engine import Engine

_TICK_S = 0.25


@contextmanager
def telling_faults(engine: Engine) -> Iterator[None]:
    """Say each problem of the source or the take once, and when a microphone is back.

    This has a thread of its own, so a log that nobody reads holds up nothing.
    """
    stop = threading.Event()

    def run() -> None:
        told = ("", "")
        while not stop.wait(_TICK_S):
            now = engine.now()
            source = now.source
            problems = (source.problem, now.take.problem if now.take else "")
            for problem, before in zip(problems, told, strict=True):
                if problem and problem != before:
                    say(problem)
            listening = source.state == "running" and (source.kind == "microphone" or now.inviting)
            if told[0] and not source.problem and listening:
                say("The input works now.")
            told = problems

    threading.Thread(target=run, name="faults", daemon=True).start()
    try:
        yield
    finally:
        stop.set()
