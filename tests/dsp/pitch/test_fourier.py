import numpy as np
import pytest

from seyir.dsp.pitch.compiled import buffer
from seyir.dsp.pitch.fourier import plan, power_spectrum, whole_vectors


@pytest.mark.parametrize(("length", "size"), [(64, 64), (128, 68), (1024, 554), (8192, 4000)])
def test_the_power_spectrum_is_numpys(length, size):
    frame, window = np.random.default_rng(0).standard_normal(length, np.float32), np.hanning(size)
    power = buffer(length // 2)
    power_spectrum(frame, np.float32(0.5), whole_vectors(window), plan(length), power)
    expected = np.abs(np.fft.rfft((frame[:size] - 0.5) * window, length)[:-1]) ** 2
    assert power == pytest.approx(expected, abs=1e-6 * expected.max())
