"""YIN (de Cheveigné and Kawahara, "YIN, a fundamental frequency estimator", 2002)."""

from math import ceil

import numpy as np
from numpy.typing import NDArray

from seyir.dsp.frames import Floats, Samples
from seyir.dsp.pitch.chain import Step
from seyir.dsp.pitch.compiled import buffer, in_place, inner
from seyir.dsp.pitch.estimator import Setup
from seyir.dsp.pitch.framewise import Framewise
from seyir.dsp.pitch.interpolation import REACH, parabola_vertex, refine_lag
from seyir.dsp.pitch.lanes import (
    LANES,
    Lanes,
    above,
    counting,
    larger,
    load,
    lowest_bit,
    padded,
    reverse,
    smaller,
    spread,
    store,
    total,
)
from seyir.dsp.pitch.stages import Stage
from seyir.dsp.pitch.voicing import is_silent

_REACH_S = 0.0225
_REACH_PERIODS = 1.2
_WINDOW_S = 0.03
_WINDOW_PERIODS = 1.6
# The period is the first dip that is nearly as deep as the deepest.
_DIP_RATIO = 1.7
_DIP_MARGIN = 0.02
# Dips at shorter lags than this are too narrow for a parabola.
_SHORT_LAG = 32


class Yin(Framewise):
    """A YIN that computes each hop's share of the difference function once, into a ring.

    A frame's function is a weighted sum of those shares, so it cannot drift. The weights differ
    from lag to lag, to centre every lag's pairs of samples on the frame's instant.
    """

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup, reach_s=max(_REACH_S, _REACH_PERIODS / setup.fmin_hz))
        longest = self.rate / self.fmin_hz
        lags = np.arange(padded(ceil(longest + REACH + 2)))
        hops = self.size // self.hop
        width = np.maximum(_WINDOW_S * self.rate, _WINDOW_PERIODS * lags)
        centre = np.minimum(lags / 2, self.after - width / 3)
        middles = self.after - (np.arange(hops)[:, None] + 0.5) * self.hop
        weights = np.cos(np.pi * np.clip((middles - centre) / width, -0.5, 0.5))
        tables = buffer(2, hops, len(lags))
        tables[0] = (weights / (weights.sum(axis=0) * self.hop))[:, ::-1]
        work = buffer(len(lags) + LANES), np.empty((len(lags) // 2, 3)), np.zeros(1, np.int64)
        self._yin = self.hop, self.size, self.rate, longest, tables, *work

    def _measuring(self) -> list[Step]:
        return [Stage(_track, self._measured, *self._yin)]


@in_place
def _track(
    sound: Samples,
    count: int,
    measured: Floats,
    hop: int,
    size: int,
    rate: float,
    longest: float,
    tables: Samples,
    curve: Samples,
    dips: Floats,
    done: NDArray[np.int64],
) -> None:
    """d(T) = sum_j w_j (x[j] - x[j - T])^2, the difference function, for each frame.

    The tables are the weights and the ring. They hold the lags in reverse, so that the loops run
    forward through memory. `done` counts the hops so far.
    """
    _, hops, lags = tables.shape
    weights, ring = tables[0], tables[1]
    for i in range(count):
        for back in range((size - lags) // hop if done[0] == 0 else 1, 0, -1):
            done[0] += 1
            first = i * hop + size - back * hop
            _share(sound[first - lags + 1 : first + hop], ring[done[0] % hops])
        newest = done[0] % hops
        for m in range(0, lags, LANES):
            sums = spread(0)
            for age in range(hops):
                row = newest - age + hops * (age > newest)
                sums += load(weights, age * lags + m) * load(ring, row * lags + m)
            store(curve, lags - LANES - m, reverse(sums))
        period, dip, power = _choose(curve, dips, longest)
        heard = 0 < period <= longest and not is_silent(power, float(sound[i * hop]))
        measured[0, i] = rate / period if heard else 0.0
        measured[1, i] = 1 - dip if heard else 0.0
        measured[2, i] = power


@inner
def _share(samples: Samples, share: Samples) -> None:
    """One hop's squared differences.

    A vector that is read off the alignment is dear, so each serves four samples that lie a vector
    apart. The sums of the three lags' vectors that it has begun ride along in `a`, `b` and `c`.
    """
    lags = len(share)
    share[:] = 0
    for n in range((len(samples) - lags + 1) // 4):
        j = n // LANES * 4 * LANES + n % LANES
        latest = samples[lags - 1 + j :]
        w, x = spread(latest[0]), spread(latest[LANES])
        y, z = spread(latest[2 * LANES]), spread(latest[3 * LANES])
        p, q, r = load(samples, j), load(samples, j + LANES), load(samples, j + 2 * LANES)
        a, b = _square(r - w), _square(q - w) + _square(r - x)
        c = _square(p - w) + _square(q - x) + _square(r - y)
        for m in range(0, lags, LANES):
            r = load(samples, j + m + 3 * LANES)
            store(share, m, c + _square(r - z) + load(share, m))
            c, b, a = b + _square(r - y), a + _square(r - x), _square(r - w)


@inner
def _square(values: Lanes) -> Lanes:
    return values * values


@inner
def _choose(curve: Samples, dips: Floats, longest: float) -> tuple[float, float, float]:
    """The period, its d'(T) = T d(T) / sum_{t <= T} d(t), and the power. `dips` is scratch space.

    The search starts above the range, lest a tone that is too high pass for its subharmonic.
    """
    found, deepest, earlier, end = 0, 1.0, float(curve[1]), int(longest) + 2
    for first in range(2, end, LANES):
        values = load(curve, first)
        bits = above(load(curve, first - 1), values) & ~above(values, load(curve, first + 1))
        bits &= (1 << min(end - first, LANES)) - 1
        while bits:
            lane, bits = lowest_bit(bits), bits & (bits - 1)
            lag = first + lane
            here = float(curve[np.uint64(lag)])
            so_far = earlier + total(values * smaller(larger(lane + 1 - counting(0), 0), 1))
            if here * lag < so_far:
                before, after = curve[np.uint64(lag - 1)], curve[np.uint64(lag + 1)]
                depth = parabola_vertex(float(before), here, float(after))[1]
                if lag < _SHORT_LAG:
                    depth = refine_lag(curve, lag)[1]
                dip = max(depth, 0.0) * lag / so_far
                dips[found, 0], dips[found, 1], dips[found, 2] = lag, dip, so_far / lag / 2
                found, deepest = found + 1, min(deepest, dip)
        earlier += total(values)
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
