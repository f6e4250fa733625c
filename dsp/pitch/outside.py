"""Sound whose pitch lies outside the range: it is left unvoiced, and the user can be told why."""

import math

import numpy as np

from seyir.dsp.frames import Floats
from seyir.dsp.pitch.compiled import inner
from seyir.dsp.pitch.methods import HIGHEST_HZ, LOWEST_HZ

# A pitch this near the range counts as inside it, so that its very ends can be found.
RANGE_SLACK = 1.03

_SAME_TONE_RATIO = 1.06
_TONE_S = 0.2
_HOLD_S = 1.0
_FMIN_HZ, _FMAX_HZ, _HOP_S, _LAST_HZ, _RUN_S, _SHOWN_HZ, _HELD_S = range(7)
_INSIDE_S, _OUTSIDE_S, _LOWEST_HZ, _HIGHEST_HZ = range(7, 11)


class RangeWatch:
    """A record of the tones that a stream has had outside the range. A tone lasts 0.2 s."""

    def __init__(self, fmin_hz: float, fmax_hz: float, hop_s: float) -> None:
        self.state = np.zeros(_HIGHEST_HZ + 1)
        self.state[[_FMIN_HZ, _FMAX_HZ, _HOP_S]] = fmin_hz, fmax_hz, hop_s
        self.state[[_LOWEST_HZ, _HIGHEST_HZ]] = fmin_hz, fmax_hz

    @property
    def pitch_hz(self) -> float:
        """The pitch of such a tone, while it sounds and for a second after; otherwise 0."""
        return float(self.state[_SHOWN_HZ]) if self.state[_HELD_S] > 0 else 0.0

    @property
    def duration_s(self) -> float:
        """How long such tones have sounded in all."""
        return float(self.state[_OUTSIDE_S])

    @property
    def share(self) -> float:
        """Their share of all that had a pitch."""
        return self.duration_s / (self.duration_s + float(self.state[_INSIDE_S]) + 1e-9)

    @property
    def span_hz(self) -> tuple[float, float]:
        """The range, stretched to the lowest and the highest of them."""
        return float(self.state[_LOWEST_HZ]), float(self.state[_HIGHEST_HZ])


def wider_range(pitch_hz: float, fmin_hz: float, fmax_hz: float) -> tuple[float, float]:
    """Round limits that take in `pitch_hz` with room to spare, as far as any range can."""
    if pitch_hz < fmin_hz:
        fmin_hz = max(5.0 * math.floor(pitch_hz / 1.1 / 5), LOWEST_HZ)
    elif pitch_hz > fmax_hz:
        fmax_hz = min(100.0 * math.ceil(pitch_hz * 1.1 / 100), HIGHEST_HZ)
    return fmin_hz, fmax_hz


@inner
def is_outside(hz: float, state: Floats) -> bool:
    """Take the next frame's pitch, 0 if it has none, and say whether it is out of range."""
    hop_s, last_hz = state[_HOP_S], state[_LAST_HZ]
    outside = hz > 0 and not state[_FMIN_HZ] / RANGE_SLACK <= hz <= state[_FMAX_HZ] * RANGE_SLACK
    state[_LAST_HZ] = hz if outside else 0.0
    state[_HELD_S] -= hop_s
    if not outside:
        state[_INSIDE_S] += hop_s * (hz > 0)
    elif not last_hz / _SAME_TONE_RATIO < hz < last_hz * _SAME_TONE_RATIO:
        state[_RUN_S] = hop_s
    else:
        before_s, state[_RUN_S] = state[_RUN_S], state[_RUN_S] + hop_s
        if state[_RUN_S] >= _TONE_S:
            state[_OUTSIDE_S] += hop_s if before_s >= _TONE_S else state[_RUN_S]
            state[_SHOWN_HZ], state[_HELD_S] = hz, _HOLD_S
            state[_LOWEST_HZ] = min(state[_LOWEST_HZ], hz)
            state[_HIGHEST_HZ] = max(state[_HIGHEST_HZ], hz)
    return bool(outside)
