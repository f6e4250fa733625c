"""A browser's packets, on a clock that the test moves."""

import numpy as np
import pytest

from seyir.dsp.errors import SeyirError
from seyir.streamer.sources.browser import BrowserSource

RATE, SIZE = 8000, 160


class Phone:
    """A sender whose packet number n holds the value n + 1, so a place in the feed tells whose."""

    def __init__(self):
        self.clock_s = 100.0
        self.source = BrowserSource("iPad", RATE, clock=lambda: self.clock_s)

    def wait(self, until_s):
        while self.clock_s < 100 + until_s:
            self.clock_s = min(self.clock_s + 0.1, 100 + until_s)
            self.source.keep_time()

    def send(self, numbers, *, late_s=0.0, shift=0):
        for number, late in zip(numbers, np.broadcast_to(late_s, len(numbers)), strict=True):
            self.wait((number + 1) * SIZE / RATE + late)
            self.source.receive(number * SIZE + shift, np.full(SIZE, number + 1, np.float32))

    def placed(self):
        """Each packet's place in the feed: 1 where it is there, 0 for silence."""
        feed = self.source.feed
        return feed.read(0, feed.written) / (np.arange(feed.written) // SIZE + 1)


@pytest.fixture
def phone():
    yield (made := Phone())
    made.source.close()


def test_delayed_and_repeated_packets_leave_the_sound_whole(phone):
    phone.send(range(500), late_s=np.random.default_rng(0).uniform(0.05, 0.15, 500))
    phone.wait(10.9)
    phone.send(range(480, 600))
    assert (phone.placed().tolist(), phone.source.feed.lost) == ([1] * 600 * SIZE, 0)


@pytest.mark.parametrize("missing", [5, 40, 400])
def test_missing_sound_is_a_gap_of_its_own_length(phone, missing):
    phone.send(range(50))
    phone.send(range(50 + missing, 100 + missing))
    assert phone.placed().tolist() == np.repeat([1] * 50 + [0] * missing + [1] * 50, SIZE).tolist()
    assert phone.source.feed.lost == missing * SIZE


def test_time_runs_on_while_it_is_away_and_a_late_backlog_does_not_push_it(phone):
    phone.send(range(50))
    phone.wait(4.0)
    assert (phone.source.status.state, phone.source.feed.written) == ("waiting", 3 * RATE)
    assert "iPad" in phone.source.status.problem
    phone.send(range(50, 250))
    assert phone.placed().tolist() == [1] * RATE + [0] * 2 * RATE + [1] * 2 * RATE
    assert (phone.source.status.state, phone.source.status.problem) == ("running", "")


@pytest.mark.parametrize("step_s", [-3600, 3600])
def test_a_step_of_the_senders_clock_neither_silences_it_nor_moves_time_far(phone, step_s):
    phone.send(range(50))
    phone.send(range(50, 300), shift=step_s * RATE)
    feed = phone.source.feed
    assert feed.written / RATE == pytest.approx(6.0, abs=1.1)
    assert feed.read(feed.written - 1, feed.written)[0] == 300


def test_sound_cannot_come_much_faster_than_time(phone):
    with pytest.raises(SeyirError):  # noqa: PT012
        for number in range(1000):
            phone.source.receive(number * SIZE, np.ones(SIZE, np.float32))
    assert phone.source.feed.written <= 4 * RATE


def test_a_pause_is_no_gap(phone):
    phone.send(range(50))
    phone.source.pause(True)
    phone.send(range(50, 200))
    phone.source.pause(False)
    phone.send(range(200, 250))
    assert (phone.source.feed.written, phone.source.feed.lost) == (100 * SIZE, 0)
