"""The interface of whatever scores every makam on every tonic."""

from typing import Protocol

import numpy as np

from seyir.dsp.frames import Floats
from seyir.dsp.recognition.circle import BIN_COMMAS, offsets
from seyir.dsp.recognition.memory import PitchStatistics

# Tonics this near to one another are one answer.
SAME_TONIC = (np.abs(offsets(BIN_COMMAS[:, None])) < 1.5).astype(np.float64)


class Scorer(Protocol):
    """A stateless rating of how well each of its makams, on each tonic, explains a memory."""

    @property
    def centres_commas(self) -> dict[str, float]:
        """For each makam, in the order of the scores: how far its melodies lie above the karar."""

    def scores(self, memory: PitchStatistics, *, ended: bool) -> Floats:
        """Log probabilities, up to a constant: makams by the 159 pitch classes of the tonic."""


def probabilities(scores: Floats) -> Floats:
    """The softmax over all makams and tonics."""
    odds: Floats = np.exp(np.maximum(scores - scores.max(), -200))  # subnormal numbers are slow
    return odds / float(odds.sum())
