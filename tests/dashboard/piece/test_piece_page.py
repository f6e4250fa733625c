"""The piece view in Chromium, on the real engine: the demo song, and a synthetic pupil."""

import json
import re

import pytest
from playwright.sync_api import expect

from seyir.recordings import PIECES
from seyir.streamer.scores.reading import read_score
from seyir.streamer.takes import TakeAbout, TakeStore
from tests.support.lessons import RATE, sing
from tests.support.scores import archive_server, mus2, symbtr, tar_of
from tests.support.server import Server

pytestmark = pytest.mark.realtime

SONG = read_score(PIECES[-1].score_path)
MARKUP = "<img src=x onerror=window.injected=1>"
LESSON = "ussak--etud--sofyan--ders--"
TUNE = "A4:1/4 C5:1/4 D5:1/4 B4b1:1/4"
# A test has no ears and no voice. This notes what the page sounds, and is its microphone.
PUPIL = """
const { setValueAtTime } = AudioParam.prototype;
window.sounded = [];
AudioParam.prototype.setValueAtTime = function (...args) {
  sounded.push(args[0]);
  return setValueAtTime.apply(this, args);
};
const { play } = Audio.prototype;
Audio.prototype.play = function () {
  window.played_s = this.currentTime;
  return play.call(this);
};
navigator.mediaDevices.getUserMedia = async () => {
  const room = new AudioContext();
  const microphone = new MediaStreamAudioDestinationNode(room);
  window.sing = (pitches, note_s) => pitches.forEach((frequency, at) => {
    const voice = new OscillatorNode(room, { frequency, type: "triangle" });
    voice.connect(new GainNode(room, { gain: 0.3 })).connect(microphone);
    voice.start(room.currentTime + 0.3 + at * note_s);
    voice.stop(room.currentTime + 0.3 + (at + 1) * note_s);
  });
  return microphone.stream;
};
"""


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    home = tmp_path_factory.mktemp("pieces")
    with archive_server(tar_of({f"SymbTr/txt/{LESSON}.txt": symbtr(TUNE)})) as url:
        env = {"SEYIR_SCORES_HOME": str(home), "SEYIR_SYMBTR_URL": url}
        server = Server("demo", "--mute", takes=home / "takes", env=env)
        try:
            yield server.wait()
        finally:
            server.stop()


@pytest.fixture(autouse=True)
def _library(page, server):
    expect.set_options(timeout=120_000)  # the first review may have kernels to compile
    errors = []
    page.on("pageerror", lambda error: errors.append(error))
    page.add_init_script(PUPIL)
    page.goto(f"{server.url}/#piece/library")
    yield
    expect.set_options(timeout=5000)
    assert errors == []
    assert not page.evaluate("window.injected")


def keep_song(store, off):
    """A take of the song's first line, in which the commas of some degrees are `off`."""
    sixteenths = [
        note.commas
        for note in SONG.notes
        if note.bar <= 3 and note.pitch
        for _ in range(int(16 * note.value))
    ]
    writer = store.begin(RATE, TakeAbout(piece=SONG.name))
    writer.write(*sing(sixteenths, note_s=0.25, off=off))
    writer.close()
    return writer.id


def test_the_demo_song_is_followed_recorded_and_reviewed(page, server):
    store = TakeStore(server.takes)
    faulty = keep_song(store, {-5: -8})  # its one Irak, in the first bar
    page.fill("#pc-query", "rast sarki")
    page.get_by_role("button", name="Perde Perde").click()
    expect(page.locator("#source")).to_contain_text(PIECES[-1].title)
    expect(page.locator("#pc-sheet")).to_contain_text(re.compile("Aksak.*NAKARAT.*Gel"))
    expect(page.locator("#pc-status")).to_have_text(re.compile("Bar [1-9] of 12"))
    page.click("#pc-record")
    expect(page.locator("#pc-record")).to_have_text(re.compile("Stop 0:(0[5-9]|[1-5])"))
    expect(page.locator("#pc-sheet .now").first).to_be_in_viewport()
    page.click("#pc-record")
    expect(page.locator("#pc-sheet [data-verdict='in tune']").first).to_be_visible()
    assert store.list()[0].about.piece == SONG.name
    expect(page.locator("#pc-progress .point")).to_have_count(2)

    page.select_option("#pc-take", faulty)
    fault = "Hüseynî Aşîran was heard in place of Irak."
    expect(page.locator("#pc-first-bars li")).to_have_text([re.compile(f"Bar 1 .*{fault}")])
    expect(page.locator("#pc-sheet .sign")).to_have_text(["✕"])
    expect(page.locator("#pc-sheet .unplayed")).to_have_count(9)
    page.get_by_role("button", name="Bar 2", exact=True).click()
    assert page.evaluate("played_s") == pytest.approx(16 * 0.25, abs=0.3)
    with page.expect_download() as saved:
        page.click("#pc-save-json")
    record = json.loads(saved.value.path().read_bytes())
    assert (record["counts"]["wrong"], len(record["progress"])) == (1, 2)


def test_scores_are_added_and_a_bar_is_heard_and_sung_back(page):
    page.click("#pc-download")
    expect(page.locator("#pc-downloaded")).to_have_text("Scores added: 1")
    expect(page.locator(f"[data-choose={LESSON}]")).to_be_visible()
    archive = tar_of({"own.mu2": mus2(title=MARKUP), "bad.txt": "Sira\tKod"})
    page.set_input_files("#pc-file", {"name": "a.tgz", "mimeType": "", "buffer": archive})
    expect(page.locator("#pc-added")).to_contain_text(re.compile(r"1\s.*bad.txt: .*NotaAE"))
    page.get_by_role("button", name=f"Remove: {MARKUP}").click()
    page.click("#pc-confirm")
    expect(page.locator("#pc-results li")).to_have_count(len(PIECES) + 1)

    page.click("#this-microphone")
    page.click(f"[data-choose={LESSON}]")
    expect(page.locator("#pc-title")).to_have_text("Ders")
    expect(page.locator("#this-microphone")).to_have_attribute("aria-pressed", "true")
    page.get_by_role("button", name="Bar 1", exact=True).click()
    page.select_option("#pc-ahenk", "mansur")
    page.click("#pc-lower")
    page.click("#pc-loop")
    expect(page.locator("#pc-prompt")).to_have_text("Your turn.")
    page.evaluate("sing([sounded[0], sounded[1], sounded[2] * 9 / 8, sounded[3]], 0.6)")
    commas = page.evaluate("sounded.slice(0, 4).map((hz) => 53 * Math.log2(hz / 220))")
    assert commas == pytest.approx([0, 13, 22, 6.5], abs=0.6)  # the masters' Segâh, not 8
    expect(page.locator("#pc-prompt")).to_contain_text("Hüseynî was heard in place of Nevâ.")
    expect(page.locator("#pc-sheet .sign")).to_have_text(["✕"])
    expect(page.locator("#pc-prompt")).to_contain_text("Round 2")
    page.click("#pc-loop")
    expect(page.locator("#pc-loop")).to_have_text("Listen and repeat")
