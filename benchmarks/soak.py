"""Half an hour in real time: a virtual microphone, the server, and the page in Chromium.

    python -m benchmarks.soak [--minutes 30]

Needs PulseAudio and Chromium, as the tests do. Prints a line for each minute.
"""

import argparse
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil
import soundfile

from benchmarks.day import concert
from benchmarks.page import browser
from tests.support.pulse import Room
from tests.support.server import Server

SETTLING_MINUTES = 10  # the timeline holds ten minutes, and grows until then


def watch(server: Server, room: Room, music: Path, minutes: int) -> None:
    process, rows = psutil.Process(server.process.pid), []
    with browser() as launched:
        page = launched.new_page(viewport={"width": 1280, "height": 800})
        page.goto(server.url)
        tools = page.context.new_cdp_session(page)
        player = room.play(music)
        print("minute  server_mb  page_heap_mb  nodes  dropped  perde")
        for minute in range(1, minutes + 1):
            until = time.monotonic() + 60
            while time.monotonic() < until:
                page.wait_for_timeout(500)
                player = player if player.poll() is None else room.play(music)
            tools.send("HeapProfiler.collectGarbage")
            family = (process, *process.children())
            server_mb = sum(each.memory_info().rss for each in family) / 1e6
            heap_mb = tools.send("Runtime.getHeapUsage")["usedSize"] / 1e6
            rows.append((server_mb, heap_mb))
            print(
                f"{minute:6}  {server_mb:9.1f}  {heap_mb:12.2f}  "
                f"{tools.send('Memory.getDOMCounters')['nodes']:5}  "
                f"{server.now()['dropped_samples']:7}  {page.inner_text('#perde')}",
                flush=True,
            )
    if len(settled := np.array(rows[SETTLING_MINUTES - 1 :])) > 1:
        server_mb, heap_mb = settled[-1] - settled[0]
        print(f"Growth once settled: server {server_mb:.1f} MB, page {heap_mb:.2f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=int, default=30)
    minutes = parser.parse_args().minutes
    with tempfile.TemporaryDirectory() as scratch, Room() as room:
        music = Path(scratch) / "concert.wav"
        soundfile.write(music, *concert())
        server = Server("live", takes=Path(scratch) / "takes", env=room.env).wait()
        try:
            watch(server, room, music, minutes)
        finally:
            server.stop()


if __name__ == "__main__":
    main()
