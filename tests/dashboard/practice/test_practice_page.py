"""The practice view in Chromium, with a synthetic pupil playing into the real engine."""

import base64
import json
import re
from urllib.parse import quote

import pytest
from playwright.sync_api import expect

from seyir.dsp.practice.drone import drone_partials
from tests.support.lessons import KARAR_HZ, MELODY, keep_take, wav
from tests.support.waiting import wait_for

pytestmark = pytest.mark.realtime

MARKUP = '<img src=x onerror="window.injected=1"> & <b>Ş</b>'
# Notes what the page sounds, since a test has no ears.
EARS = """
window.sines = [];
const start = OscillatorNode.prototype.start;
OscillatorNode.prototype.start = function () {
  sines.push(this.frequency.value);
  start.call(this);
};
const play = Audio.prototype.play;
Audio.prototype.play = function () {
  window.player = this;
  return play.call(this);
};
"""
DROP = """([data, name]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([Uint8Array.from(atob(data), (c) => c.charCodeAt())], name));
  const drop = new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true });
  document.getElementById("p-takes").dispatchEvent(drop);
}"""
UNFILLED_PX = """Math.max(...["p-take-chart", "p-degrees"].map((id) => {
  const chart = document.getElementById(id);
  const { width, height } = chart.querySelector("svg").getBoundingClientRect();
  const narrow = chart.querySelector(".nsewdrag").getBoundingClientRect().width < width - 120;
  return Math.abs(chart.offsetWidth - width) + Math.abs(chart.offsetHeight - height) + 99 * narrow;
}))"""


class Pupil:
    def __init__(self, page, server):
        self.page, self.server = page, server

    def open(self, place=""):
        self.page.goto(f"{self.server.url}/#practice{place}")
        expect(self.page.locator("#p-folder")).to_contain_text(str(self.server.takes))

    def review(self):
        self.open("/review")
        expect(self.page.locator("#p-review")).to_have_attribute("aria-busy", "false")

    def post(self, route, **body):
        assert self.page.request.post(f"{self.server.url}/api/{route}", data=body).ok

    def sing(self, degrees, **manner):
        url = f"{self.server.url}/api/file?name=pupil.wav"
        assert self.page.request.put(url, data=wav(degrees, **manner)).ok

    def setting(self, name):
        feed = "(await import('/assets/core/feed.js'))"
        return self.page.evaluate(f"async () => {feed}.state.settings.{name}")

    def save(self, kind):
        with self.page.expect_download() as download:
            self.page.click(f"#p-save-{kind}")
        return download.value.suggested_filename, download.value.path().read_bytes()

    def heard(self, button):
        """Where in which recording the sound starts when `button` is pressed."""
        return button.evaluate(
            "b => (b.click(), [decodeURIComponent(player.src), player.currentTime])"
        )


@pytest.fixture(autouse=True)
def patience():
    expect.set_options(timeout=120_000)  # the first report may have kernels to compile


@pytest.fixture
def pupil(page, studio, store):
    errors = []
    page.on("pageerror", lambda error: errors.append(error))
    page.add_init_script(EARS)
    pupil = Pupil(page, studio)
    pupil.post("settings", makam=None, tonic_hz=None, tuning="aeu", theory_only=False)
    yield pupil
    assert errors == []
    assert not page.evaluate("window.injected")


