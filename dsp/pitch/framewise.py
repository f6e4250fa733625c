"""What the single-method estimators share: resample, frame, measure, decide voicing, filter."""

from abc import ABC, abstractmethod
from math import ceil

from seyir.dsp.frames import Floats, Frames, Samples, join
from seyir.dsp.pitch.contour import WHOLE_FILE_WAIT_S, ContourFilter
from seyir.dsp.pitch.estimator import Setup
from seyir.dsp.pitch.framing import Framer, Run
from seyir.dsp.pitch.outside import RangeWatch
from seyir.dsp.pitch.voicing import decide_voicing, start_voicing

# A pitch this near the range counts as inside it, so that its very ends can be found.
_RANGE_SLACK = 1.02
_RATE = 12000
_HOP = 64
_HIGHEST_HZ = 2400.0
# Short of the promised 40 ms by a sound card's block.
_LATENCY_S = 0.0355
_RESAMPLER_HALF_WIDTH = 8
_LONGEST_PUSH = 1 << 16


class Framewise(ABC):
    """An estimator that measures one frame after another.

    A subclass says how far a frame reaches on each side of its instant, and implements
    `_measure`. Where a live frame may not reach so far ahead, it reaches further back instead.
    """

    def __init__(self, setup: Setup, *, reach_s: float) -> None:
        scale = ceil(setup.fmax_hz / _HIGHEST_HZ)
        self.rate, self.hop = float(_RATE * scale), _HOP * scale
        self.size = 2 * round(reach_s * self.rate)
        self.after = self.size // 2
        if setup.live:
            self.after = min(self.after, int((_LATENCY_S - 0.002) * self.rate))
        self.fmin_hz, self.fmax_hz = setup.fmin_hz / _RANGE_SLACK, setup.fmax_hz * _RANGE_SLACK
        self._framer = Framer(
            setup.sample_rate,
            self.rate,
            hop=self.hop,
            before=self.size - self.after,
            after=self.after,
            half_width=_RESAMPLER_HALF_WIDTH,
        )
        self.outside = RangeWatch(setup.fmin_hz, setup.fmax_hz, self.hop / self.rate)
        self._voicing = start_voicing(self.hop / self.rate)
        wait_s = _LATENCY_S - self._framer.delay_s if setup.live else WHOLE_FILE_WAIT_S
        self._filter = ContourFilter(self.hop / self.rate, wait_s=wait_s)

    @abstractmethod
    def _measure(self, samples: Samples, count: int) -> Floats:
        """Three rows for `count` frames: f0 in Hz or 0, periodicity from 0 to 1, and power."""

    def push(self, samples: Samples) -> Frames:
        if len(samples) <= _LONGEST_PUSH:
            return self._advance(samples)
        # Pieces stay in the processor's cache, and bound the memory that spectra take.
        starts = range(0, len(samples), _LONGEST_PUSH)
        return join([self._advance(samples[i : i + _LONGEST_PUSH]) for i in starts])

    def flush(self) -> Frames:
        return self._filter.push(self._analyse(self._framer.flush()), last=True)

    def _advance(self, samples: Samples) -> Frames:
        return self._filter.push(self._analyse(self._framer.push(samples)))

    def _analyse(self, run: Run) -> Frames:
        if not len(run.time_s):
            return Frames(run.time_s, run.time_s, run.time_s)
        measured = self._measure(run.samples, len(run.time_s))
        decide_voicing(measured, self._voicing)
        return Frames(run.time_s, measured[0], measured[1])
