"""Drift: how far a performer's whole scale has sagged or risen, moment by moment.

No makam, karar or tuning is consulted. The performance is its own template: each few seconds of
it are slid to where their pitch classes best fit those of all the rest, under a prior that the
pitch moves slowly. So a perde that is always missed is no drift, and nor is a modulation.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seyir.dsp.frames import Floats
from seyir.dsp.tuning.commas import OCTAVE_COMMAS

_BLOCK_S = 2.0
_MOST_BLOCKS = 240
_FEWEST_BLOCKS = 4
_BINS_PER_COMMA = 5
_BINS = OCTAVE_COMMAS * _BINS_PER_COMMA
_SHIFTS = np.arange(-8 * _BINS_PER_COMMA, 8 * _BINS_PER_COMMA + 1)  # in bins, to each side
_PERDE_COMMAS = 0.7  # how far two renderings of one perde lie apart
_UNEXPLAINED_SHARE = 0.3  # of the pitches, which are on no perde that is heard elsewhere
_NOTE_S = 0.5  # this much sound counts as one observation
_WALK_COMMAS = 0.1  # the drift's random walk in a second
_SLOPE_COMMAS_PER_S = 0.03  # the spread of its steady part
_PASSES = 3


class Drift(NamedTuple):
    """The offset of the whole scale at some times. It is straight between them, level outside."""

    time_s: Floats
    commas: Floats

    def at(self, time_s: Floats) -> Floats:
        """What to subtract from the pitches at `time_s`."""
        return np.interp(time_s, self.time_s, self.commas)


NO_DRIFT = Drift(np.zeros(1), np.zeros(1))


def estimate_drift(time_s: Floats, commas: Floats, durations_s: Floats | float) -> Drift:
    """The drift about its mean, from notes or from frames.

    `commas` count from any fixed pitch, and are NaN in rests. Under eight seconds have no drift.
    """
    voiced = ~np.isnan(commas)
    weights = np.broadcast_to(durations_s, commas.shape)[voiced] / _NOTE_S
    time_s, commas = time_s[voiced], commas[voiced]
    span_s = float(np.ptp(time_s)) if len(time_s) else 0.0
    count = min(int(span_s / _BLOCK_S), _MOST_BLOCKS)
    if count < _FEWEST_BLOCKS:
        return NO_DRIFT
    block_s = span_s / count
    block = np.minimum((time_s - time_s.min()) / block_s, count - 1).astype(int)
    cells = block * _BINS + np.round(commas * _BINS_PER_COMMA).astype(int) % _BINS
    blocks = np.bincount(cells, weights, count * _BINS).reshape(count, _BINS).astype(float)
    from_middle_s = (np.arange(count) - (count - 1) / 2) * block_s
    steady = _steady_drift(blocks, from_middle_s)
    drift = steady
    for _ in range(_PASSES):
        fits = _fits(_slid(blocks, steady), _log_templates(_slid(blocks, drift)))
        drift = steady + _walk(fits, _WALK_COMMAS * np.sqrt(block_s))
    mean = np.average(drift, weights=blocks.sum(axis=1))
    return Drift(time_s.min() + span_s / 2 + from_middle_s, drift - mean)


def _slid(blocks: Floats, commas: Floats) -> Floats:
    """Each block's histogram, moved down by its own number of commas."""
    shifts = np.round(commas * _BINS_PER_COMMA).astype(int)
    return np.take_along_axis(blocks, _rolled(shifts), axis=1)


def _rolled(shifts: NDArray[np.int64]) -> NDArray[np.int64]:
    return (np.arange(_BINS) + shifts[:, None]) % _BINS


def _log_templates(blocks: Floats) -> Floats:
    """For each block, the log density of the pitch classes in all the others, over an even one."""
    bell = np.exp(-2 * (np.pi * _PERDE_COMMAS * _BINS_PER_COMMA * np.fft.rfftfreq(_BINS)) ** 2)
    smooth = np.fft.irfft(np.fft.rfft(blocks) * bell, _BINS)
    # The root keeps the longest perde from drawing its neighbours to itself.
    others = np.sqrt(np.maximum(smooth.sum(axis=0) - smooth, 1e-9))
    density: Floats = others / others.mean(axis=1, keepdims=True)
    return np.log(_UNEXPLAINED_SHARE + (1 - _UNEXPLAINED_SHARE) * density)


def _steady_drift(blocks: Floats, from_middle_s: Floats) -> Floats:
    """The likeliest straight line, which brings even a wide drift within reach of the walk."""

    def log_posterior(slope: float) -> float:
        slid = _slid(blocks, slope * from_middle_s)
        return float((slid * _log_templates(slid)).sum() - (slope / _SLOPE_COMMAS_PER_S) ** 2 / 2)

    slopes = np.arange(-10.0, 10.5) / np.ptp(from_middle_s)
    return float(max(slopes, key=log_posterior)) * from_middle_s


def _fits(blocks: Floats, log_templates: Floats) -> Floats:
    """The log likelihood of each block at each of `_SHIFTS`."""
    spectra = np.fft.rfft(blocks) * np.fft.rfft(log_templates).conj()
    return np.fft.irfft(spectra, _BINS)[:, _SHIFTS]


def _walk(fits: Floats, step_commas: float) -> Floats:
    """The posterior mean of a Gaussian random walk over the shifts, by forward-backward."""
    commas = _SHIFTS / _BINS_PER_COMMA
    move = np.exp(-(((commas[:, None] - commas) / step_commas) ** 2) / 2)
    likely = np.exp(np.maximum(fits - fits.max(axis=1, keepdims=True), -30))
    before, after = np.ones_like(likely), np.ones_like(likely)
    for at in range(1, len(likely)):
        before[at] = move @ (before[at - 1] * likely[at - 1])
        after[-at - 1] = move @ (after[-at] * likely[-at])
        before[at] /= before[at].sum()
        after[-at - 1] /= after[-at - 1].sum()
    posterior = before * likely * after + 1e-300
    mean: Floats = posterior @ commas / posterior.sum(axis=1)
    return mean
