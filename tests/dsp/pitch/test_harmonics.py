import numpy as np
import pytest

from seyir.dsp.pitch.harmonics import fit_harmonics


@pytest.mark.parametrize(
    ("partials", "f0_hz"),
    [
        ({440: 1}, 440),
        ({600: 1, 200: 0.3, 400: 0.5}, 200),
        ({400: 1, 600: 1, 800: 1}, 200),
        ({200: 1, 400: 1, 600: 1, 517: 0.8}, 200),
        ({200: 1, 400: 1, 100: 0}, 200),
        ({199: 1, 401: 1}, 200),
        ({200: 0}, 0),
    ],
)
def test_fits_the_fundamental(partials, f0_hz):
    peaks_hz, amplitudes = np.array([[*partials]], float), np.array([[*partials.values()]], float)
    fit_harmonics(1, peaks_hz, amplitudes, 55.0, found_hz := np.empty((1, 1)))
    assert found_hz == pytest.approx([f0_hz], abs=0.01)
