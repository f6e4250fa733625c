"""The main page in Chromium. Unless a test opens another file, A sounds at 440 Hz."""

import re
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

from seyir import recordings
from seyir.dashboard.feed import UPDATES_PER_S
from seyir.dsp.pitch.methods import FMAX_HZ
from seyir.dsp.tuning.commas import transpose
from tests.support.feed import client, holding_a_note
from tests.support.live import note, rest, saved
from tests.support.waiting import wait_for

pytestmark = pytest.mark.realtime
expect.set_options(timeout=30_000)

MARKUP = "<img src=x onerror=alert(1)>"
FREE = {"makam": None, "tonic_hz": None, "theory_only": False, "ahenk": "bolahenk", "tuning": "aeu"}
FREE |= {"method": "auto", "fmax_hz": FMAX_HZ, "piece": None}
PAGE_TIME_S = "import('/assets/core/feed.js').then(({ state }) => state.now?.time_s ?? 0)"
TIDY = """document.getElementById('close-settings').click();
    document.getElementById('analysis').open = false;
    document.activeElement.blur()"""
INK = """canvas => canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data
    .filter((red, i) => i % 4 == 0 && red > 200).length"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("live")


@pytest.fixture(scope="module")
def server(folder):
    with holding_a_note(folder) as started:
        yield started
    assert "Traceback" not in started.output


@pytest.fixture(scope="module")
def opened(server, browser):
    """One page for all the tests, since loading it is slow, with its errors and requests."""
    errors, requests = [], []
    with browser.new_context(viewport={"width": 1280, "height": 800}, locale="en-GB") as context:
        page = context.new_page()
        page.on("pageerror", errors.append)
        page.on("request", lambda request: requests.append(request.url))
        page.goto(server.url)
        yield SimpleNamespace(page=page, errors=errors, requests=requests)


@pytest.fixture
def live(server, folder, opened):
    with client(server) as http:
        http.post("/api/settings", json=FREE).raise_for_status()
        http.put("/api/file", content=(folder / "note.wav").read_bytes()).raise_for_status()
    page, restarted_s = opened.page, server.now()["time_s"]
    expect(page.locator("#perde")).to_be_attached()
    wait_for(lambda: page.evaluate(PAGE_TIME_S) > restarted_s)
    expect(page.locator("#perde")).to_have_text("Nevâ")
    yield page
    page.evaluate(TIDY)
    assert not opened.errors


def open_file(page, path, name=None):
    with page.expect_file_chooser() as chooser:
        page.click("#use-file")
    file = {"name": name or path.name, "mimeType": "", "buffer": path.read_bytes()}
    chooser.value.set_files(file)


def test_it_names_the_note_and_asks_for_nothing_more(live, server, opened):
    requests = opened.requests
    if any("/api/" in url for url in requests):  # another test has run before
        requests.clear()
        live.reload()
    expect(live.locator("#western")).to_have_text("A4 0¢")
    expect(live.locator("#commas")).to_have_text("0.0")
    expect(live.locator("#verdict")).to_have_text("✓ in tune")
    expect(live.locator("#settle")).to_be_hidden()
    expect(live.locator("#interval")).to_have_text("tam beşli (31 commas) above Rast")
    expect(live.locator("#makam-card")).not_to_have_attribute("data-known", "makam")
    wait_for(lambda: all(live.locator(id).evaluate(INK) > 200 for id in ("#trace", "#needle")))
    assert all(url.startswith(server.url) for url in requests)
    assert not [url for url in requests if "/api/" in url or "plotly.js" in url.split("/")[3]]


def test_an_assumed_name_gets_no_verdict_until_one_tap_settles_it(live):
    live.click("#open-settings")
    live.select_option("#ahenk-choice", label="Find by ear")
    live.click("#close-settings")
    expect(live.locator("#interval")).to_have_text("an assumed name")
    expect(live.locator("#verdict")).to_be_empty()
    live.get_by_role("button", name="Segâh").click()
    expect(live.locator("#perde")).to_have_text("Segâh")
    expect(live.locator("#commas")).to_have_text("0.0")
    expect(live.locator("#verdict")).to_have_text("✓ in tune")
    expect(live.locator("#ahenk")).to_have_text("Şah")
    expect(live.locator("#settle")).to_be_hidden()


def test_the_ussak_second_is_in_tune_for_masters_and_flat_in_theory(live):
    live.click("#open-settings")
    live.select_option("#makam-lock", label="Uşşak")
    live.fill("#tonic-lock", f"{transpose(440, -6.5):.2f} Hz".replace(".", ","))
    live.press("#tonic-lock", "Enter")
    expect(live.locator("#makam")).to_have_text("Uşşak")
    expect(live.locator("#candidates")).to_be_hidden()
    expect(live.locator("#perde")).to_have_text("Segâh")
    expect(live.locator("#commas")).to_have_text("−1.5")
    expect(live.locator("#cents")).to_have_text("−34 cents")
    expect(live.locator("#verdict")).to_have_text("✓ in tune")
    live.check("#theory-only")
    expect(live.locator("#verdict")).to_have_text("▼ flat")
    live.fill("#tonic-lock", f"{transpose(440, -17.5):.2f}")
    live.press("#tonic-lock", "Enter")
    expect(live.locator("#verdict")).to_have_text("outside the makam")
    live.select_option(
        "#makam-lock", label=live.locator("option:text('(1 score)')").first.text_content()
    )
    expect(live.locator("#makam-caveat")).to_contain_text("score")


def test_a_sound_out_of_range_is_told_of_and_a_tap_widens_the_range(live):
    live.click("#open-settings")
    live.fill("#fmax", "G3")
    live.press("#fmax", "Enter")
    live.click("#close-settings")
    expect(live.locator("#range-problem")).to_contain_text("near 440 Hz")
    live.click("#widen")
    expect(live.locator("#range-notice")).to_be_hidden()
    expect(live.locator("#perde")).to_have_text("Nevâ")


def test_the_keys_lock_pause_and_open_the_settings(live, server):
    live.keyboard.press("t")
    expect(live.locator("#karar")).to_contain_text(re.compile(r"(439\.9|440\.[01]) Hz"))
    expect(live.locator("#lock-tonic")).to_have_text("Karar locked")
    live.keyboard.press("k")
    expect(live.locator("#lock-tonic")).to_have_attribute("aria-pressed", "false")
    live.keyboard.press("Space")
    expect(live.locator("#pause")).to_have_text("Resume")
    assert server.health()["source"]["state"] == "paused"
    live.keyboard.press("s")
    expect(live.locator("#close-settings")).to_be_focused()
    live.keyboard.press("Escape")
    expect(live.locator("#open-settings")).to_be_focused()
    expect(live.locator("#settings")).to_be_hidden()


def test_solo_and_ensemble_are_choices_of_method(live):
    live.click("#ensemble")
    live.click("#open-settings")
    expect(live.locator("#method")).to_have_value("melody", timeout=120_000)
    live.select_option("#method", "yin")
    expect(live.locator("#solo")).to_have_attribute("aria-pressed", "true", timeout=120_000)


def test_ahenks_and_tunings_rename_the_note(live):
    live.click("#open-settings")
    live.select_option("#ahenk-choice", label="Mansur")
    expect(live.locator("#perde")).to_have_text("Dügâh")
    live.select_option("#tuning", "12tet")
    expect(live.locator("#perde")).to_have_text("A4")
    live.fill("#a4", "442")
    live.press("#a4", "Enter")
    expect(live.locator("#cents")).to_have_text("−8 cents")
    live.select_option("#tuning", "swara")
    live.get_by_label("Sa’s pitch").fill("A3")
    live.keyboard.press("Enter")
    expect(live.locator("#perde")).to_contain_text("Sa")

    scale = f"{MARKUP}\n1\n2/1\n".encode()
    live.set_input_files("#scala", {"name": "a.scl", "mimeType": "", "buffer": scale})
    expect(live.locator("#tuning option:checked")).to_contain_text(MARKUP)


def test_a_file_is_opened_sought_in_and_replayed(live, tmp_path):
    (tmp_path / "empty.wav").touch()
    open_file(live, tmp_path / "empty.wav")
    expect(live.locator("#toast")).to_contain_text("empty.wav")

    loud = (10 * note(330, 30)).clip(-1, 1)
    open_file(live, saved(tmp_path / "a.flac", note(392, 60), loud, rest(2)), MARKUP)
    expect(live.locator("#source")).to_have_text(MARKUP)
    expect(live.locator("#perde")).to_have_text("Çargâh")
    expect(live.locator("#clipping")).to_have_attribute("aria-label", "Not clipping")
    live.fill("#seek", "62")
    expect(live.locator("#perde")).to_have_text("Dügâh")
    expect(live.locator("#clipping")).to_have_attribute("aria-label", "Clipping")
    expect(live.locator("#position")).to_have_text(re.compile(r"1:\d\d / 1:32"))
    live.press("#seek", "End")
    live.get_by_role("button", name="Replay").click()
    expect(live.locator("#perde")).to_have_text("Çargâh")


def test_a_chosen_piece_is_named_and_settles_the_makam(live, server):
    with client(server) as http:
        piece = next(piece for piece in recordings.PIECES if piece.makam == "hicaz")
        http.post("/api/settings", json={"piece": piece.score_path.stem}).raise_for_status()
    expect(live.locator("#piece-title")).to_contain_text("Hicaz")
    expect(live.locator("#makam")).to_have_text("Hicaz")
    expect(live.locator("#candidates")).to_be_hidden()


def test_the_demo_fills_in_the_candidates_and_the_charts(live):
    live.click("#use-demo")
    expect(live.locator("#source")).to_have_text(f"Demo · {recordings.PIECES[0].title}")
    expect(live.locator("#candidates li").nth(2)).to_have_text(re.compile(r"\w+.*\d%"))
    wait_for(lambda: live.locator("#histogram").evaluate(INK) > 200)


def test_the_analysis_overlays_three_estimators(live):
    live.click("#analysis summary")
    names = live.locator("#estimators .legendtext")
    expect(names).to_have_text(["yin", "hps", "vmd"], timeout=120_000)
    pitches = "chart => chart.data.map((line) => Math.round(line.y.at(-1)))"
    wait_for(lambda: live.locator("#estimators").evaluate(pitches) == [440] * 3)
    peak = "({ data: [{ x, y }] }) => x[y.indexOf(Math.max(...y))]"
    assert live.locator("#spectrum").evaluate(peak) == pytest.approx(440, abs=15)
    centres_hz = live.locator("#modes").evaluate("chart => chart.data.at(-1).x")
    assert min(abs(hz - 440) for hz in centres_hz) < 5


def test_a_frozen_tab_is_sent_nothing_and_wakes_in_the_present(live, server):
    messages, debugger = [], live.context.new_cdp_session(live)
    debugger.on("Network.webSocketFrameReceived", messages.append)
    debugger.send("Network.enable")
    wait_for(lambda: live.wait_for_timeout(20) or messages)
    debugger.send("Debugger.enable")
    debugger.send("Debugger.pause")
    live.wait_for_timeout(300)
    before = len(messages)
    live.wait_for_timeout(1000)
    woken_s = server.now()["time_s"]
    debugger.send("Debugger.disable")
    wait_for(lambda: live.evaluate(PAGE_TIME_S) >= woken_s)
    assert len(messages) - before < UPDATES_PER_S * (server.now()["time_s"] - woken_s) + 25
    debugger.detach()


def test_a_turkish_phone_gets_turkish_and_no_sideways_scroll(live, server, browser):
    expect(live.locator("#verdict")).to_have_text("✓ in tune")
    live.click("#pause")
    with browser.new_context(locale="tr-TR", viewport={"width": 360, "height": 740}) as phone:
        page = phone.new_page()
        page.goto(server.url)
        expect(page.locator("#lock-tonic")).to_have_text("Kararı kilitle")
        expect(page.locator("#commas")).to_have_text("0,0")
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        for id in ("#perde", "#needle", "#pause", "#open-settings"):
            expect(page.locator(id)).to_be_in_viewport(ratio=0.99)
        untranslated = (
            "all => all.filter((n) => n.dataset.t.includes('_') && n.dataset.t == n.textContent)"
        )
        assert page.locator("#view-live [data-t], aside [data-t]").evaluate_all(untranslated) == []
        page.click("#language")
        expect(page.locator("#lock-tonic")).to_have_text("Lock karar")
        page.reload()
        expect(page.locator("html")).to_have_attribute("lang", "en")
        expect(page.locator("#verdict")).to_have_text("✓ in tune")
