"""Rumble, mains buzz, faint odd partials and halls, on synthetic signals."""

import numpy as np
import pytest
from scipy.signal import butter, fftconvolve, sosfilt

from seyir.dsp.frames import between
from tests.support.tones import VOICE, cents_off, noise, tone, track

RATE = 16000
BUZZ = tuple((1 if n % 2 else 0.3) / n for n in range(1, 30))
STRING = 1 / np.arange(1, 13)
pytestmark = pytest.mark.parametrize("live", [True, False], ids=["live", "file"])


def played(f0_hz, partials, level, *, fall_db_s=0, start_s=1, end_s=2.5, duration_s=3.5):
    time_s = np.arange(round(duration_s * RATE)) / RATE
    shape = np.clip(np.minimum(time_s - start_s, end_s - time_s) / 0.01, 0, 1)
    shape *= 10 ** (-fall_db_s * (time_s - start_s) / 20)
    samples = tone(f0_hz, duration_s, rate=RATE, partials=partials, level=level)
    return shape * samples + noise(duration_s, rate=RATE, level=3e-5)


def share_right(frames, f0_hz, start_s=1.06, end_s=2.45):
    return np.mean(cents_off(frames, f0_hz, start_s, end_s) < 30)


@pytest.mark.parametrize("method", ["auto", "melody"])
@pytest.mark.parametrize(("f0_hz", "fall_db_s"), [(131, 0), (196, 10), (440, 10)])
@pytest.mark.parametrize("band_hz", [(8, 30), (25, 65)], ids=["wind", "traffic"])
def test_rumble_neither_silences_a_note_nor_is_one(live, method, f0_hz, fall_db_s, band_hz):
    rumble = sosfilt(butter(4, band_hz, "band", fs=RATE, output="sos"), noise(3.5, rate=RATE))
    samples = played(f0_hz, VOICE, 0.03, fall_db_s=fall_db_s) + 0.12 * rumble / rumble.std()
    frames = track(samples, method, rate=RATE, live=live)
    assert share_right(frames, f0_hz) > 0.95
    assert np.mean(between(frames, 0, 0.95).f0_hz > 0) < 0.05


@pytest.mark.parametrize("method", ["auto", "melody", "yin"])
@pytest.mark.parametrize(("mains_hz", "level"), [(60, 0.003), (59.9, 0.015), (100.1, 0.005)])
def test_quiet_buzz_is_no_note_before_or_after_one(live, method, mains_hz, level):
    buzz = tone(mains_hz, 3.5, rate=RATE, partials=BUZZ, level=level)
    frames = track(played(233, VOICE, 0.1) + buzz, method, rate=RATE, live=live)
    assert np.mean(between(frames, 0, 0.95).f0_hz > 0) < 0.03
    assert np.mean(between(frames, 2.6, 3.5).f0_hz > 0) < 0.03
    assert share_right(frames, 233) == 1


def test_buzz_that_is_switched_on_is_a_note_for_three_seconds(live):
    frames = track(played(60, BUZZ, 0.005, end_s=7, duration_s=6), "auto", rate=RATE, live=live)
    assert share_right(frames, 60, 1.1, 3.5) > 0.95
    assert not between(frames, 4.5, 6).f0_hz.any()


@pytest.mark.parametrize(
    ("f0_hz", "start_s"), [(60, 1), (100, 1), (61.7, -1), (58.3, -1), (98, -1)]
)
def test_a_soft_low_note_is_no_hum(live, f0_hz, start_s):
    frames = track(played(f0_hz, STRING, 0.004, start_s=start_s), "auto", rate=RATE, live=live)
    assert share_right(frames, f0_hz) > 0.98


@pytest.mark.parametrize("method", ["auto"])
@pytest.mark.parametrize("f0_hz", [98, 147, 220, 330])
@pytest.mark.parametrize("odd_db", [-15, -22])
def test_faint_odd_partials_keep_the_octave(live, method, f0_hz, odd_db):
    partials = STRING * np.resize([10 ** (odd_db / 20), 1], len(STRING))
    frames = track(played(f0_hz, partials, 0.2, fall_db_s=8), method, rate=RATE, live=live)
    assert share_right(frames, f0_hz) > 0.97


def test_a_halls_tail_neither_fills_the_rest_nor_pulls_the_next_note(live):
    time_s = np.arange(4 * RATE) / RATE
    hz = np.select([time_s < 1, time_s < 2, time_s < 3], [220, 233, 0], 247)
    hz = hz * 2 ** (25 / 1200 * np.sin(2 * np.pi * 5.5 * time_s))
    tail = noise(2, rate=RATE) * 10 ** (-3 * time_s[: 2 * RATE] / 2) * (time_s[: 2 * RATE] > 0.015)
    response = 0.7 * tail / np.linalg.norm(tail) + (time_s[: 2 * RATE] == 0)
    dry = tone(hz, rate=RATE, partials=1 / np.arange(1, 21)) * (hz > 0)
    frames = track(fftconvolve(dry, response)[: len(dry)], "auto", rate=RATE, live=live)
    assert np.mean(between(frames, 2.05, 2.95).f0_hz > 0) < 0.15
    after = between(frames, 1.05, 1.95)
    cents = 1200 * np.log2(np.maximum(after.f0_hz, 1) / np.interp(after.time_s, time_s, hz))
    assert np.mean(np.abs(cents) < 1200 / 53 / 2) > 0.9
