"""The two filtered copies of a frame from which its features are taken."""

import numpy as np

from seyir.dsp.frames import Floats, Samples
from seyir.dsp.pitch.compiled import inner
from seyir.dsp.pitch.lanes import LANES, highest, larger, load, spread, store, total
from seyir.dsp.pitch.methods import FMIN_HZ

# Rumble lies under 70 Hz. A note there is still found, by what the filter leaves and by its
# harmonics, but a range that is set lower lowers the corner with it.
_CORNER_HZ = 90.0
_CLICK_SHARE = 0.12
# The rows of a filter: coefficients, then delays.
_FIRST, _SECOND, _DELAYS = range(3)


def start_filters(fmin_hz: float, rate: float) -> Floats:
    """A fourth-order Butterworth high-pass as two sections (gain, a1, a2), and all the delays."""
    filters = np.zeros((3, 7))
    k = np.tan(np.pi * _CORNER_HZ * min(fmin_hz / FMIN_HZ, 1) ** 2 / rate)
    for section, angle in (_FIRST, np.pi / 8), (_SECOND, 3 * np.pi / 8):
        damping = 2 * np.cos(angle) * k
        filters[section, :3] = np.array([1, 2 * (k * k - 1), 1 - damping + k * k])
        filters[section] /= 1 + damping + k * k
    return filters


@inner
def slide(fresh: Samples, filters: Floats, clear: Samples, band: Samples) -> None:
    """Shift `fresh` into the frames: `clear` has no rumble, and `band` is that band-passed.

    Its two poles at 1.5 kHz and its zero at DC keep the band where periodicity outlasts noise.
    """
    kept = len(clear) - len(fresh)
    for i in range(0, kept, LANES):
        store(clear, i, load(clear, i + len(fresh)))
        store(band, i, load(band, i + len(fresh)))
    g, a1, a2 = filters[_FIRST, 0], filters[_FIRST, 1], filters[_FIRST, 2]
    h, b1, b2 = filters[_SECOND, 0], filters[_SECOND, 1], filters[_SECOND, 2]
    delays = filters[_DELAYS]
    p, q, r, s = delays[0], delays[1], delays[2], delays[3]
    slow, first, second = delays[4], delays[5], delays[6]
    for i in range(len(fresh)):
        # The tiny constants keep silence from decaying into denormal numbers, which are slow.
        x = g * fresh[i]
        y = x + p
        p, q = q - 2 * x - a1 * y, x + 1e-22 - a2 * y
        x = h * y
        y = x + r
        r, s = s - 2 * x - b1 * y, x + 1e-19 - b2 * y
        slow += 0.03 * (y - slow)
        first += 0.45 * (y + 1e-16 - slow - first)
        second += 0.45 * (first - second)
        clear[np.uint64(kept + i)], band[np.uint64(kept + i)] = y, second
    delays[0], delays[1], delays[2], delays[3] = p, q, r, s
    delays[4], delays[5], delays[6] = slow, first, second


@inner
def forget_click(frame: Samples, fresh: int, filters: Floats) -> bool:
    """Whether one sample holds so much of the frame's energy that it is best forgotten.

    While it is among the last `fresh` samples, the filters are stopped from ringing with it.
    """
    sums = tops = latest = spread(0)
    for i in range(len(frame) - LANES, -1, -LANES):
        square = load(frame, i) * load(frame, i)
        sums, tops = sums + square, larger(tops, square)
        if i == len(frame) - fresh:
            latest = tops
    limit = _CLICK_SHARE * total(sums)
    if highest(latest) > limit:
        filters[_DELAYS, :] = 0
    return bool(highest(tops) > limit)
