import numpy as np
import pytest

from seyir.recordings import PIECES
from tests.support.gallery import RATE, at_level, read, visit
from tests.support.live import note


@pytest.fixture(scope="module")
def demo():
    return read(PIECES[0].audio_path)


def outcome(demo, visitor, arrives_s=2, **room):
    return visit(demo, visitor, arrives_s=arrives_s, rng=np.random.default_rng(0), **room)


@pytest.mark.parametrize("arrives_s", [0.2, 2], ids=["as the demo begins", "later"])
def test_a_visitor_who_sings_the_demos_own_karar_an_octave_down_is_noticed(demo, arrives_s):
    visitor = at_level(note(PIECES[0].tonic_hz / 2, 3, RATE), -3)
    assert 0 < outcome(demo, visitor, arrives_s).noticed_s < 3


def test_the_demos_own_echo_in_a_hall_is_nobody(demo):
    assert outcome(demo, np.zeros(3 * RATE), reverberation_s=2.0) == (None, 0)


def test_a_machine_that_starts_pauses_the_demo_once(demo):
    noise = at_level(np.random.default_rng(1).normal(size=5 * RATE), 0)
    assert outcome(demo, noise) == (None, 1)
