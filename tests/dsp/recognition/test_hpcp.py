"""The streaming HPCP."""

import numpy as np
import pytest

from seyir.dsp.recognition.circle import offsets
from seyir.dsp.recognition.hpcp import Hpcp
from seyir.dsp.recognition.ticks import to_commas
from tests.support.tones import RATE, tone


def share_at(profile, hz):
    return profile[np.abs(offsets(to_commas(hz))) < 0.5].max() / profile.max()


@pytest.mark.parametrize("rate", [8000, 48000])
def test_a_tone_peaks_within_a_third_of_a_comma(rate):
    profile = Hpcp(rate).push(tone(247.3, rate=rate))
    assert abs(offsets(to_commas(247.3))[profile.argmax()]) < 1 / 3


def test_both_notes_of_a_dyad_stand_out_at_any_loudness():
    dyad = tone(330, 1) + tone(470, 1)
    profile = Hpcp(RATE).push(dyad)
    assert min(share_at(profile, 330), share_at(profile, 470)) > 0.7
    assert share_at(profile, 400) < 0.1
    assert Hpcp(RATE).push(dyad / 50) == pytest.approx(profile, abs=0.05)


def test_blocks_add_up_to_the_whole_and_silence_to_nothing():
    sound, hpcp = tone(200, 1), Hpcp(RATE)
    parts = [hpcp.push(block) for block in np.array_split(sound, 173)]
    assert sum(parts) == pytest.approx(Hpcp(RATE).push(sound), abs=1e-3)
    assert not Hpcp(RATE).push(np.zeros(RATE, np.float32)).any()
