import numpy as np
import pytest

from seyir.dsp.errors import SeyirError
from seyir.dsp.pitch.auto.dense import WIDTH, add_product
from seyir.dsp.pitch.auto.features import CANDIDATES, CUES
from seyir.dsp.pitch.auto.network import MODELS, VERSION, CandidateOdds, load
from seyir.dsp.pitch.auto.viterbi import Viterbi


@pytest.mark.parametrize("rows", [1, 2, 7])
def test_the_product_is_numpys(rows):
    rng = np.random.default_rng(0)
    inputs, weights, sums = (
        rng.standard_normal(shape, np.float32) for shape in [(rows, 26), (26, WIDTH), (rows, WIDTH)]
    )
    expected = sums + inputs @ weights
    add_product(inputs, weights, sums)
    assert sums == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("name", ["solo", "ensemble"])
def test_a_shipped_model_fits_the_evidence(name):
    assert load(MODELS / f"{name}.npz")["cues"].shape == (CUES, WIDTH)


def test_a_newer_model_is_refused(tmp_path):
    np.savez(tmp_path / "later.npz", version=VERSION + 1)
    with pytest.raises(SeyirError, match="newer"):
        load(tmp_path / "later.npz")


def verdict(pitches, odds):
    """Frames with the same few candidates, and a row of odds for each frame."""
    empty = ((0, 0), (0, CANDIDATES - len(pitches)))
    pitch = np.pad(np.tile(np.float32(pitches), (len(odds), 1)), empty)
    return CandidateOdds(pitch, np.pad(np.float32(odds), empty, constant_values=-30))


@pytest.mark.parametrize("live", [True, False])
def test_the_path_ignores_a_doubtful_octave_and_follows_a_clear_one(live):
    odds = [[6, 2]] * 5 + [[4, 4.5]] + [[6, 2]] * 5 + [[0, 6]] * 5
    line = Viterbi(live=live).choose(verdict([8, 9], odds))
    assert list(line.pitch) == [8] * 11 + [9] * 5
    assert (line.odds > 0).all()


def test_twin_candidates_pool_their_odds_against_silence():
    assert Viterbi(live=True).choose(verdict([8, 8.01], [[-0.4, -0.4]])).odds[0] > 0
    assert Viterbi(live=True).choose(verdict([8, 8.5], [[-0.4, -0.4]])).odds[0] < 0
