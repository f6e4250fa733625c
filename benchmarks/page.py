"""How soon, how often and how late the page shows the demo, and what that costs the server.

    python -m benchmarks.page [--seconds 30] [--starts 9] [--path /stage] [--microphone]

Needs Chromium, as the tests do, and a warm cache: run `seyir demo` once before. With
`--microphone` the demo is played into a virtual microphone, which needs PulseAudio.
"""

import argparse
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from pathlib import Path

import numpy as np
import psutil
import soundfile
from playwright.sync_api import Browser, Page

from benchmarks.day import concert
from tests.support.chromium import NAMES, chromium
from tests.support.pulse import Room
from tests.support.server import Server

_MUSIC = "concert.wav"

# The page draws a message in its next animation frame, so a task posted from there runs once that
# frame has been painted. The server stamps only its newest frame. An older one is taken to have
# been final earlier by its distance in time, so the wait for a block of sound counts too.
_PROBE = """
window.probe = { paints: 0, newest_ms: [], every_ms: [] };
const unpainted = [];
window.WebSocket = class extends WebSocket {
  constructor(url) {
    super(url);
    this.addEventListener("message", ({ data }) => unpainted.push(JSON.parse(data)));
  }
};
const { port1, port2 } = new MessageChannel();
const drawn = [];
port1.onmessage = () => {
  const messages = drawn.shift().filter((m) => m.now && m.frames.time_s.length);
  probe.paints += messages.length > 0;
  for (const { now, frames } of messages) {
    const late_ms = Date.now() - 1000 * now.final_at;
    probe.newest_ms.push(late_ms);
    for (const at_s of frames.time_s) probe.every_ms.push(late_ms + 1000 * (now.time_s - at_s));
  }
};
const request = requestAnimationFrame;
window.requestAnimationFrame = (draw) =>
  request((time) => {
    draw(time);
    drawn.push(unpainted.splice(0));
    port2.postMessage(0);
  });
"""


def browser() -> AbstractContextManager[Browser]:
    if not (path := next(filter(None, map(shutil.which, NAMES)), None)):
        raise SystemExit("This benchmark needs Chromium on the PATH.")
    return chromium(path)


@contextmanager
def cost_of(server: Server) -> Iterator[None]:
    """Print what the server, with its helper processes, uses during the block."""
    process = psutil.Process(server.process.pid)
    family = (process, *process.children(recursive=True))

    def used_s() -> float:
        return sum(sum(each.cpu_times()[:2]) for each in family)

    began_s, before_s = time.monotonic(), used_s()
    yield
    share = (used_s() - before_s) / (time.monotonic() - began_s)
    memory_mb = sum(each.memory_info().rss for each in family) / 1e6
    print(f"Server: {share:.1%} of a core, {memory_mb:.0f} MB")
    health = server.health()
    print(f"Dropped samples: {health['dropped_samples']}; shed updates: {health['shed_updates']}")


def measure(page: Page, server: Server, seconds: float) -> None:
    page.wait_for_timeout(1000)
    with cost_of(server):
        page.evaluate("probe = { paints: 0, newest_ms: [], every_ms: [], at: Date.now() }")
        page.wait_for_timeout(1000 * seconds)
        probe = page.evaluate("({ ...probe, ms: Date.now() - probe.at })")
    print(f"Updates painted: {1000 * probe['paints'] / probe['ms']:.1f} a second")
    for name, key in (("every frame", "every_ms"), ("an update's newest frame", "newest_ms")):
        median, p95 = np.percentile(probe[key], (50, 95))
        print(f"Final to paint, {name}: median {median:.0f} ms, 95th percentile {p95:.0f} ms")


@contextmanager
def started(
    launched: Browser, path: str, room: Room | None, scratch: Path
) -> Iterator[tuple[Page, Server, float]]:
    """A new server on a page with an empty cache, and the seconds until that showed a pitch."""
    with launched.new_page(viewport={"width": 1280, "height": 800}) as page:
        page.add_init_script(_PROBE)
        page.wait_for_timeout(2000)  # the browser's own start is no part of the figure
        player = room and room.play(scratch / _MUSIC)  # its first phrase lasts six seconds
        began_s = time.monotonic()
        server = Server("live" if room else "demo", takes=scratch, env=room and room.env)
        try:
            server.wait()
            page.goto(server.url + path, wait_until="commit")
            page.wait_for_function(
                r"/\w/.test(document.getElementById('perde')?.textContent ?? '')"
            )
            yield page, server, time.monotonic() - began_s
        finally:
            server.stop()
            if player:
                player.kill()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--starts", type=int, default=9)
    parser.add_argument("--path", default="/")
    parser.add_argument("--microphone", action="store_true")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, browser() as launched, ExitStack() as stack:
        room = stack.enter_context(Room()) if options.microphone else None
        if room:
            soundfile.write(Path(scratch) / _MUSIC, *concert())
        firsts_s = []
        for _ in range(options.starts):
            with started(launched, options.path, room, Path(scratch)) as (page, server, first_s):
                firsts_s.append(first_s)
                if len(firsts_s) == options.starts:
                    measure(page, server, options.seconds)
    least, median, most = np.percentile(firsts_s, (0, 50, 100))
    print(f"From the command to the first pitch: median {median:.2f} s, {least:.2f} to {most:.2f}")


if __name__ == "__main__":
    main()
