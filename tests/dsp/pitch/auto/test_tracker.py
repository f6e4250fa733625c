"""A synthetic tune in company, through `auto` and `melody`."""

import tracemalloc

import numpy as np
import pytest

from seyir.dsp.pitch.methods import create
from tests.support.tones import noise, tone, track

RATE = 16000
pytestmark = pytest.mark.parametrize("live", [True, False], ids=["live", "file"])


def tune():
    """Eight seconds of sung-like notes and rests: the samples, and the pitch of each."""
    notes_hz = [294, 318, 370, 392, 0, 440, 392, 370, 0, 0, 392, 370, 318, 294, 294, 0]
    hz = np.repeat(np.array(notes_hz, float), RATE // 2)
    hz *= 2 ** (30 / 1200 * np.sin(2 * np.pi * 5.5 * np.arange(len(hz)) / RATE))
    return tone(hz, rate=RATE) * (hz > 0), hz


def accuracy(frames, hz):
    """The share of frames that are rightly unvoiced, or within 50 cents."""
    true_hz = hz[(frames.time_s * RATE).round().astype(int)]
    return np.mean(np.abs(np.log2((frames.f0_hz + 1e-9) / (true_hz + 1e-9))) < 50 / 1200)


def plucked(chords_hz, every_s, level):
    fade = np.exp(-np.arange(round(every_s * RATE)) / RATE * 2)
    strings = (1, 0.8, 0.5, 0.4, 0.3, 0.2, 0.15, 0.1)
    bars = [
        fade * sum(tone(hz, every_s, rate=RATE, partials=strings, level=level) for hz in chord)
        for chord in chords_hz
    ]
    return np.resize(np.concatenate(bars), 8 * RATE)


@pytest.mark.parametrize("pink", [False, True])
def test_auto_follows_a_tune_in_noise_as_loud_as_itself(live, pink):
    samples, hz = tune()
    samples = samples + noise(8, rate=RATE, level=samples.std(), pink=pink)
    assert accuracy(track(samples, "auto", rate=RATE, live=live), hz) > 0.93


def test_auto_leaves_a_drone_out_of_the_rests(live):
    samples, hz = tune()
    drone = sum(
        tone(hz, 8, rate=RATE, partials=1 / np.arange(1, 20), level=0.04) for hz in (147, 110)
    )
    assert accuracy(track(samples + drone, "auto", rate=RATE, live=live), hz) > 0.95


def test_melody_follows_a_tune_over_chords_and_a_bass(live):
    samples, hz = tune()
    samples = samples + plucked([(147, 185, 220), (131, 196, 262)], 1, 0.1)
    samples += plucked([(73,), (98,), (110,)], 0.5, 0.15)
    assert accuracy(track(samples, "melody", rate=RATE, live=live), hz) > 0.88


@pytest.mark.parametrize("method", ["auto", "melody"])
def test_block_size_changes_no_bit_of_a_long_stream(live, method):
    samples = np.tile(tune()[0], 3) + noise(24, rate=RATE, level=0.05)
    whole = track(samples, method, rate=RATE, live=live)
    assert accuracy(whole, np.tile(tune()[1], 3)) > 0.93
    assert np.array_equal(track(samples, method, rate=RATE, live=live, block=1234), whole)


@pytest.mark.parametrize("method", ["auto", "melody"])
def test_memory_does_not_grow_with_the_stream(live, method):
    estimator, samples = create(method, RATE, live=live), tone(220, 10, rate=RATE)
    estimator.push(np.tile(samples, 2))
    held = []
    tracemalloc.start()
    for _ in range(6):
        estimator.push(samples)
        held.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert held[-1] < held[1] + 100_000
