import numpy as np
import pytest

from seyir.dsp.pitch.inspection import FLOOR_DB, Inspector
from tests.support.tones import RATE, tone


def test_shows_three_contours_and_a_mode_on_each_harmonic():
    seen = Inspector(RATE).push(tone(300, partials=(1, 0.5, 0.25), level=0.5))
    assert {name: round(frames.f0_hz[-1]) for name, frames in seen.contours.items()} == {
        "yin": 300,
        "hps": 300,
        "vmd": 300,
    }
    assert seen.spectrum_hz[seen.spectrum_db.argmax()] == pytest.approx(300, abs=6)
    assert seen.spectrum_db.max() == pytest.approx(-6, abs=0.5)
    assert seen.modes_db.shape == (3, len(seen.spectrum_hz))
    assert seen.centres_hz == pytest.approx([300, 600, 900], abs=1)


@pytest.mark.parametrize("count", [0, 10, 9000])
def test_silence_lies_on_the_floor(count):
    seen = Inspector(RATE).push(np.zeros(count, np.float32))
    assert np.allclose(seen.spectrum_db, FLOOR_DB)
    assert seen.modes_db.shape == (0, len(seen.spectrum_hz))
