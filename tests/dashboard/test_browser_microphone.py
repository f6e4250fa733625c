"""A browser's microphone, on a machine with no PortAudio that serves HTTPS, all on loopback."""

import re
import ssl
import struct
import time
from contextlib import closing, suppress
from urllib.parse import urlsplit

import httpx
import numpy as np
import pytest
from playwright.sync_api import expect
from websockets.exceptions import ConnectionClosed, InvalidStatus
from websockets.sync.client import connect

from seyir.dashboard.microphone import REFUSED, SUPERSEDED
from seyir.streamer.takes import TakeStore
from tests.support import fake_microphone, firefox, needs
from tests.support.chromium import NAMES, chromium
from tests.support.live import note, saved
from tests.support.proxy import DelayingProxy
from tests.support.server import Server
from tests.support.waiting import wait_for

pytestmark = pytest.mark.realtime
expect.set_options(timeout=30_000)

IPAD = (
    "Mozilla/5.0 (iPad; CPU OS 18_0 like Mac OS X) AppleWebKit/605.1.15 Version/18.0 Safari/604.1"
)


class Site:
    """The server, its links, and a client of its plain HTTP for this machine."""

    def __init__(self, server):
        wait_for(lambda: "Ctrl-C" in server.wait().output)
        self.server, self.here = server, server.links[0]
        self.control, self.view = re.findall(r"https://\S+", server.output)
        self.token = self.control.partition("token=")[2]
        self.http = httpx.Client(
            base_url=self.here.partition("?")[0],
            headers={"Authorization": f"Bearer {self.token}"},
            trust_env=False,
            timeout=30,
        )

    def get(self, name):
        return self.http.get(f"/api/{name}").json()

    def record(self, wanted):
        return self.http.post("/api/practice/record", json={"wanted": wanted}).json()

    def microphone(self, query, link=None):
        token = urlsplit(link or self.control).query
        address = f"ws://{urlsplit(self.here).netloc}/api/this-microphone?{token}&{query}"
        return connect(address, proxy=None)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    (folder / "sounddevice.py").write_text("raise OSError('PortAudio library not found')")
    env = {"PYTHONPATH": str(folder), "XDG_STATE_HOME": str(folder)}
    words = ("live", "--lan", "--host", "127.0.0.1", "--ahenk", "bolahenk")
    server = Server(*words, takes=folder / "takes", env=env)
    try:
        with (started := Site(server)).http:
            yield started
    finally:
        assert server.stop() == 0
        assert "Traceback" not in server.output


def close_code(socket):
    with pytest.raises(ConnectionClosed) as closed:  # noqa: PT012
        for _ in range(10):
            socket.recv(10)
    return closed.value.rcvd.code


def packet(position, count=320):
    return struct.pack("<d", position) + bytes(2 * count)


def test_https_needs_the_token_and_passes_for_one_who_trusts_the_certificate(site):
    assert "▄" in site.server.output
    trust = ssl.create_default_context(cadata=site.http.get("/seyir.crt").content)
    trust.verify_flags |= ssl.VERIFY_X509_STRICT
    with httpx.Client(verify=trust, trust_env=False) as https:
        assert https.get(site.control.partition("?")[0]).status_code == 401
        assert "Secure" in https.get(site.control).headers["set-cookie"]
        assert https.get(site.view.replace("/?", "/api/phone?")).status_code == 403


