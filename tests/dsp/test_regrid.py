import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from seyir.dsp.frames import Frames
from seyir.dsp.regrid import Regridder, read_at


def test_a_glide_is_interpolated_a_leap_is_not_and_a_gap_is_a_rest():
    rows_s, commas = np.array([0, 0.1, 0.2, 1.2]), np.array([0, 2, 22, 22])
    found = read_at(np.array([0.05, 0.14, 0.16, 0.7]), rows_s, 200 * 2 ** (commas / 53), 200, 0.3)
    np.testing.assert_allclose(found, [1, 2, 22, np.nan])


@given(st.lists(st.integers(0, 300), max_size=8))
def test_ticks_do_not_depend_on_the_pushes(cuts):
    time_s = 7 + np.arange(300) * 0.005
    rows = np.array([time_s, (200 + 10 * np.sin(9 * time_s)) * (time_s % 0.5 < 0.4), time_s])
    regridder = Regridder(0.02, 200)
    parts = [regridder.push(Frames(*part)) for part in np.split(rows, sorted(cuts), axis=1)]
    np.testing.assert_array_equal(np.concatenate(parts), Regridder(0.02, 200).push(Frames(*rows)))
    assert regridder.ticks == 75
