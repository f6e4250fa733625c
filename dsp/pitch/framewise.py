"""What the single-method estimators share: resample, frame, measure, decide voicing, filter."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from math import ceil

import numpy as np
from numpy.typing import NDArray

from seyir.dsp.frames import Floats, Frames, Samples
from seyir.dsp.pitch.chain import Chain, Step
from seyir.dsp.pitch.compiled import in_place
from seyir.dsp.pitch.contour import WHOLE_FILE_WAIT_S, filter_contour, start_filter
from seyir.dsp.pitch.estimator import Setup
from seyir.dsp.pitch.framing import MOST_FRAMES, Framer
from seyir.dsp.pitch.mains import is_hum, start_mains
from seyir.dsp.pitch.outside import RangeWatch, is_outside
from seyir.dsp.pitch.stages import Stage
from seyir.dsp.pitch.voicing import is_voiced, level_db, measure_periodicity, start_voicing

# The search goes this far beyond the range, so that its very ends can be found.
_SEARCH_SLACK = 1.02
_RATE = 12000
_HOP = 64
_HIGHEST_HZ = 2400.0
# Short of the promised 40 ms by a sound card's block.
_LATENCY_S = 0.0355
_RESAMPLER_HALF_WIDTH = 8


class Framewise(ABC):
    """An estimator that measures one frame after another.

    A subclass says how far a frame reaches on each side of its instant, and implements
    `_measuring`. Where a live frame may not reach so far ahead, it reaches further back instead.
    """

    def __init__(self, setup: Setup, *, reach_s: float) -> None:
        scale = ceil(setup.fmax_hz / _HIGHEST_HZ)
        self.rate, self.hop = float(_RATE * scale), _HOP * scale
        self.size = 2 * round(reach_s * self.rate)
        self.after = self.size // 2
        if setup.live:
            self.after = min(self.after, int((_LATENCY_S - 0.002) * self.rate))
        self.fmin_hz = setup.fmin_hz / _SEARCH_SLACK
        self._framer = Framer(
            setup.sample_rate,
            self.rate,
            hop=self.hop,
            before=self.size - self.after,
            after=self.after,
            half_width=_RESAMPLER_HALF_WIDTH,
        )
        hop_s = self.hop / self.rate
        wait_s = _LATENCY_S - self._framer.delay_s if setup.live else WHOLE_FILE_WAIT_S
        self.outside = RangeWatch(setup.fmin_hz, setup.fmax_hz, hop_s)
        self._measured = np.zeros((3, MOST_FRAMES))
        self._found = np.zeros((2, MOST_FRAMES + ceil(WHOLE_FILE_WAIT_S / hop_s)))
        self._ended = np.zeros(1, np.bool_)
        self._verdict = Stage(
            _conclude,
            self._ended,
            self._measured,
            self.hop,
            self.size,
            start_voicing(hop_s),
            start_mains(hop_s),
            self.outside.state,
            *start_filter(hop_s, wait_s=wait_s, most=MOST_FRAMES),
            self._found,
        )

    @abstractmethod
    def _measuring(self) -> list[Step]:
        """The steps that fill the rows of `_measured`: f0 in Hz or 0, periodicity, and power.

        Frame i is `sound[i * hop : i * hop + size]`. A pitch above the range is given as it is,
        lest it pass for its subharmonic. Periodicity runs from 0 to 1.
        """

    def _periodicity(self) -> Stage:
        """The last of those steps, for a method that finds f0 alone."""
        return Stage(measure_periodicity, self.hop, self.size, self.rate, self._measured)

    @cached_property
    def _chain(self) -> Chain:
        steps: list[Step] = [*self._measuring(), self._verdict]
        return Chain(self._framer, steps, self._found, self.hop / self.rate)

    @property
    def push(self) -> Callable[[Samples], Frames]:
        return self._chain.push

    def flush(self) -> Frames:
        self._ended[0] = True
        return self._chain.flush()


@in_place
def _conclude(
    sound: Samples,
    count: int,
    ended: NDArray[np.bool_],
    measured: Floats,
    hop: int,
    size: int,
    voicing: Floats,
    mains: Floats,
    watch: Floats,
    waiting: Floats,
    contour: Floats,
    found: Floats,
) -> int:
    """Decide which frames sound, and write those that are final into `found`. Count them."""
    for i in range(count):
        hz, periodicity = measured[0, i], measured[1, i]
        if not is_voiced(hz, periodicity, measured[2, i], voicing):
            hz = 0.0
        if is_hum(hz, level_db(sound[i * hop : i * hop + size]), mains):
            hz = periodicity = 0.0
        if is_outside(hz, watch):
            hz = periodicity = 0.0
        measured[0, i], measured[1, i] = hz, periodicity
    return filter_contour(measured, count, bool(ended[0]), waiting, contour, found[0], found[1])
