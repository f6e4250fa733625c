"""The cues are what their legend says, and the kernels make of them what PyTorch does."""

from pathlib import Path

import numpy as np
import pytest

from seyir.dsp.pitch.auto import cues as cue
from seyir.dsp.pitch.auto.features import HOP, RATE, FeatureExtractor, Features
from seyir.dsp.pitch.auto.network import NO_ODDS, LiveNetwork, WholeNetwork
from tests.support.tones import tone

# Written by `python -m training.pitch.reference`.
STORED = dict(np.load(Path(__file__).with_name("pytorch-outputs.npz")))


@pytest.mark.parametrize("name", ["solo", "ensemble"])
@pytest.mark.parametrize(("form", "network"), [("live", LiveNetwork), ("whole", WholeNetwork)])
def test_the_kernels_equal_pytorch(name, form, network):
    features = Features(*(STORED[field].astype(np.float32) for field in Features._fields))
    features.plain[:] = 0  # the rule that overrides the network
    count, present = len(features.pitch), features.pitch > 0
    weigher = network(name, features)
    if form == "live":
        for stage in weigher.stages:
            stage(None, count)
    else:
        assert list(weigher.weigh(count, True)) == [count]
    score, semitones = STORED[f"{name}_{form}"][present].T
    pitch, odds = (column[:count][present] for column in weigher.odds[:2])
    assert score.min() < -3 < 3 < score.max()
    assert odds == pytest.approx(score.clip(NO_ODDS, -NO_ODDS), abs=1e-3)
    assert 12 * (pitch - features.pitch[present]) == pytest.approx(semitones.clip(-1, 1), abs=1e-3)


def test_the_legend_names_the_cues_of_a_plain_tone():
    partials = np.array([1, 0.64, 0, 0.25])
    extractor = FeatureExtractor(55, 2200, 20)
    extractor.stage(tone(512, 30 * HOP / RATE, rate=RATE, partials=partials), 20)
    cues = extractor.features.cues[-1, 0]
    assert len(cues) == 96
    for spectrum in cue.LONG, cue.SHORT, cue.SHORT_BEFORE, cue.SHORT_AFTER:
        assert cues[spectrum : spectrum + 4] == pytest.approx(np.sqrt(partials), abs=0.03)
    assert cues[cue.LONG : cue.BACKGROUND][cue.MULTIPLES % 1 > 0].max() < 0.05
    assert cues[cue.BACKGROUND] < cues[cue.RECENT] < cues[cue.LONG]
    assert cues[cue.ON_PEAK] > 0.9 > 0.2 > cues[cue.ON_PEAK + 2]
    assert cues[cue.CORRELATIONS : cue.AT_HALF_PERIOD] == pytest.approx(1, abs=0.01)
    assert cues[cue.AT_HALF_PERIOD] < 0 < 0.99 < cues[cue.AT_DOUBLE_PERIOD]
    assert cues[cue.HEIGHT] == pytest.approx(0.5, abs=0.01)
    assert cues[[cue.BASS, cue.TREBLE, cue.FROM_STRONGEST]].tolist() == [0, 0, 0]
    assert cues[[cue.RELATIVE_SALIENCE, cue.RANK]] == pytest.approx(1)