def test_from_choosing_a_makam_to_the_saved_report(pupil, page, store):
    pupil.open()
    page.select_option("#p-makam", "ussak")
    expect(page.locator("#p-scale-name")).to_contain_text("Uşşak")
    page.select_option("#p-ahenk", "mansur")
    expect(page.locator("#p-scale-name")).to_contain_text("Uşşak on 440")
    page.click("#p-lower")
    expect(page.locator("#p-scale-name")).to_contain_text("Uşşak on 220")
    expect(page.locator("#p-ahenk")).to_have_value("mansur")

    page.get_by_role("button", name="Segâh").click()
    assert 6 < 53 * page.evaluate("Math.log2(sines[0] / 220)") < 7.2

    pupil.sing([0], note_s=60, karar_hz=KARAR_HZ / 2)
    page.click("#p-up")
    expect(page.locator("#p-prompt")).to_contain_text("Segâh")
    expect(page.locator("#p-scale .key").first).to_contain_text("✓")
    pupil.sing([8.6], note_s=60)
    expect(page.locator("#p-offset b")).to_have_text("▲ sharp")
    expect(page.locator("#p-band")).to_contain_text("Masters play it")
    expect(page.locator("#p-prompt")).to_contain_text("Hold Segâh")
    from_s = pupil.server.now()["time_s"]
    wait_for(lambda: pupil.server.now()["time_s"] > from_s + 2)
    expect(page.locator("#p-perde")).to_have_text("Segâh")
    pupil.sing([6.5], note_s=60)
    expect(page.locator("#p-scale .key").nth(1)).to_contain_text(re.compile(r"✓ 6\.[4-7]"))
    page.click("#p-quit")

    pupil.sing([0], note_s=60)
    page.click("#p-record")
    expect(page.locator("#p-record")).to_contain_text("Stop")
    pupil.sing((0, 13, 6.5, 13, 22, 13, 6.5, 13, 0), off={13: 1.5})
    wait_for(lambda: pupil.server.health()["source"]["state"] == "ended")
    page.click("#p-record")
    expect(page.locator("#p-fixes li")).to_have_text([re.compile("^Çargâh is sharp")])
    expect(page.locator("#p-table tr", has_text="Segâh")).to_contain_text("in tune")

    page.click("#p-rename")
    page.keyboard.type("İlk ders")
    page.keyboard.press("Enter")
    expect(page.locator("#p-list b")).to_have_text(["İlk ders"])
    name, content = pupil.save("html")
    assert name == "İlk ders.report.html"
    assert "Çargâh is sharp" in content.decode()
    degrees = {d["perde"]: d for d in json.loads(pupil.save("json")[1])["degrees"]}
    assert degrees["Çargâh"]["played_commas"] == pytest.approx(14.5, abs=0.15)
    assert (store.list()[0].about.makam, pupil.server.now()["dropped_samples"]) == ("ussak", 0)


def test_the_drone_follows_the_karar_and_ends_with_the_view(pupil, page):
    pupil.post("settings", makam="rast", tonic_hz=196)
    pupil.open()
    page.click("#p-drone")
    wait_for(lambda: page.evaluate("sines") == [hz for hz, _ in drone_partials(196)])
    expect(page.locator("#p-drone")).to_have_attribute("aria-pressed", "true")
    page.click("#p-higher")
    wait_for(lambda: page.evaluate("sines.slice(6)") == [hz for hz, _ in drone_partials(392)])
    wait_for(lambda: pupil.setting("drone_hz") == 392)
    page.click("nav a[href='#live']")
    wait_for(lambda: pupil.setting("drone_hz") is None)


def test_the_exercise_falls_by_the_makams_own_scale(pupil, page):
    pupil.post("settings", makam="rast", tonic_hz=196)
    pupil.open()
    expect(page.locator("#p-scale small")).to_contain_text(["44 ↓", "48 ↑"])
    page.click("#p-down")
    for perde in ("Gerdâniye", "Acem", "Hüseynî"):
        expect(page.locator("#p-prompt")).to_contain_text(perde)
        page.click("#p-skip")
    page.click("#p-quit")


def test_the_needle_says_when_it_has_only_the_theory(pupil, page):
    pupil.post("settings", makam="ussak", tonic_hz=KARAR_HZ)
    pupil.sing([6.5], note_s=60)
    pupil.open()
    expect(page.locator("#p-offset b")).to_have_text("✓ in tune")
    page.click("#p-theory")
    expect(page.locator("#p-offset b")).to_have_text("▼ flat")
    expect(page.locator("#p-band")).to_contain_text("theory alone")
    pupil.post("settings", makam="isfahan", theory_only=False)
    expect(page.locator("#p-band")).to_contain_text("no masters’ band")
    pupil.post("settings", makam=None, tuning="swara")
    expect(page.locator("#p-scale b").nth(7)).to_have_text("Pa")
    pupil.post("pause", paused=True)


