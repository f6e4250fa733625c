import io
import itertools
import signal
import sys
import time

import pytest

from seyir.streamer.jobs.batch import Batch
from seyir.streamer.jobs.interrupts import repeat_when_lost

HIDE_CURSOR, SHOW_CURSOR = "\x1b[?25l", "\x1b[?25h"


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture(autouse=True)
def heed_ctrl_c():
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, handler)


def test_ctrl_c_at_any_step_of_the_progress_bar_ends_the_run_with_the_cursor_shown(
    tmp_path, monkeypatch
):
    monkeypatch.setenv("TERM", "xterm")

    def run(strike_at):
        """Returns how many calls the bar's `start` and `stop` made."""
        calls = itertools.count()

        def strike(frame, event, _):
            caller = frame.f_back.f_code if frame.f_back else frame.f_code
            in_bar = caller.co_qualname in ("Live.start", "Live.stop")
            if event == "call" and in_bar and next(calls) == strike_at:
                signal.raise_signal(signal.SIGINT)

        monkeypatch.setattr(sys, "stderr", Terminal())
        sys.setprofile(strike)
        try:
            list(Batch([tmp_path / "a", tmp_path / "b"]).run(str, jobs=1))
        finally:
            sys.setprofile(None)
        return next(calls)

    steps = run(None)
    assert steps > 20
    for step in range(steps):
        with pytest.raises(KeyboardInterrupt):
            run(step)
        shown = sys.stderr.getvalue()
        assert shown.rfind(SHOW_CURSOR) > shown.rfind(HIDE_CURSOR)


def test_ctrl_c_in_a_finalizer_is_not_lost(monkeypatch):
    class Struck:
        def __del__(self):
            signal.raise_signal(signal.SIGINT)

    def work():
        Struck()
        for _ in range(1000):
            time.sleep(0.01)

    printed = []
    monkeypatch.setattr(sys, "unraisablehook", printed.append)
    repeat_when_lost(signal.SIGINT, KeyboardInterrupt)
    with pytest.raises(KeyboardInterrupt):
        work()
    assert not printed
