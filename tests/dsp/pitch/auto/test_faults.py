"""Faults that users report of other trackers, each with its right value."""

import numpy as np
import pytest

from seyir.dsp.frames import between
from tests.support.tones import RATE, VOICE, cents_off, noise, tone, track

pytestmark = pytest.mark.parametrize("live", [True, False], ids=["live", "file"])

SAWTOOTH = tuple(1 / np.arange(1, 16))


def vibrato(f0_hz, depth_cents, rate_hz, time_s):
    return f0_hz * 2 ** (depth_cents / 1200 * np.sin(2 * np.pi * rate_hz * time_s))


@pytest.mark.parametrize("rate", [8000, 16000, 44100, 96000])
@pytest.mark.parametrize("value", [0, 1e-4, -0.3, 1])
def test_a_constant_is_unvoiced(live, rate, value):
    frames = track(np.full(rate, value), "auto", rate=rate, live=live)
    assert np.isfinite(frames).all()
    assert not frames.f0_hz.any()


@pytest.mark.parametrize("pink", [False, True])
@pytest.mark.parametrize("level", [1e-4, 0.3])
def test_noise_is_unvoiced(live, pink, level):
    frames = track(noise(10, level=level, pink=pink, seed=1), "auto", live=live)
    assert np.isfinite(frames).all()
    assert not frames.f0_hz.any()


@pytest.mark.parametrize("pink", [False, True])
def test_faint_noise_between_notes_is_unvoiced(live, pink):
    samples = np.concatenate((tone(220), noise(level=2e-3, pink=pink), tone(220)))
    frames = track(samples, "auto", live=live)
    assert not between(frames, 0.53, 0.97).f0_hz.any()
    assert cents_off(frames, 220, 1.05, 1.45).max() < 1


@pytest.mark.parametrize(
    "partials",
    [
        (0.1, 1),
        (0.1, 1, 0.2, 0.1),
        (0.05, 1, 0.1, 0.3),
        (0, 1, 1),
        (0, 1, 0.8, 0.6, 0.4),
        (0, 0, 1, 1, 1),
    ],
    ids=str,
)
def test_a_weak_or_missing_fundamental_is_still_the_pitch(live, partials):
    frames = track(tone(165, 2, partials=partials), "auto", live=live)
    assert cents_off(frames, 165, 0.1, 1.9).max() < 1


@pytest.mark.parametrize("f0_hz", [165, 330, 660])
@pytest.mark.parametrize("share", [0.03, 0.1])
def test_a_weak_subharmonic_does_not_halve_the_pitch(live, f0_hz, share):
    samples = tone(f0_hz, 2) + tone(f0_hz / 2, 2, partials=[share])
    assert cents_off(track(samples, "auto", live=live), f0_hz, 0.1, 1.9).max() < 10


@pytest.mark.parametrize("rate", [8000, 11025, 16000, 22050, 44100, 48000, 96000, 192000])
@pytest.mark.parametrize("partials", [(1,), VOICE, SAWTOOTH], ids=["sine", "voice", "sawtooth"])
def test_steady_tones_are_within_a_cent(live, rate, partials):
    for f0_hz in (*np.geomspace(55, 2200, 12), 60, 100, 110, 120):
        samples = tone(f0_hz, rate=rate, partials=partials)
        assert cents_off(track(samples, "auto", rate=rate, live=live), f0_hz).max() < 1, f0_hz


@pytest.mark.parametrize("f0_hz", [32.7, 41, 49])
@pytest.mark.parametrize("partials", [(1,), VOICE, SAWTOOTH], ids=["sine", "voice", "sawtooth"])
def test_a_lower_limit_reaches_the_bass(live, f0_hz, partials):
    frames = track(tone(f0_hz, 1, partials=partials), "auto", live=live, fmin_hz=30)
    assert cents_off(frames, f0_hz, 0.2, 0.9).max() < 1


@pytest.mark.parametrize("mains_hz", [50, 60])
@pytest.mark.parametrize("f0_hz", [147, 220, 440])
def test_mains_hum_leaves_the_pitch(live, mains_hz, f0_hz):
    hum = tone(mains_hz, 2, partials=(1, 0.3, 0.3), level=0.04)
    off = cents_off(track(tone(f0_hz, 2) + hum, "auto", live=live), f0_hz, 0.1, 1.9)
    assert np.median(off) < 2
    assert off.max() < 6


@pytest.mark.parametrize(
    "spoil",
    [
        lambda x: x + 0.6,
        lambda x: np.clip(20 * x, -1, 1),
        lambda x: x * 1e-4,
        lambda x: x / 100 - 0.5,
    ],
    ids=["offset", "clipped", "quiet", "quiet-on-offset"],
)
@pytest.mark.parametrize("f0_hz", [110, 220, 587])
def test_offset_clipping_and_quietness_leave_the_pitch(live, spoil, f0_hz):
    frames = track(spoil(tone(f0_hz, 1)), "auto", live=live)
    assert cents_off(frames, f0_hz, 0.15, 0.9).max() < 1


@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf, 1e6])
def test_a_stray_sample_spoils_only_its_own_frames(live, bad):
    samples = tone(220, 1)
    samples[RATE // 2] = bad
    frames = track(samples, "auto", live=live)
    assert np.isfinite(frames).all()
    assert cents_off(frames, 220, 0.1, 0.45).max() < 1
    assert cents_off(frames, 220, 0.57, 0.9).max() < 1


@pytest.mark.parametrize("setting", ["alone", "in noise", "over a drone", "after a louder note"])
def test_a_note_held_for_a_minute_stays_tracked(live, setting):
    rate = 8000
    samples = tone(262, 61, rate=rate)
    if setting == "in noise":
        samples += noise(61, rate=rate, level=0.04)
    elif setting == "over a drone":
        samples[:rate] = 0
        samples += tone(147, 61, rate=rate, partials=SAWTOOTH, level=0.05)
    elif setting == "after a louder note":
        samples[:rate] = tone(330, 1, rate=rate, level=2)
    assert cents_off(track(samples, "auto", rate=rate, live=live), 262, 1.1, 60.9).max() < 10


@pytest.mark.parametrize("f0_hz", [98, 220, 880])
@pytest.mark.parametrize(("depth_cents", "rate_hz"), [(20, 5), (50, 6), (100, 7)])
def test_vibrato_keeps_its_depth_and_its_time(live, f0_hz, depth_cents, rate_hz):
    samples = tone(vibrato(f0_hz, depth_cents, rate_hz, np.arange(2 * RATE) / RATE))
    time_s, found_hz, _ = between(track(samples, "auto", live=live), 0.5, 1.5)
    swing = 2j * np.mean(1200 * np.log2(found_hz / f0_hz) * np.exp(-2j * np.pi * rate_hz * time_s))
    assert abs(swing) == pytest.approx(depth_cents, rel=0.05)
    assert abs(np.angle(swing)) / (2 * np.pi * rate_hz) < 0.001
