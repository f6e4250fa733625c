"""The level, and whether anyone is playing."""

import math

import numpy as np

from seyir.dsp.frames import Frames, Samples
from seyir.dsp.jit import kernel

_FLOOR_DB = -120.0


@kernel
def _power_and_peak(samples: Samples) -> tuple[float, float]:
    """The mean square and the greatest size, both cut at full scale. A NaN counts as clipping."""
    total = peak = 0.0
    for sample in samples:
        size = abs(float(sample)) if abs(sample) < 1.0 else 1.0
        total += size * size
        peak = max(peak, size)
    return total / len(samples), peak


class LevelMeter:
    """A smoothed RMS level, and a clipping light that stays on long enough to be seen."""

    _SMOOTH_S = 0.05
    _CLIP = 0.995
    _CLIP_HOLD_S = 1.0

    def __init__(self) -> None:
        self._power = 0.0
        self._clip_left_s = 0.0

    def push(self, samples: Samples, sample_rate: float) -> None:
        if not len(samples):
            return
        duration_s = len(samples) / sample_rate
        power, peak = _power_and_peak(samples)
        self._power = power + (self._power - power) * math.exp(-duration_s / self._SMOOTH_S)
        clipped = peak >= self._CLIP
        self._clip_left_s = self._CLIP_HOLD_S if clipped else self._clip_left_s - duration_s

    @property
    def level_db(self) -> float:
        return max(10 * math.log10(self._power + 1e-30), _FLOOR_DB)

    @property
    def clipping(self) -> bool:
        return self._clip_left_s > 0


class PresenceDetector:
    """A test of whether someone plays: voicing must outweigh its absence for longer than a blip."""

    def __init__(self, needed_s: float = 0.2) -> None:
        self._needed_s = needed_s
        self._credit_s = 0.0
        self._last_s: float | None = None

    def push(self, frames: Frames) -> bool:
        """Whether someone is playing by the end of `frames`."""
        if not len(frames.time_s):
            return False
        voiced = np.count_nonzero(frames.f0_hz) / len(frames.f0_hz)
        end_s = float(frames.time_s[-1])
        passed_s = end_s - (float(frames.time_s[0]) if self._last_s is None else self._last_s)
        self._last_s = end_s
        self._credit_s = min(
            max(self._credit_s + (1.5 * voiced - 0.5) * passed_s, 0.0), self._needed_s
        )
        return self._credit_s >= self._needed_s
