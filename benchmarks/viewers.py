"""Twenty viewers of one virtual microphone, and one more who has stalled.

    python -m benchmarks.viewers [--viewers 20] [--pages 1] [--seconds 30]

`--pages` of the viewers are tabs in Chromium. The others read and answer the same feed without
drawing it, as viewers on machines of their own would. Last, the microphone is stalled.
Needs PulseAudio, as the tests do.
"""

import argparse
import signal
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import soundfile
from playwright.sync_api import Page

from benchmarks.day import concert
from benchmarks.page import browser, cost_of
from tests.support.feed import viewer
from tests.support.pulse import Room
from tests.support.server import Server
from tests.support.waiting import wait_for


def follow(server: Server, done: threading.Event) -> float:
    """The updates that one viewer gets in a second."""
    with viewer(server) as watching:
        began_s = time.monotonic()
        while not done.is_set():
            watching.receive()
            watching.answer()
        return watching.state["serial"] / (time.monotonic() - began_s)


def stall(room: Room, page: Page) -> None:
    """The slowest fault to notice: the sound server stops without an error."""
    began_s = time.monotonic()
    room.process.send_signal(signal.SIGSTOP)
    page.wait_for_function("document.getElementById('problem').textContent")
    print(f"A stalled microphone is on the page after {time.monotonic() - began_s:.2f} s")


def watch(server: Server, room: Room, *, viewers: int, pages: int, seconds: float) -> None:
    done = threading.Event()
    with browser() as launched, viewer(server), ThreadPoolExecutor(viewers) as pool:
        tabs = [launched.new_page() for _ in range(pages)]
        for tab in tabs:
            tab.goto(server.url)
        rates = [pool.submit(follow, server, done) for _ in range(viewers - pages)]
        try:
            wait_for(lambda: server.health()["viewers"] == viewers + 1)
            with cost_of(server):
                time.sleep(seconds)
        finally:
            done.set()
        if rates:
            print(f"Slowest viewer: {min(rate.result() for rate in rates):.1f} updates a second")
        if tabs:
            stall(room, tabs[0])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--viewers", type=int, default=20)
    parser.add_argument("--pages", type=int, default=1)
    parser.add_argument("--seconds", type=float, default=30)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, Room() as room:
        music = Path(scratch) / "concert.wav"
        soundfile.write(music, *concert())
        server = Server("live", takes=Path(scratch) / "takes", env=room.env)
        try:
            room.play(music)
            server.wait()
            wait_for(lambda: server.now()["f0_hz"])
            watch(server, room, **vars(options))
        finally:
            server.stop()


if __name__ == "__main__":
    main()
