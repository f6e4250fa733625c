"""YIN (de Cheveigné and Kawahara, "YIN, a fundamental frequency estimator", 2002)."""

from math import ceil

import numpy as np
from numpy.typing import NDArray

from dsp.frames import Floats, Samples
from dsp.jit import kernel
from dsp.pitch.estimator import Setup
from dsp.pitch.framewise import Framewise
from dsp.pitch.interpolation import REACH, parabola_vertex, refine_lag
from dsp.pitch.voicing import is_silent

_WINDOW_S = 0.03
_WINDOW_PERIODS = 1.6
_VECTOR_LAGS = 32
# The period is the first dip that is nearly as deep as the deepest.
_DIP_RATIO = 1.7
_DIP_MARGIN = 0.02
# Dips at shorter lags than this are too narrow for a parabola.
_SHORT_LAG = 32


class Yin(Framewise):
    """Each hop's share of the difference function is computed once, and kept in a ring.

    A frame's function is a weighted sum of those shares, so it cannot drift. The weights differ
    from lag to lag, to centre every lag's pairs of samples on the frame's instant.
    """

    def __init__(self, setup: Setup) -> None:
        reach_s = max(0.0225, 1.2 / setup.fmin_hz)
        super().__init__(setup, reach_s=reach_s, threshold=0.7)
        self._shortest, self._longest = self.rate / self.fmax_hz, self.rate / self.fmin_hz
        lags = np.arange(ceil((self._longest + REACH + 2) / _VECTOR_LAGS) * _VECTOR_LAGS)
        hops = self.size // self.hop
        width = np.maximum(_WINDOW_S * self.rate, _WINDOW_PERIODS * lags)
        centre = np.minimum(lags / 2, self.after - width / 3)
        middles = self.after - (np.arange(hops)[:, None] + 0.5) * self.hop
        weights = np.cos(np.pi * np.clip((middles - centre) / width, -0.5, 0.5))
        weights /= weights.sum(axis=0) * self.hop
        self._tables = np.zeros((2, hops, len(lags)), np.float32)
        self._tables[0] = weights[:, ::-1]
        self._hops_done = np.zeros(1, np.int64)

    def _measure(self, samples: Samples, count: int) -> Floats:
        return _track(
            samples,
            count,
            self._tables,
            self._hops_done,
            self.hop,
            self.size,
            self.rate,
            self._shortest,
            self._longest,
        )


@kernel
def _track(
    samples: Samples,
    count: int,
    tables: Samples,
    hops_done: NDArray[np.int64],
    hop: int,
    size: int,
    rate: float,
    shortest: float,
    longest: float,
) -> Floats:
    """d(T) = sum_j w_j (x[j] - x[j - T])^2 and d'(T) = T d(T) / sum_{t <= T} d(t), equations 6, 8.

    `tables` holds the weights and the ring, with the lags reversed so that loops run forward
    through memory.
    """
    weights, ring = tables[0], tables[1]
    hops, lags = ring.shape
    measured = np.zeros((3, count))
    summed, plain = np.empty(lags, np.float32), np.empty(lags, np.float32)
    means = np.empty(lags, np.float32)
    for i in range(count):
        fresh = (size - lags) // hop if hops_done[0] == 0 else 1
        for back in range(fresh, 0, -1):
            hops_done[0] += 1
            first = i * hop + size - back * hop
            _share(samples[first - lags + 1 : first + hop], ring[hops_done[0] % hops])
        for m in range(lags):
            summed[m] = 0
        for age in range(hops):
            row = np.uint64((hops_done[0] - age) % hops)
            for m in range(lags):
                summed[m] += weights[age, m] * ring[row, m]
        total = np.float32(0)
        for lag in range(lags):
            plain[lag] = summed[np.uint64(lags - 1 - lag)]
            total += plain[lag]
            means[lag] = total
        for lag in range(1, lags):
            means[lag] /= np.float32(lag)
        if is_silent(float(means[lags - 1]), float(samples[i * hop + size // 2])):
            continue
        period, dip = _choose(plain, means, summed, longest)
        if shortest <= period <= longest:
            measured[0, i], measured[1, i] = rate / period, min(max(1 - dip, 0.0), 1.0)
            measured[2, i] = means[int(period)] / 2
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
            share[m] += p * p + q * q + r * r + s * s


@kernel
def _choose(plain: Samples, means: Samples, dips: Samples, longest: float) -> tuple[float, float]:
    """The period in samples and its normalised difference. `dips` is scratch space."""
    # The search starts above the range, lest a tone that is too high pass for its subharmonic.
    last = int(longest) + 1
    deepest = 1.0
    for lag in range(2, last + 1):
        dips[lag] = 2
        here = plain[lag]
        if here < plain[lag - 1] and here <= plain[lag + 1] and here < means[lag]:
            if lag < _SHORT_LAG:
                depth = refine_lag(plain, lag)[1]
            else:
                depth = parabola_vertex(float(plain[lag - 1]), float(here), float(plain[lag + 1]))[
                    1
                ]
            dips[lag] = max(depth, 0.0) / means[lag]
            deepest = min(deepest, float(dips[lag]))
    for lag in range(2, last + 1):
        if dips[lag] <= deepest * _DIP_RATIO + _DIP_MARGIN:
            period = refine_lag(plain, lag)[0]
            # The dip at k periods locates a short period k times as finely.
            multiple = int(min(2 * _SHORT_LAG, longest) / period)
            if multiple > 1:
                finer = refine_lag(plain, round(multiple * period))[0] / multiple
                if abs(finer - period) * multiple < 0.75:
                    period = finer
            return period, float(dips[lag])
    return 0.0, 1.0
