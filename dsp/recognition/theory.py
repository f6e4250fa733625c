"""Gaussian templates of the written scales, slid over the pitch-class profile.

After Ioannidis, "Estimating the makam of polyphonic music signals", section 3.3. The karar and
the güçlü stand taller than the other degrees here, since nothing else parts makams of one scale.
"""

from collections.abc import Iterable

import numpy as np

from seyir.dsp.frames import Floats
from seyir.dsp.recognition.circle import bell, blur, slide, standard, sum_octaves
from seyir.dsp.recognition.memory import PitchStatistics
from seyir.dsp.tuning.makams import MAKAMS, Makam

_WIDTH_COMMAS = 1.3
_SHARPNESS = 25.0
_HALF_SURE_S = 15.0


def profile(memory: PitchStatistics, features: str) -> Floats:
    """The pitch-class histogram or the mean HPCP, with a sum of 1."""
    values = memory.chroma if features == "hpcp" else sum_octaves(memory["sounding"])
    return values @ blur(0.6) / max(float(values.sum()), 1e-12)


def evidence(memory: PitchStatistics) -> float:
    """From 0 to 1. A profile looks as clear after five notes as after five hundred."""
    return memory.heard_s / (memory.heard_s + _HALF_SURE_S)


def _template(makam: Makam) -> Floats:
    template = np.sum([bell(degree, _WIDTH_COMMAS) for degree in makam.degrees_commas], axis=0)
    template += bell(0, _WIDTH_COMMAS)
    if makam.guclu_commas is not None:
        template += bell(makam.guclu_commas, _WIDTH_COMMAS)
    return standard(template)


class TemplateScorer:
    """A scorer that has learnt nothing: the score is the correlation with the template."""

    def __init__(self, makams: Iterable[str], *, features: str = "histogram") -> None:
        self.centres_commas = {slug: float(MAKAMS[slug].centre_commas) for slug in makams}
        self._templates = np.array([_template(MAKAMS[slug]) for slug in self.centres_commas])
        self._features = features

    def scores(self, memory: PitchStatistics, *, ended: bool) -> Floats:
        correlation = slide(standard(profile(memory, self._features)), self._templates)
        return correlation * _SHARPNESS * evidence(memory)


class CadenceTemplateScorer(TemplateScorer):
    """A scorer for a locked makam that a model does not know, which hears where phrases rest."""

    def scores(self, memory: PitchStatistics, *, ended: bool) -> Floats:
        scores = super().scores(memory, ended=ended)
        for row, weight in (("cadence", 1.0), ("last", 1.5 * ended)):
            rests = sum_octaves(memory[row]) @ blur(_WIDTH_COMMAS)
            scores = scores + weight * np.log(rests / (rests.max() + 1e-9) + 0.15)
        return scores
