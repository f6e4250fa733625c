"""What sets each of the papers' methods apart from its baseline."""

import numpy as np
import pytest

from seyir.dsp.frames import between
from tests.support.tones import RATE, cents_off, tone, track


def test_hps_is_refined_far_below_its_12_hz_bins():
    for f0_hz in np.linspace(200, 212, 7):
        assert cents_off(track(tone(f0_hz), "hps"), f0_hz).max() < 0.5


def test_the_window_correction_removes_the_autocorrelations_sharpness():
    low = tone(110, partials=(1,))
    assert between(track(low, "acf"), 0.1, 0.4).f0_hz.mean() > 110.5
    assert cents_off(track(low, "boersma"), 110).max() < 0.2


def test_the_modified_wavelet_parts_harmonics_that_the_plain_one_blurs():
    high_harmonics = tone(200, partials=(0, 0, 0, 1, 1, 1))
    assert cents_off(track(high_harmonics, "morlet"), 200).max() < 3
    assert np.median(cents_off(track(high_harmonics, "morlet-classic"), 200)) > 50


def test_short_windows_follow_a_fast_high_vibrato_more_closely():
    samples = tone(1000 * 2 ** (np.sin(2 * np.pi * 12 * np.arange(RATE) / RATE) / 60))

    def depth_cents(method):
        return cents_off(track(samples, method), 1000, 0.2, 0.8).max()

    assert depth_cents("mrfft") == pytest.approx(20, abs=1)
    assert depth_cents("stft") < 18
