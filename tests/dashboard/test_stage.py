import pytest
from playwright.sync_api import expect

from seyir.dsp.tuning.makams import MAKAMS
from tests.support.feed import viewer
from tests.support.live import note, saved
from tests.support.waiting import wait_for

pytestmark = pytest.mark.realtime
expect.set_options(timeout=30_000)


def test_it_invites_draws_a_visitor_plays_the_demo_and_tells_of_a_lost_microphone(
    serve, page, room, tmp_path
):
    server = serve("live", "--mute", "--makam", "hicaz", "--tonic", "330", env=room.env)
    page.goto(f"{server.url}/stage")
    expect(page.locator("#invitation")).to_be_visible()
    expect(page.locator("#reset-after")).to_have_value("20")

    singer = room.play(saved(tmp_path / "a.wav", note(440, 60)))
    expect(page.locator("#perde")).to_have_text("Nevâ")
    expect(page.locator("#invitation")).to_be_hidden()
    expect(page.locator("#makam")).to_have_text("Hicaz")
    expect(page.locator("#about")).to_have_text(MAKAMS["hicaz"].about("en"))
    expect(page.locator("#demo-label")).to_be_hidden()

    page.fill("#reset-after", "1")
    page.keyboard.press("Enter")
    singer.kill()
    expect(page.locator("#invitation")).to_be_visible()
    page.check("#attract")
    expect(page.locator("#demo-label")).to_contain_text("synthetic")
    expect(page.locator("#perde")).not_to_be_empty()
    expect(page.locator("#invitation")).to_be_visible()
    assert not server.takes.exists()

    page.click("#language")
    room.kill()
    lost = "Mikrofondan ses gelmiyor. Kablosunu ve ses sunucusunu kontrol edin."
    expect(page.locator("#problem")).to_have_text(lost)
    expect(page.locator("#demo-label")).to_contain_text("sentetik")
    page.uncheck("#attract")
    expect(page.locator("#demo-label")).to_be_hidden()
    expect(page.locator("#problem")).to_have_text(lost)


def test_an_hour_of_silence_keeps_one_connection_and_leaving_undoes_the_reset(
    serve, page, hour, room, tmp_path
):
    server = serve("live", "--mute", env=room.env)
    sockets, messages = [], []

    def listen(socket):
        sockets.append(socket)
        socket.on("framereceived", lambda _: messages.append(1))

    page.on("websocket", listen)
    page.goto(f"{server.url}/stage?lang=tr")
    expect(page.locator("#invitation")).to_contain_text("Söyleyin")
    expect(page.locator("#reset-after")).to_have_value("20")
    for _ in hour.steps():
        messages.clear()
        wait_for(lambda: page.wait_for_timeout(20) or messages)
    room.play(saved(tmp_path / "a.wav", note(440, 20)))
    expect(page.locator("#perde")).to_have_text("Nevâ")
    assert [socket.is_closed() for socket in sockets] == [False]

    page.goto("about:blank")
    with viewer(server) as other:
        other.until(lambda state: state["settings"]["reset_after_s"] is None)
