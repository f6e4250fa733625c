"""What a visitor is told in her first seconds."""

from itertools import pairwise

import numpy as np
import pytest

from seyir.dsp.frames import between
from seyir.streamer.live.makam_tracker import MakamTracker
from seyir.streamer.live.state import Settings
from tests.support.melodies import KARAR_HZ, USSAK, play, tune


def test_her_scale_is_told_within_twenty_seconds_and_holds_still():
    frames, tracker = play(tune(70), vibrato_commas=1.5), MakamTracker(Settings())
    scales = []
    for second in range(35):
        tracker.push(between(frames, second, second + 1), np.empty(0, "f"), 16_000)
        scales.append(tracker.reading.scale_hz)
    changes = [at for at, (one, other) in enumerate(pairwise(scales)) if one != other]
    assert changes[0] < 19
    assert all(scales[changes[0] + 1 :])
    assert np.diff(changes).min() >= 4
    for commas in 53 * np.log2(np.array(scales[19]) / KARAR_HZ):
        assert min(USSAK, key=lambda degree: abs(degree - commas)) == pytest.approx(commas, abs=1)
