"""The drone reaches the real tracker through a synthetic loudspeaker and room."""

import numpy as np
import pytest

from seyir.dsp.frames import between, join
from seyir.dsp.pitch.methods import create
from seyir.dsp.practice.drone import DroneCanceller, drone_partials

RATE = 16000
KARAR_HZ = 293.0


def drone(seconds, karar_hz=KARAR_HZ, *, ppm=150, noise=3e-4, seed=0):
    """At 0.05 RMS, from a loudspeaker that distorts and keeps its own time."""
    rng = np.random.default_rng(seed)
    time_s = np.arange(round(seconds * RATE)) / RATE * (1 + ppm * 1e-6)
    sound = sum(
        amplitude * np.sin(2 * np.pi * (hz * time_s + rng.random()))
        for hz, amplitude in drone_partials(karar_hz)
    )
    sound *= np.clip((time_s - 0.15) / 0.3, 0, 1)
    sound += 0.03 * sound**2
    echoes = 0.03 * rng.standard_normal(RATE // 2) * np.exp(-np.arange(RATE // 2) / RATE / 0.07)
    echoes[0] = 1
    size = len(sound) + len(echoes)
    sound = np.fft.irfft(np.fft.rfft(sound, size) * np.fft.rfft(echoes, size))[: len(sound)]
    return 0.05 * sound / sound.std() + noise * rng.standard_normal(len(sound))


def sing(sound, hz, start_s, end_s, *, rms=0.1, harmonics=(1, 0.6, 0.4, 0.3, 0.15, 0.1)):
    """Add a voice that is perfectly steady, which is the hardest to tell from a drone."""
    time_s = np.arange(round((end_s - start_s) * RATE)) / RATE
    voice = sum(a * np.sin(2 * np.pi * k * hz * time_s) for k, a in enumerate(harmonics, 1))
    first = round(start_s * RATE)
    sound[first : first + len(voice)] += rms * voice / voice.std()
    return sound


def track(sound, karar_hz=KARAR_HZ, *, cancel=True):
    sound = sound.astype(np.float32)
    tracker = create("auto", RATE)
    heard = DroneCanceller(RATE, karar_hz).process(sound) if cancel else sound
    return join([tracker.push(heard), tracker.flush()])


def voiced_share(frames, start_s, end_s):
    return np.mean(between(frames, start_s, end_s).f0_hz > 0)


def assert_tracked(frames, hz, start_s, end_s, *, bias_cents=0.5):
    cents = 1200 * np.log2(np.maximum(between(frames, start_s, end_s).f0_hz, 1) / hz)
    assert np.mean(abs(cents) < 11) > 0.98
    assert abs(np.median(cents)) < bias_cents


@pytest.mark.parametrize(("karar_hz", "ppm"), [(110, -200), (165, 0), (293, 200), (587, -80)])
def test_the_drone_alone_is_unvoiced(karar_hz, ppm):
    sound = drone(8, karar_hz, ppm=ppm, seed=karar_hz)
    assert voiced_share(track(sound, cancel=False), 1, 3) > 0.5
    assert voiced_share(track(sound, karar_hz), 1, 8) == 0


def test_a_faint_drone_in_a_noisy_room_is_unvoiced():
    assert voiced_share(track(drone(8, noise=0.02)), 1, 8) < 0.01


def test_a_minute_on_the_karar_stays_tracked_and_the_drone_stays_out_after_it():
    frames = track(sing(drone(66), KARAR_HZ, 3, 63, rms=0.05))
    assert_tracked(frames, KARAR_HZ, 3.1, 62.9, bias_cents=0.2)
    assert voiced_share(frames, 63.5, 66) == 0


@pytest.mark.parametrize("karar_hz", [147, 220, 293, 440])
@pytest.mark.parametrize("seed", range(3))
def test_a_voice_that_enters_on_the_karar_is_not_heard_an_octave_low(karar_hz, seed):
    frames = track(sing(drone(6, karar_hz, seed=seed), karar_hz, 3, 6, rms=0.05), karar_hz)
    assert_tracked(frames, karar_hz, 3.1, 5.9)


@pytest.mark.parametrize("cents", [-20, -3, 8])
def test_a_voice_near_the_karar_is_not_pulled_onto_it(cents):
    hz = KARAR_HZ * 2 ** (cents / 1200)
    assert_tracked(track(sing(drone(6), hz, 0, 6, rms=0.05)), hz, 1, 5.9)


@pytest.mark.parametrize("commas", [-53, -22, 6.5, 13, 22, 31, 53, 70])
def test_other_degrees_are_tracked_even_where_they_meet_a_partial(commas):
    hz = KARAR_HZ * 2 ** (commas / 53)
    frames = track(sing(drone(10), hz, 3, 8, rms=0.15))
    assert_tracked(frames, hz, 3.1, 7.9, bias_cents=1)
    assert voiced_share(frames, 8.6, 10) == 0


def test_a_karar_too_low_for_a_drone_beneath_it_is_still_tracked():
    assert_tracked(track(sing(drone(20, 110), 110, 3, 20, rms=0.15), 110), 110, 3.1, 19.9)


def test_a_flute_on_the_pure_fifth_is_not_taken_for_the_drone():
    sound = sing(drone(9), 1.5 * KARAR_HZ, 3, 9, harmonics=(1, 0.08, 0.1))
    assert_tracked(track(sound), 1.5 * KARAR_HZ, 3.1, 8.9, bias_cents=1)


@pytest.mark.parametrize("gain", [0.25, 4])
def test_the_volume_may_be_changed(gain):
    sound = drone(8)
    sound[4 * RATE :] *= gain
    assert voiced_share(track(sound), 5, 8) == 0


@pytest.mark.parametrize("seed", range(1, 5))
def test_the_microphone_may_be_moved(seed):
    sound = np.concatenate([drone(4), drone(10, seed=seed)[4 * RATE :]])
    assert voiced_share(track(sound), 7, 10) == 0


def test_blocks_do_not_matter_and_a_nan_spoils_only_itself():
    sound = sing(drone(3), 330, 1, 3).astype(np.float32)
    sound[RATE] = np.nan
    whole = DroneCanceller(RATE, KARAR_HZ).process(sound)
    canceller = DroneCanceller(RATE, KARAR_HZ)
    parts = [canceller.process(part) for part in np.split(sound, [0, 1, 700, 701, 30000])]
    np.testing.assert_allclose(np.concatenate(parts), whole, atol=1e-7)
    assert np.flatnonzero(np.isnan(whole)).tolist() == [RATE]
