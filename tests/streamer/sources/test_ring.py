import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from seyir.streamer.sources.ring import Cursor, Ring


@given(st.lists(st.tuples(st.integers(0, 40), st.booleans(), st.integers(0, 40)), max_size=30))
def test_a_reader_gets_every_sample_in_its_place_or_is_told_of_its_loss(steps):
    ring, written = Ring(16), []
    cursor = Cursor(ring)
    for count, silent, most in steps:
        block = np.zeros(count) if silent else len(written) + 1 + np.arange(count)
        ring.write_silence(count) if silent else ring.write(block)
        written.extend(block)
        start = cursor.position
        lost, samples = cursor.read(most)
        assert cursor.position == min(start + most, len(written))
        assert samples.tolist() == written[start + lost : cursor.position]
        assert lost == min(max(len(written) - 16 - start, 0), cursor.position - start)


def test_readers_do_not_disturb_each_other():
    ring = Ring(8, columns=2)
    quick, slow = Cursor(ring), Cursor(ring)
    ring.write(np.ones((3, 2)))
    assert quick.read()[1].shape == (3, 2)
    ring.write(np.ones((3, 2)))
    assert (quick.behind, slow.behind) == (3, 6)
