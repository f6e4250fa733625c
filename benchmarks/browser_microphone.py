"""How late a browser's microphone reaches its screen, and whether any of its sound is lost.

    python -m benchmarks.browser_microphone [--seconds 60] [--delay-ms 100 --jitter-ms 50]

Chromium's fake capture device plays two synthetic notes a second, and a take is recorded. With a
delay, page and sound go through a proxy on loopback that adds it in each direction.
"""

import argparse
import shutil
import tempfile
from contextlib import ExitStack, closing
from pathlib import Path

import numpy as np
import soundfile
from numpy.lib.stride_tricks import sliding_window_view
from playwright.sync_api import Page

from benchmarks.page import cost_of
from seyir.streamer.takes import TakeStore
from tests.support import fake_microphone
from tests.support.chromium import NAMES, chromium
from tests.support.live import note, rest, saved
from tests.support.proxy import DelayingProxy
from tests.support.server import Server

_RATE = 48_000
_NOTE_S, _PERIOD_S = 0.3, 0.5
_LOUD = 0.02

# Onsets are timed on a copy of the microphone's track, before Seyir's code has the sound. Its
# blocks carry capture times; the block that came soonest ties those to the page's clock. The page
# draws an update in the next animation frame, so a task that is posted from that frame runs
# once a note's first pitch has been painted.
_PROBE = """
window.probe = { onsets: [], counts_ms: [], paints: [], offset: Infinity };
const ask = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
navigator.mediaDevices.getUserMedia = async (wanted) => {
  const media = await ask(wanted);
  const track = media.getAudioTracks()[0].clone();
  let [quiet, count] = [0, 0];
  const write = (block) => {
    const samples = new Float32Array(block.numberOfFrames);
    block.copyTo(samples, { planeIndex: 0, format: "f32-planar" });
    const ms = (i) => block.timestamp / 1000 + (1000 * i) / block.sampleRate;
    probe.offset = Math.min(probe.offset, performance.now() - ms(samples.length));
    for (let i = 0; i < samples.length; i++, count++) {
      if (Math.abs(samples[i]) < LOUD) quiet++;
      else {
        if (quiet > 0.1 * block.sampleRate) {
          probe.onsets.push(ms(i));
          probe.counts_ms.push((1000 * count) / block.sampleRate);
        }
        quiet = 0;
      }
    }
    block.close();
  };
  new MediaStreamTrackProcessor({ track, maxBufferSize: 500 }).readable
    .pipeTo(new WritableStream({ write }));
  return media;
};
const notePaint = () => {
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = () => (port1.close(), probe.paints.push(performance.now()));
  port2.postMessage(0);
};
window.WebSocket = class extends WebSocket {
  voiced_s = -Infinity;
  constructor(url) {
    super(url);
    this.addEventListener("message", ({ data }) => {
      const { time_s, f0_hz } = JSON.parse(data).frames;
      time_s.forEach((at_s, i) => {
        if (!f0_hz[i]) return;
        if (at_s - this.voiced_s > 0.1) requestAnimationFrame(notePaint);
        this.voiced_s = at_s;
      });
    });
  }
};
""".replace("LOUD", str(_LOUD))


def record(page: Page, server: Server, wanted: bool) -> None:
    page.request.post(f"{server.url}/api/practice/record", data={"wanted": wanted})


def print_latency(page: Page, since_ms: float) -> None:
    probe = page.evaluate("probe")
    onsets_ms = np.array(probe["onsets"][:-2]) + probe["offset"]
    onsets_ms, paints_ms = onsets_ms[onsets_ms > since_ms], np.array([*probe["paints"], np.inf])
    late_ms = paints_ms[np.searchsorted(paints_ms, onsets_ms)] - onsets_ms
    median, p95 = np.percentile(late_ms, (50, 95), method="higher")
    print(f"{len(late_ms)} notes, onset to paint: median {median:.0f} ms, 95th {p95:.0f} ms")


def print_wholeness(page: Page, takes: Path) -> None:
    """A sample that is lost or added, counted or not, changes the time from one note to the next.

    The fake device is itself uneven, so those times are compared with the microphone's own.
    """
    (take,) = TakeStore(takes).list()
    samples, rate = soundfile.read(take.audio_path, dtype="float32")
    loud = np.flatnonzero(np.abs(samples) > _LOUD)
    kept_ms = 1000 * np.diff(loud[1:][np.diff(loud) > 0.1 * rate]) / rate
    sung_ms = sliding_window_view(np.diff(page.evaluate("probe.counts_ms")), len(kept_ms))
    off_ms = min(np.abs(sung_ms - kept_ms), key=np.sum)
    print(
        f"Take: {take.duration_s:.1f} s, {len(kept_ms) + 1} notes, "
        f"{np.count_nonzero(off_ms > 0.5)} moved by over 0.5 ms (most {off_ms.max():.1f} ms)"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--delay-ms", type=float, default=0)
    parser.add_argument("--jitter-ms", type=float, default=0)
    options = parser.parse_args()
    if not (path := next(filter(None, map(shutil.which, NAMES)), None)):
        raise SystemExit("This benchmark needs Chromium on the PATH.")
    with ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        pause = rest(_PERIOD_S - _NOTE_S, _RATE)
        parts = [part for hz in (220, 294, 330, 247) for part in (pause, note(hz, _NOTE_S, _RATE))]
        notes = saved(scratch / "notes.wav", *parts, rate=_RATE)
        server = Server("demo", "--mute", takes=scratch / "takes")
        stack.callback(server.stop)
        port = server.wait().port
        if options.delay_ms:
            proxy = DelayingProxy(port, options.delay_ms / 1000, options.jitter_ms / 1000)
            port = stack.enter_context(closing(proxy)).port
        browser = stack.enter_context(chromium(path, *fake_microphone.flags(notes)))
        page = browser.new_page(viewport={"width": 390, "height": 844})
        page.add_init_script(_PROBE)
        page.goto(f"http://127.0.0.1:{port}")
        page.wait_for_selector("#this-microphone[aria-pressed]")
        page.click("#this-microphone")
        page.wait_for_selector("#open-microphone:not(:empty)", state="attached")
        page.wait_for_timeout(3000)
        record(page, server, True)
        since_ms = page.evaluate("performance.now()")
        with cost_of(server):
            page.wait_for_timeout(1000 * options.seconds)
        record(page, server, False)
        if not options.delay_ms:  # a longer wait could be taken for the next note's
            print_latency(page, since_ms)
        print_wholeness(page, scratch / "takes")


if __name__ == "__main__":
    main()
