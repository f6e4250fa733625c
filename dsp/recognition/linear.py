"""The two learnt systems of Ioannidis, "Estimating the makam of polyphonic music signals".

`template` (section 3.3) takes the class average nearest to the profile x. Since
-|x - t|^2 = 2 x.t - |t|^2 - |x|^2, that is a linear score. `svm` (section 3.4) is a linear support
vector machine on log x. Both expect a profile turned to its tonic, so each is slid over all 159.
"""

from dataclasses import dataclass

import numpy as np

from dsp.frames import Floats
from dsp.recognition.circle import slide
from dsp.recognition.memory import OCTAVE_BINS, Memory
from dsp.recognition.model import SHIPPED
from dsp.recognition.theory import evidence, profile
from dsp.tuning.makams import MAKAMS


def transform(system: str, values: Floats) -> Floats:
    """The features of a system, from profiles that each have a sum of 1."""
    return np.log(values * OCTAVE_BINS + 0.05) if system == "svm" else values


@dataclass(frozen=True)
class Linear:
    """Implements `Judge`. `weights` is makams x bins, and has the calibration in it."""

    system: str
    features: str
    makams: tuple[str, ...]
    weights: Floats
    bias: Floats

    @property
    def centres_commas(self) -> dict[str, float]:
        return {slug: MAKAMS[slug].centre_commas for slug in self.makams}

    def scores(self, memory: Memory, *, ended: bool) -> Floats:
        values = transform(self.system, profile(memory, self.features))
        return (slide(values, self.weights) + self.bias[:, None]) * evidence(memory)


def load_linear(system: str, features: str) -> Linear:
    """The shipped `template` or `svm`."""
    with np.load(SHIPPED / f"{system}-{features}.npz") as arrays:
        makams = tuple(arrays["makams"].tolist())
        return Linear(system, features, makams, arrays["weights"], arrays["bias"])
