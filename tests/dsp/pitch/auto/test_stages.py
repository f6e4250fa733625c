import numpy as np
import pytest

from seyir.dsp.errors import SeyirError
from seyir.dsp.pitch.auto.dense import WIDTH, add_product
from seyir.dsp.pitch.auto.features import CANDIDATES
from seyir.dsp.pitch.auto.network import VERSION, CandidateOdds, load_weights
from seyir.dsp.pitch.auto.viterbi import Viterbi
from seyir.dsp.pitch.estimator import Setup


@pytest.mark.parametrize("rows", [1, 2, 7])
def test_the_product_is_numpys(rows):
    rng = np.random.default_rng(0)
    inputs, weights, sums = (
        rng.standard_normal(shape, np.float32) for shape in [(rows, 26), (26, WIDTH), (rows, WIDTH)]
    )
    expected = sums + inputs @ weights
    add_product(inputs, weights, sums, sums)
    assert sums == pytest.approx(expected, abs=1e-4)


def test_a_newer_model_is_refused(tmp_path):
    np.savez(tmp_path / "later.npz", version=VERSION + 1)
    with pytest.raises(SeyirError, match="newer"):
        load_weights(tmp_path / "later.npz")


def decode(pitches, odds, *, live=True):
    """The line through frames with the same few candidates, and a row of odds for each frame."""
    empty = ((0, 0), (0, CANDIDATES - len(pitches)))
    pitch = np.pad(np.tile(np.float32(pitches), (len(odds), 1)), empty)
    weighed = CandidateOdds(pitch, np.pad(np.float32(odds), empty, constant_values=-30), None)
    viterbi = Viterbi(weighed, Setup(sample_rate=16000, fmin_hz=128, fmax_hz=2200, live=live))
    viterbi.stage(None, len(odds))
    return viterbi.line


@pytest.mark.parametrize("live", [True, False])
def test_the_path_ignores_a_doubtful_octave_and_follows_a_clear_one(live):
    line = decode([8, 9], [[6, 2]] * 5 + [[4, 4.5]] + [[6, 2]] * 5 + [[0, 6]] * 5, live=live)
    assert list(line.pitch) == [8] * 11 + [9] * 5
    assert (line.odds > 0).all()


def test_twin_candidates_pool_their_odds_against_silence():
    assert decode([8, 8.01], [[0.4, 0.4]]).odds[0] > 0
    assert decode([8, 8.5], [[0.4, 0.4]]).odds[0] < 0


def test_a_candidate_out_of_range_yields_to_another_sound_but_not_to_its_own_harmonic():
    assert decode([6.5, 7.5], [[8, 5]]).pitch[0] == 6.5
    assert decode([6.5, 7.5, 8.25], [[8, 5, 2]]).pitch[0] == 8.25
