"""From a virtual microphone, through PortAudio, to the page."""

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.support.live import note, saved

pytestmark = pytest.mark.realtime
expect.set_options(timeout=30_000)


def test_the_page_chooses_a_microphone_loses_it_and_gets_it_back(serve, page, room, tmp_path):
    stereo = saved(tmp_path / "a.wav", np.column_stack((note(440, 90), note(330, 90))))
    server = serve("demo", "--mute", env=room.env)
    page.goto(server.url)
    room.play(stereo)
    page.click("#use-microphone")
    expect(page.locator("#source")).to_contain_text("Microphone")
    page.click("#open-settings")
    page.select_option("#channel", "2")
    expect(page.locator("#perde")).to_have_text("Dügâh")
    page.select_option("#channel", "1")
    expect(page.locator("#perde")).to_have_text("Nevâ")

    room.kill()
    expect(page.locator("#problem")).to_contain_text("No sound from the microphone")
    expect(page.locator("#perde")).to_have_text("–")
    assert not server.health()["ok"]

    room.start()
    room.play(stereo)
    expect(page.locator("#perde")).to_have_text("Nevâ")
    expect(page.locator("#problem")).to_be_empty()