def test_a_phone_is_heard_through_a_slow_network_a_cut_and_a_move_to_the_stage(site, tmp_path):
    site.http.post("/api/microphone", json={})
    flags = fake_microphone.flags(saved(tmp_path / "a.wav", note(440, 5)))
    with (
        closing(DelayingProxy(site.server.port, 0.02, 0.015)) as wifi,
        chromium(needs.program(*NAMES, package="chromium"), *flags) as browser,
    ):
        laptop = browser.new_page(locale="en-GB")
        laptop.add_init_script(
            "navigator.mediaDevices.getUserMedia = () =>"
            " Promise.reject(new DOMException('Permission denied', 'NotAllowedError'))"
        )
        laptop.goto(site.here)
        expect(laptop.locator("#problem")).to_contain_text("libportaudio2")
        laptop.click("text=Use this device's microphone")
        expect(laptop.locator("#microphone-notice")).to_contain_text("Allow it in this site's")
        laptop.click("#open-phone")
        expect(laptop.locator("#phone-link")).to_have_text(site.control)

        phone = browser.new_page(locale="en-GB", user_agent=IPAD, ignore_https_errors=True)
        phone.goto(site.control.replace(str(site.server.port), str(wifi.port), 1))
        phone.click("#this-microphone[aria-pressed]")
        expect(phone.locator("#perde")).to_contain_text("Nevâ")
        expect(laptop.locator("#open-microphone")).to_have_text("Microphone open on iPad (Safari)")
        take_id, began_s = site.record(True), time.monotonic()

        wifi.cut()
        expect(laptop.locator("#problem")).to_contain_text("iPad (Safari) is not sending")
        laptop.close()
        wifi.mend()
        wait_for(lambda: site.get("health")["ok"])
        phone.click("nav a[href='/stage']")
        expect(phone.locator("#open-microphone")).to_have_text("This device's microphone is open")
        moved_s = site.get("now")["time_s"]
        wait_for(lambda: (now := site.get("now"))["time_s"] > moved_s + 1.2 and now["f0_hz"])
        lasted_s = time.monotonic() - began_s
        site.record(False)
        take = TakeStore(site.server.takes).open(take_id)
        f0_hz = take.contour().f0_hz
        assert take.duration_s == pytest.approx(lasted_s, abs=0.5)
        assert np.median(f0_hz[f0_hz > 0]) == pytest.approx(440, abs=0.5)
        assert site.get("now")["dropped_samples"] > 0

        phone.locator("#this-microphone").dispatch_event("click")
        expect(phone.locator("#open-microphone")).to_be_empty()
        assert site.get("health")["source"]["state"] == "ended"


def test_only_control_sends_and_only_the_last_to_ask(site):
    with pytest.raises(InvalidStatus):
        site.microphone("rate=16000", site.view)
    with site.microphone("rate=16000&stream=a&name=A") as first:
        first.recv(10)
        with site.microphone("rate=16000&stream=b&name=%1b<b>B") as second:
            assert close_code(first) == SUPERSEDED
            with site.microphone("rate=16000&stream=a&resume=1") as again:
                assert close_code(again) == SUPERSEDED
            assert site.get("health")["source"]["name"] == "<b>B"
            site.http.post("/api/microphone", json={})
            assert close_code(second) == SUPERSEDED


@pytest.mark.parametrize(
    ("rate", "messages", "code"),
    [
        ("0", [], REFUSED),
        ("16000", ["words"], REFUSED),
        ("16000", [packet(float("nan"))], REFUSED),
        ("16000", [packet(0, count=1)], REFUSED),
        ("8000", [packet(4000 * i, 4000) for i in range(20)], 1013),
    ],
)
def test_what_is_no_sound_or_comes_too_fast_ends_the_connection(site, rate, messages, code):
    with site.microphone(f"rate={rate}") as socket:
        with suppress(ConnectionClosed):
            for message in messages:
                socket.send(message)
        assert close_code(socket) == code


def test_the_main_path_in_firefox(site, room, tmp_path):
    room.play(saved(tmp_path / "a.wav", note(330, 90)))
    path = needs.program(*firefox.NAMES, package="firefox-esr")
    with firefox.firefox(path, tmp_path / "profile", room.env) as tab:
        tab.goto(site.control)
        tab.click("#this-microphone[aria-pressed]")
        wait_for(lambda: "Dügâh" in tab.text("#perde"))
        assert site.get("health")["source"]["name"] == "Linux (Firefox)"

        tab.click("nav a[href='#practice']")
        before = len(TakeStore(site.server.takes).list())
        tab.click("#p-record[data-recording]")
        wait_for(lambda: re.search(r"0:(?!00)", tab.text("#recording")))
        tab.click("#p-record")
        wait_for(lambda: not tab.text("#recording"))
        assert len(TakeStore(site.server.takes).list()) == before + 1

        tab.goto(site.control.replace("/?", "/stage?"))
        wait_for(lambda: "This device" in tab.text("#open-microphone"))
        wait_for(lambda: "Dügâh" in tab.text("#perde"))
        assert tab.errors == []