def test_review_plays_zooms_finds_a_phrase_and_leads_back_to_practice(pupil, page, store):
    keep_take(store, MARKUP)
    keep_take(store, MARKUP, off={31: -1.6})
    pupil.review()
    expect(page.locator("#p-title")).to_have_text(MARKUP)
    expect(page.locator("#p-progress-text")).to_contain_text("last 2 takes")
    point = page.locator("#p-progress .point").first
    point.hover(force=True)
    expect(page.locator("#p-progress .hovertext")).to_contain_text("<b>Ş</b>")

    area = page.locator("#p-take-chart .nsewdrag")
    area.scroll_into_view_if_needed()
    box = area.bounding_box()
    whole_s = len(MELODY) * 0.6

    def drag(start_s, end_s):
        for act, time_s in ((page.mouse.down, start_s), (page.mouse.up, end_s)):
            page.mouse.move(box["x"] + box["width"] * time_s / whole_s, box["y"] + 99, steps=3)
            act()

    def span_s():
        return page.evaluate("document.getElementById('p-take-chart').layout.xaxis.range")

    drag(6.5, 6.5)
    expect(page.locator("#p-take-time")).to_contain_text("0:06 /")
    page.press("#p-take-play", "Enter")
    wait_for(lambda: page.evaluate("window.player?.currentTime > 7"))
    page.press("#p-take-play", "Enter")
    expect(page.locator("#p-take-play")).to_have_text("Play")
    share = (page.locator("#p-take-head").bounding_box()["x"] - box["x"]) / box["width"]
    assert share * whole_s == pytest.approx(page.evaluate("player.currentTime"), abs=0.15)

    box = area.bounding_box()
    drag(2, 4)
    wait_for(lambda: span_s() == pytest.approx([2, 4], abs=0.15))
    page.click("#p-take-all")
    page.click("#p-phrase summary")
    area.scroll_into_view_if_needed()
    box = area.bounding_box()
    drag(1.2, 4.8)
    expect(page.locator("#p-matches li")).to_have_count(1)
    assert pupil.heard(page.locator("#p-matches button"))[1] == pytest.approx(7.8, abs=0.4)

    assert pupil.save("midi")[1].startswith(b"MThd")
    assert re.fullmatch(r"[\w ]+\.notes\.csv", pupil.save("notes")[0])
    page.locator("#p-fixes").get_by_role("button", name="Practise").click()
    expect(page.locator("#p-prompt")).to_contain_text("Hüseynî")
    pupil.sing([31.3], note_s=60)
    expect(page.locator("#p-prompt")).to_contain_text("That is the place")
    pupil.post("pause", paused=True)


def test_a_teacher_at_another_pitch_and_tempo_shows_the_missed_note(pupil, page, store):
    take_id = keep_take(store, off={44: 2})
    pupil.open("/compare")
    teacher = wav(MELODY, note_s=0.4, karar_hz=330)
    page.set_input_files("#p-file", {"name": "<i>hoca.wav", "mimeType": "", "buffer": teacher})
    first = page.locator("#p-differences li").first
    expect(first).to_contain_text(re.compile(r"Gerdâniye is (1\.9|2\.[01]) commas .* higher"))
    expect(page.locator("#p-reference option:checked")).to_have_text("<i>hoca.wav")
    expect(page.locator("#p-pair-time")).to_contain_text("0:00")
    url, time_s = pupil.heard(first.get_by_role("button", name="Yours"))
    assert (take_id in url, time_s) == (True, pytest.approx(6.0 - 0.8, abs=0.2))
    url, time_s = pupil.heard(first.get_by_role("button", name="Reference"))
    assert ("upload:" in url, time_s) == (True, pytest.approx(4.0 - 0.8, abs=0.2))
    wait_for(lambda: page.evaluate("player.paused && player.currentTime > 4.4"))
    at_s = float(page.input_value("#p-pair-seek"))
    assert at_s == pytest.approx(1.5 * page.evaluate("player.currentTime"), abs=0.4)
    page.click("#p-pair-loop")
    pupil.heard(first.get_by_role("button", name="Yours"))
    page.click("#p-side-reference")
    times_s = []
    wait_for(
        lambda: times_s.append(page.evaluate("player.currentTime")) or times_s[-1] < max(times_s)
    )
    assert "upload" in page.evaluate("player.src")
    assert 3 < min(times_s) < max(times_s) < 5
    page.click("#p-pair-play")

    page.set_input_files("#p-file", {"name": "şiir.txt", "mimeType": "", "buffer": b"no sound"})
    expect(page.locator("#toast")).to_contain_text("şiir.txt: ")


