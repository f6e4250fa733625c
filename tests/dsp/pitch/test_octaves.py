"""The single-method estimators on the timbres that cause octave errors."""

import numpy as np
import pytest

from tests.support.tones import cents_off, tone, track

# Not `acf` or `morlet-classic`, whose limits docs/methods.md explains.
pytestmark = pytest.mark.parametrize(
    "method", ["yin", "vmd", "hps", "boersma", "vmd-classic", "morlet", "stft", "mrfft"]
)


@pytest.mark.parametrize(
    "partials", [(0.15, 1, 0.1), (0, 1, 0.8, 0.6, 0.4), (1, 0, 0.5, 0, 0.3), (1,)]
)
def test_165_hz_whichever_harmonics_are_strong(method, partials):
    assert cents_off(track(tone(165, partials=partials), method), 165).max() < 3


def test_a_weak_subharmonic_does_not_halve_the_pitch(method):
    samples = tone(220) + tone(110, partials=(0.1, 0, 0.05))
    assert cents_off(track(samples, method), 220).max() < 3


def test_hum_and_clipping_leave_the_pitch(method):
    samples = np.clip(tone(220) + tone(50, partials=(1, 0, 0.3), level=0.01), -0.15, 0.15)
    assert cents_off(track(samples, method), 220).max() < 3


def test_a_tone_above_the_range_is_not_given_as_its_subharmonic(method):
    assert not track(tone(3000), method).f0_hz.any()
