import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from seyir.dsp.pitch.contour import WHOLE_FILE_WAIT_S, filter_contour, start_filter

HOP_S = 0.005
CAUSAL_S = 0.0101


def contour(*runs):
    return np.concatenate([np.full(count, float(hz)) for hz, count in runs])


def filtered(f0_hz, wait_s, confidence=0.8, block=10**6):
    fresh = np.array([f0_hz, np.full(len(f0_hz), confidence)])
    state = start_filter(HOP_S, wait_s=wait_s, most=len(f0_hz))
    out, done = np.empty_like(fresh), 0
    for i in range(0, len(f0_hz), block):
        part, last = fresh[:, i : i + block].copy(), i + block >= len(f0_hz)
        done += filter_contour(part, part.shape[1], last, *state, out[0, done:], out[1, done:])
    assert done == len(f0_hz)
    return out[0]


@pytest.mark.parametrize("wait_s", [CAUSAL_S, WHOLE_FILE_WAIT_S])
@pytest.mark.parametrize("wrong_hz", [400, 100, 600])
@pytest.mark.parametrize("count", [1, 8])
def test_a_short_jump_to_a_multiple_rejoins(wait_s, wrong_hz, count):
    jump = contour((200, 60), (wrong_hz, count), (200, 60))
    assert filtered(jump, wait_s) == pytest.approx(200)


@pytest.mark.parametrize("wait_s", [CAUSAL_S, WHOLE_FILE_WAIT_S])
def test_a_stray_fragment_goes(wait_s):
    assert not filtered(contour((0, 20), (317, 2), (0, 20)), wait_s).any()


@pytest.mark.parametrize("wait_s", [CAUSAL_S, WHOLE_FILE_WAIT_S])
def test_confident_leaps_and_grace_notes_stay(wait_s):
    melody = contour((200, 60), (400, 60), (200, 60), (300, 8), (200, 60), (0, 9), (900, 40))
    assert np.array_equal(filtered(melody, wait_s, confidence=0.99), melody)


def test_the_causal_form_believes_a_doubtful_leap_once_it_has_lasted():
    out = filtered(contour((200, 60), (400, 60)), CAUSAL_S)
    assert (out[:70] == 200).all()
    assert (out[73:] == 400).all()


def test_the_whole_file_form_mends_an_onset_and_a_longer_jump():
    out = filtered(contour((400, 6), (200, 60), (100, 25), (200, 60)), WHOLE_FILE_WAIT_S)
    assert out == pytest.approx(200)


def test_a_short_note_far_outside_the_register_goes():
    out = filtered(contour((200, 100), (0, 10), (1900, 15), (0, 10), (200, 60)), WHOLE_FILE_WAIT_S)
    assert set(out) == {0, 200}


@given(
    st.lists(
        st.tuples(st.sampled_from([0, 100, 200, 290, 400]), st.integers(1, 50)),
        min_size=1,
        max_size=10,
    ),
    st.sampled_from([0.0, CAUSAL_S, WHOLE_FILE_WAIT_S]),
    st.integers(1, 40),
)
def test_blocks_change_nothing_and_no_pitch_is_made_up(runs, wait_s, block):
    f0_hz = contour(*runs)
    out = filtered(f0_hz, wait_s)
    assert np.array_equal(filtered(f0_hz, wait_s, block=block), out)
    assert not out[f0_hz == 0].any()
