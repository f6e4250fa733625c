"""Following a singer's drift while she sings, so that the histograms stay sharp.

`seyir.dsp.practice.drift` looks both ways over a finished take. Here only the past is known, so a
second-order loop moves the offset towards where the last seconds best fit the piece so far.
"""

import numpy as np

from seyir.dsp.frames import Floats
from seyir.dsp.recognition.circle import blur, offsets, slide, sum_octaves
from seyir.dsp.recognition.memory import PitchStatistics

_LEAST_HEARD_S = 6.0
_NOTE_S = 0.5  # this much sound counts as one observation
_PERDE_COMMAS = 0.6
_EVENING = 0.7  # a power that keeps the longest perde from drawing its neighbours to itself
_UNEXPLAINED_SHARE = 0.2
_STEP_COMMAS = 0.35  # the spread of the prior on each correction
_RATE_GAIN, _RATE_KEPT = 0.15, 0.97

_SHIFTS_COMMAS = offsets(0.0)


class DriftFollower:
    """A loop whose `commas` are to be taken off the pitches. Step it every two seconds."""

    def __init__(self) -> None:
        self.commas = 0.0
        self._rate_commas = 0.0

    def step(self, piece: PitchStatistics, latest: Floats) -> None:
        """`latest` is what the last step added to the piece's held and sustained pitches."""
        latest = sum_octaves(latest)
        before = np.maximum(sum_octaves(piece["held"] + piece.sustained) - latest, 0)
        if before.sum() < _LEAST_HEARD_S or not latest.any():
            return
        density = (before @ blur(_PERDE_COMMAS) + 1e-9) ** _EVENING
        template = np.log(_UNEXPLAINED_SHARE + (1 - _UNEXPLAINED_SHARE) * density / density.mean())
        fits = slide(latest / _NOTE_S, template) - 0.5 * (_SHIFTS_COMMAS / _STEP_COMMAS) ** 2
        odds = np.exp(np.maximum(fits - fits.max(), -50))
        error_commas = float(odds @ _SHIFTS_COMMAS / odds.sum())
        self._rate_commas = _RATE_KEPT * self._rate_commas + _RATE_GAIN * error_commas
        self.commas += error_commas + self._rate_commas

    def hold(self) -> None:
        """Stand still, since what is heard may be another piece."""
        self._rate_commas = 0.0
