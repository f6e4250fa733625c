"""The motif network as a stream."""

import numpy as np
import pytest

from seyir.dsp.recognition.model import SHIPPED, load_model
from seyir.dsp.recognition.motifs import MotifFinder, MotifPools
from seyir.dsp.recognition.ticks import ContourSampler
from tests.support.melodies import play, tune

WEIGHTS = load_model(SHIPPED / "default.npz").motifs
NOTES = [*tune(40), (None, 3), *tune(30, seed=1)]


def scores(commas, cuts=()):
    finder, pools = MotifFinder(WEIGHTS), MotifPools()
    for part in np.split(commas, cuts):
        for steps in finder.push(part):
            pools.add(steps)
    return pools.scores(WEIGHTS)


def test_the_sizes_of_pushes_change_nothing():
    commas = ContourSampler().push(play(NOTES))
    cuts = np.sort(np.random.default_rng(0).integers(0, len(commas), 60))
    assert scores(commas, cuts) == pytest.approx(scores(commas), abs=1e-3)


def test_a_transposition_only_turns_the_scores():
    commas = ContourSampler().push(play(NOTES))
    assert scores(commas + 17) == pytest.approx(np.roll(scores(commas), 17, axis=1), abs=1e-2)


def test_a_long_rest_counts_as_a_short_one():
    commas = ContourSampler().push(play(NOTES))
    rest = np.flatnonzero(np.isnan(commas))[20]
    assert scores(np.insert(commas, rest, [np.nan] * 999)) == pytest.approx(
        scores(commas), abs=1e-3
    )


def test_the_order_of_the_notes_counts():
    commas = ContourSampler().push(play(NOTES))
    assert np.abs(scores(commas) - scores(commas[::-1])).max() > 1
