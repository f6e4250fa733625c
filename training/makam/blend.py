"""How the two networks are weighed, and the makams' priors. Chosen by cross-validation."""

import numpy as np

from seyir.dsp.recognition.model import Blend
from training.makam.material import Material

_HEARD_S = 12.0, 26.0, 54.0, 150.0
_HISTOGRAMS = 0.65, 0.7, 0.8, 1.0
_MOTIFS = 0.6, 0.6, 0.55, 0.45
_UNRECORDED_SHARE = 0.25


def choose_blend(material: Material) -> Blend:
    """The makams that only scores teach share their part of the prior by their counts."""
    counts = np.bincount([one.label for one in material.written]).astype(np.float64)
    recorded, unrecorded = np.split(counts, [material.recorded])
    recorded, unrecorded = recorded**0.1, unrecorded**0.6
    priors = np.concatenate(
        (
            (1 - _UNRECORDED_SHARE) * recorded / recorded.sum(),
            _UNRECORDED_SHARE * unrecorded / unrecorded.sum(),
        )
    )
    return Blend(np.array(_HEARD_S), np.array(_HISTOGRAMS), np.array(_MOTIFS), np.log(priors))
