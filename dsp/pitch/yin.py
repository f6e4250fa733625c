"""YIN (de Cheveigné and Kawahara, "YIN, a fundamental frequency estimator", 2002)."""

from math import ceil

import numpy as np
from numpy.typing import NDArray

from seyir.dsp.frames import Floats, Frames, Samples
from seyir.dsp.jit import kernel
from seyir.dsp.pitch.contour import FilterState, filter_contour
from seyir.dsp.pitch.estimator import Setup
from seyir.dsp.pitch.framewise import Framewise
from seyir.dsp.pitch.framing import FramerState, cut
from seyir.dsp.pitch.interpolation import REACH, parabola_vertex, refine_lag
from seyir.dsp.pitch.resample import resample
from seyir.dsp.pitch.voicing import VoicingState, decide_voicing, is_silent

_REACH_S = 0.0225
_REACH_PERIODS = 1.2
_WINDOW_S = 0.03
_WINDOW_PERIODS = 1.6
_VECTOR_LAGS = 8
# The period is the first dip that is nearly as deep as the deepest.
_DIP_RATIO = 1.7
_DIP_MARGIN = 0.02
# Dips at shorter lags than this are too narrow for a parabola.
_SHORT_LAG = 32

# The weights and the ring, the hops done so far, hop, size, rate, shortest and longest period.
_State = tuple[Samples, NDArray[np.int64], int, int, float, float, float]


class Yin(Framewise):
    """Each hop's share of the difference function is computed once, and kept in a ring.

    A frame's function is a weighted sum of those shares, so it cannot drift. The weights differ
    from lag to lag, to centre every lag's pairs of samples on the frame's instant.
    """

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup, reach_s=max(_REACH_S, _REACH_PERIODS / setup.fmin_hz))
        shortest, longest = self.rate / self.fmax_hz, self.rate / self.fmin_hz
        lags = np.arange(ceil((longest + REACH + 2) / _VECTOR_LAGS) * _VECTOR_LAGS)
        hops = self.size // self.hop
        width = np.maximum(_WINDOW_S * self.rate, _WINDOW_PERIODS * lags)
        centre = np.minimum(lags / 2, self.after - width / 3)
        middles = self.after - (np.arange(hops)[:, None] + 0.5) * self.hop
        weights = np.cos(np.pi * np.clip((middles - centre) / width, -0.5, 0.5))
        tables = np.zeros((2, hops, len(lags)), np.float32)
        tables[0] = (weights / (weights.sum(axis=0) * self.hop))[:, ::-1]
        done = np.zeros(1, np.int64)
        self._state: _State = tables, done, self.hop, self.size, self.rate, shortest, longest

    def _measure(self, samples: Samples, count: int) -> Floats:
        return _track(samples, count, self._state)

    def _advance(self, samples: Samples) -> Frames:
        out = _advance(samples, self._framer.state, self._state, self._voicing, self._filter.state)
        return Frames(out[0], out[1], out[2])


@kernel
def _advance(
    samples: Samples, framer: FramerState, yin: _State, voicing: VoicingState, contour: FilterState
) -> Floats:
    """All the stages in one call: for a short block, calling each costs more than its work."""
    run, time_s = cut(resample(samples, framer[0]), framer[1])
    measured = _track(run, len(time_s), yin)
    decide_voicing(measured, voicing)
    return filter_contour(time_s, measured[0], measured[1], contour, np.bool_(False))


@kernel
def _track(samples: Samples, count: int, state: _State) -> Floats:
    """d(T) = sum_j w_j (x[j] - x[j - T])^2, the difference function, for each frame.

    The tables hold the lags in reverse, so that the loops run forward through memory.
    """
    tables, done, hop, size, rate, shortest, longest = state
    _, hops, lags = tables.shape
    measured = np.empty((3, count))
    reverse, curve = np.empty(lags, np.float32), np.empty(lags, np.float32)
    dips = np.empty((lags // 2, 3))
    for i in range(count):
        for back in range((size - lags) // hop if done[0] == 0 else 1, 0, -1):
            done[0] += 1
            first = i * hop + size - back * hop
            _share(samples[first - lags + 1 : first + hop], tables[1, done[0] % hops])
        for m in range(lags):
            reverse[m] = 0
        for age in range(hops):
            row = np.uint64((done[0] - age) % hops)
            for m in range(lags):
                reverse[m] += tables[0, age, m] * tables[1, row, m]
        for lag in range(lags):
            curve[lag] = reverse[np.uint64(lags - 1 - lag)]
        period, dip, power = _choose(curve, dips, longest)
        heard = shortest <= period <= longest and not is_silent(power, float(samples[i * hop]))
        measured[0, i] = rate / period if heard else 0.0
        measured[1, i] = 1 - dip if heard else 0.0
        measured[2, i] = power
    return measured


@kernel
def _share(samples: Samples, share: Samples) -> None:
    """One hop's squared differences, four samples at a time to spare loads and stores."""
    lags = len(share)
    for m in range(lags):
        share[m] = 0
    for j in range(0, len(samples) - lags + 1, 4):
        past = samples[j:]
        a, b, c, d = past[lags - 1], past[lags], past[lags + 1], past[lags + 2]
        for m in range(lags):
            p, q, r, s = a - past[m], b - past[m + 1], c - past[m + 2], d - past[m + 3]
            share[m] = share[m] + p * p + q * q + r * r + s * s


@kernel
def _choose(curve: Samples, dips: Floats, longest: float) -> tuple[float, float, float]:
    """The period, its d'(T) = T d(T) / sum_{t <= T} d(t), and the power. `dips` is scratch space.

    The search starts above the range, lest a tone that is too high pass for its subharmonic.
    """
    found, deepest, total = 0, 1.0, float(curve[1])
    before, here = curve[1], curve[2]
    for lag in range(2, int(longest) + 2):
        after = curve[np.uint64(lag + 1)]
        total += float(here)
        if here < before and here <= after and here * lag < total:
            depth = parabola_vertex(float(before), float(here), float(after))[1]
            if lag < _SHORT_LAG:
                depth = refine_lag(curve, lag)[1]
            dip = max(depth, 0.0) * lag / total
            dips[found, 0], dips[found, 1], dips[found, 2] = lag, dip, total / lag / 2
            found, deepest = found + 1, min(deepest, dip)
        before, here = here, after
    for k in range(found):
        if dips[k, 1] <= min(deepest * _DIP_RATIO + _DIP_MARGIN, 1.0):
            period = refine_lag(curve, int(dips[k, 0]))[0]
            # The dip at n periods locates a short period n times as finely.
            multiple = int(min(2 * _SHORT_LAG, longest) / period)
            if multiple > 1:
                finer = refine_lag(curve, int(multiple * period + 0.5))[0] / multiple
                if abs(finer - period) * multiple < 0.75:
                    period = finer
            return period, dips[k, 1], dips[k, 2]
    return 0.0, 1.0, 0.0
