"""The original variational mode decomposition: a ridge penalty alone, on the signal itself."""

from seyir.dsp.pitch.modes import Penalty
from seyir.dsp.pitch.vmd import Vmd


class VmdClassic(Vmd):
    """An estimator with `Vmd`'s window, warm start and fit, so only the decomposition differs."""

    PENALTY = Penalty(ridge=0.2, lasso=0.0)
    EXPONENT = 1.0
