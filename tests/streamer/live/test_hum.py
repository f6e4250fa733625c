import numpy as np
import pytest

from seyir.dsp.frames import Frames
from seyir.streamer.live.hum import HumFilter

SECOND = 200


def frames(f0_hz):
    f0_hz = np.asarray(f0_hz, float)
    return Frames(np.arange(len(f0_hz)) / SECOND, f0_hz, np.ones(len(f0_hz)))


def hear(hum, *stretches):
    """Each stretch is a pitch, a level in dB and a length in seconds."""
    for hz, level_db, seconds in stretches:
        for _ in range(round(10 * seconds)):
            hum.learn(frames([hz] * (SECOND // 10)), level_db)
    return hum


def removes(hum, hz, level_db=-50):
    return hum.remove(frames([hz]), level_db).f0_hz[0] == 0


def test_a_pitch_is_taken_out_in_every_octave():
    hum = hear(HumFilter(), (100, -50, 11))
    left = hum.remove(frames([0, 100, 201, 50, 150, 106]), -50)
    assert left.f0_hz.tolist() == [0, 0, 0, 0, 150, 106]


def test_two_machines_that_are_heard_by_turns_and_with_gaps_are_both_hum():
    hum = hear(HumFilter(), *[(100, -50, 0.3), (0, -51, 0.5), (173, -49, 0.2)] * 11)
    assert [removes(hum, hz) for hz in (100, 173, 130)] == [True, True, False]


@pytest.mark.parametrize(
    "stretches",
    [
        pytest.param([(220, -20, 30)], id="a loud held note"),
        pytest.param([(220, -50, 7.5), (0, -65, 0.4)] * 4, id="long quiet notes with breaths"),
        pytest.param([(220, -50, 0.6), (247, -50, 0.2), (262, -50, 0.2)] * 30, id="an even melody"),
        pytest.param([(0, -52, 20), (220, -50, 4)], id="a faint visitor's first note"),
    ],
)
def test_music_is_never_hum(stretches):
    assert not removes(hear(HumFilter(), *stretches), 220, stretches[-1][1])


def test_a_hum_is_remembered_through_a_song_and_forgotten_when_its_machine_stops():
    hum = hear(HumFilter(), (100, -50, 11), *[(220, -25, 1), (247, -20, 1)] * 30)
    assert removes(hum, 100)
    assert not removes(hum, 200, -35)
    assert not removes(hear(hum, (0, -70, 2)), 100)
