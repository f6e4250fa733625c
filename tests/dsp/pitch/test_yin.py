import numpy as np
import pytest
from scipy.signal import butter, sosfilt

from seyir.dsp.frames import between, join
from seyir.dsp.pitch.methods import create
from tests.support.tones import RATE, cents_off, noise, tone, track


@pytest.mark.parametrize("rate", [8000, 44100, 192000])
@pytest.mark.parametrize("partials", [(1,), (1, 0.5, 0.33, 0.25, 0.2)])
def test_steady_tones_are_within_half_a_cent(rate, partials):
    for f0_hz in np.geomspace(55, 2200, 15):
        frames = track(tone(f0_hz, 0.3, rate=rate, partials=partials), "yin", rate=rate)
        assert cents_off(frames, f0_hz, 0.1, 0.2).max() < 0.5


def test_vibrato_keeps_its_depth_and_its_phase():
    def cents(time_s):
        return 50 * np.sin(2 * np.pi * 6 * time_s)

    samples = tone(110 * 2 ** (cents(np.arange(RATE) / RATE) / 1200))
    frames = between(track(samples, "yin"), 0.2, 0.8)
    assert 1200 * np.log2(frames.f0_hz / 110) == pytest.approx(cents(frames.time_s), abs=2.5)


def test_a_minute_of_loud_sound_leaves_no_error_behind():
    loud = np.tile(tone(250, 1, rate=8000) * 1000, 60)
    samples = np.concatenate((loud, tone(330, 0.5, rate=8000)))
    assert cents_off(track(samples, "yin", rate=8000), 330, 60.1, 60.4).max() < 0.1


def test_a_strided_block_is_read_as_its_samples():
    stereo = np.stack((tone(220), tone(330)), axis=1)
    estimator = create("yin", RATE)
    frames = join(estimator.push(stereo[i : i + 256, 1]) for i in range(0, len(stereo), 256))
    assert cents_off(frames, 330).max() < 0.5


@pytest.mark.parametrize("live", [True, False], ids=["live", "file"])
def test_a_rooms_low_murmur_is_no_note_and_a_low_note_over_it_is(live):
    murmur = sosfilt(butter(2, (55, 130), "band", fs=RATE, output="sos"), noise(4, level=0.05))
    murmur[3 * RATE :] += tone(82, 1, level=0.03)
    frames = track(murmur, "yin", live=live)
    assert np.mean(between(frames, 0, 2.9).f0_hz > 0) < 0.1
    assert cents_off(frames, 82, 3.1, 3.9).max() < 20
