"""The two learnt systems of Ioannidis, "Estimating the makam of polyphonic music signals".

`template` (section 3.3) takes the class average nearest to the profile x. Since
-|x - t|^2 = 2 x.t - |t|^2 - |x|^2, that is a linear score. `svm` (section 3.4) is a linear support
vector machine on log x. Both expect a profile turned to its tonic, and try its highest peaks.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from seyir.dsp.frames import Floats
from seyir.dsp.recognition.circle import blur, crests, slide, standard
from seyir.dsp.recognition.memory import OCTAVE_BINS, PitchStatistics
from seyir.dsp.recognition.model import SHIPPED
from seyir.dsp.recognition.theory import evidence, profile
from seyir.dsp.tuning.makams import MAKAMS

_PEAKS = {"template": 3, "svm": 6}
_OFF_PEAK = 20.0  # finite, so that a tonic can be locked anywhere


def transform(system: str, profiles: Floats) -> Floats:
    """The features of a system, from profiles that each have a sum of 1."""
    return standard(np.log(profiles * OCTAVE_BINS + 0.5)) if system == "svm" else profiles


def tonics(system: str, values: Floats) -> NDArray[np.intp]:
    """The bins of a profile on which the system looks for the tonic."""
    return crests(values @ blur(0.6))[: _PEAKS[system]]


@dataclass(frozen=True)
class LinearScorer:
    """A linear `Scorer`. `weights` is makams x bins, and has the calibration in it."""

    system: str
    features: str
    makams: tuple[str, ...]
    weights: Floats
    bias: Floats

    @property
    def centres_commas(self) -> dict[str, float]:
        return {slug: MAKAMS[slug].centre_commas for slug in self.makams}

    def scores(self, memory: PitchStatistics, *, ended: bool) -> Floats:
        values = profile(memory, self.features)
        scores = self.slide(values) * evidence(memory)
        peaks = tonics(self.system, values)
        if len(peaks):
            off_peak = ~np.isin(np.arange(OCTAVE_BINS), peaks)
            excess = np.maximum(scores.max(axis=0) - scores[:, peaks].max(), 0)
            scores -= off_peak * (excess + _OFF_PEAK)
        return scores

    def slide(self, values: Floats) -> Floats:
        """Each makam's score for a profile, on every tonic."""
        return slide(transform(self.system, values), self.weights) + self.bias[:, None]


def load_linear(system: str, features: str) -> LinearScorer:
    """The shipped `template` or `svm`."""
    with np.load(SHIPPED / f"{system}-{features}.npz") as arrays:
        makams = tuple(arrays["makams"].tolist())
        return LinearScorer(system, features, makams, arrays["weights"], arrays["bias"])
