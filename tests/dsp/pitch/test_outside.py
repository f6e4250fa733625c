"""A tone out of range is unvoiced, and is told of."""

import numpy as np
import pytest

from seyir.dsp.frames import between, join
from seyir.dsp.pitch.methods import create
from seyir.dsp.pitch.outside import wider_range
from tests.support.tones import VOICE, cents_off, noise, tone, track

RATE = 22050
OUTSIDE = [(41.2, VOICE), (48, (1, 1, 0.7, 0.5)), (2400, (1, 0.1)), (4186, (1,))]


@pytest.mark.parametrize("live", [True, False], ids=["live", "file"])
@pytest.mark.parametrize("method", ["auto", "melody"])
@pytest.mark.parametrize(("f0_hz", "partials"), OUTSIDE)
def test_it_is_unvoiced_until_the_range_is_widened_as_advised(method, live, f0_hz, partials):
    samples = tone(f0_hz, 1, rate=RATE, partials=partials) + noise(1, rate=RATE, level=1e-3)
    estimator = create(method, RATE, live=live)
    frames = join([estimator.push(samples), estimator.flush()])
    assert not between(frames, 0.1, 0.9).f0_hz.any()
    assert estimator.outside.pitch_hz == pytest.approx(f0_hz, rel=0.06)
    assert 0.3 < estimator.outside.duration_s < 1.1
    fmin_hz, fmax_hz = wider_range(estimator.outside.pitch_hz, 55, 2200)
    frames = track(samples, method, rate=RATE, live=live, fmin_hz=fmin_hz, fmax_hz=fmax_hz)
    assert np.median(cents_off(frames, f0_hz, 0.2, 0.9)) < 5


def test_the_notice_comes_soon_and_goes_after_a_second():
    estimator, shown = create("auto", RATE), []
    for f0_hz, duration_s in (440, 0.5), (3000, 0.1), (3000, 0.3), (440, 0.7), (440, 0.5):
        estimator.push(tone(f0_hz, duration_s, rate=RATE))
        shown.append(round(estimator.outside.pitch_hz, -2))
    assert shown == [0, 0, 3000, 3000, 0]