def test_a_dropped_file_is_a_take_whose_guess_is_corrected_and_which_loops(pupil, page, store):
    pupil.open()
    page.evaluate(DROP, [base64.b64encode(wav(MELODY, off={13: 1.6})).decode(), "Meşk 1.wav"])
    expect(page.locator("#p-title")).to_have_text("Meşk 1")
    expect(page.locator("#p-guess")).to_contain_text("The makam and the karar are guesses")
    page.click("#p-guess-other")
    page.select_option("#p-take-makam", "ussak")
    page.fill("#p-take-tonic", "A3")
    page.click("#p-keep")
    expect(page.locator("#p-guess")).to_be_hidden()
    expect(page.locator("#p-fixes")).to_contain_text("Çargâh is sharp")
    expect(page.locator("#p-standing")).to_contain_text("Masters")
    (take,) = store.list()
    assert (take.about.tonic_hz, take.duration_s) == (220, pytest.approx(0.6 * len(MELODY)))

    for width in (900, 1700):
        page.set_viewport_size({"width": width, "height": 800})
        wait_for(lambda: page.evaluate(UNFILLED_PX) < 2)

    page.click("#p-take-slow")
    page.locator("#p-take-seek").fill("12")
    for _ in range(4):
        page.click("#p-take-in")
    page.click("#p-take-loop")
    times_s = []
    wait_for(
        lambda: times_s.append(page.evaluate("player.currentTime")) or times_s[-1] < max(times_s)
    )
    assert 10.5 < min(times_s) < max(times_s) < 12.1
    assert page.evaluate("[player.playbackRate, player.preservesPitch]") == [0.5, True]
    page.click("#p-take-loop")
    wait_for(lambda: page.evaluate("player.ended"))


def test_deleting_asks_first_and_works_by_keyboard(pupil, page, store):
    keep_take(store, degrees=[0], note_s=0.1)
    pupil.review()
    page.press("#p-delete", "Enter")
    expect(page.locator("#p-cancel")).to_be_focused()
    page.keyboard.press("Enter")
    assert len(store.list()) == 1
    page.press("#p-delete", "Enter")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.locator("#p-empty")).to_be_visible()
    assert list(store.folder.iterdir()) == []


def test_a_turkish_phone_gets_turkish_and_no_sideways_scroll(browser, studio, store):
    take_id = keep_take(store, "Uzun" * 30, off={13: 1.5})
    with browser.new_context(viewport={"width": 360, "height": 740}, locale="tr-TR") as phone:
        page = phone.new_page()
        Pupil(page, studio).open()
        for pane, shown, text in (
            ("practise", "#p-drone", "Dem"),
            ("review", "#p-fixes", "Çargâh dik"),
            ("compare", "#p-verdict", "hocanızdan"),
        ):
            page.goto(f"{studio.url}/#practice/{pane}/{quote(take_id)}")
            expect(page.locator(shown)).to_contain_text(text)
            assert page.evaluate("document.documentElement.scrollWidth") == 360
            assert not re.search(r"\bp_[a-z]", page.text_content("#p-view"))
        page.click("#p-tab-review")
        page.click("#language")
        expect(page.locator("#p-fixes")).to_contain_text("Çargâh is sharp")
