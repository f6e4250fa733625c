"""The power spectrum of one frame at a time.

The libraries' transforms are quick only on several frames at once, and a live block completes
one. This is Stockham's radix-2 transform, whose every pass reads whole vectors in order.
"""

from functools import cache

import numpy as np

from seyir.dsp.frames import Samples
from seyir.dsp.pitch.compiled import aligned, buffer, in_place, inner
from seyir.dsp.pitch.lanes import LANES, Lanes, evens, load, odds, reverse, spread, store, zipper

# The twiddle factors, and working space.
Transform = tuple[Samples, Samples]

_SHORT_RUNS = (1, 2, 4, 8)
_LOW_1, _HIGH_1, _LOW_2, _HIGH_2, _LOW_4, _HIGH_4, _LOW_8, _HIGH_8 = (
    zipper(run, half) for run in _SHORT_RUNS for half in (0, 1)
)
_UNPACKING = len(_SHORT_RUNS)


def plan(length: int) -> Transform:
    """A transform of `length` real samples: a power of two, and at least 64."""
    return _twiddles(length // 2), buffer(4, length // 2 + LANES)


def whole_vectors(window: np.ndarray) -> Samples:
    """The window as `power_spectrum` needs it, with zeros up to a whole pair of vectors."""
    return aligned(np.pad(window, (0, -len(window) % (2 * LANES))))


@cache
def _twiddles(points: int) -> Samples:
    """A row of cosines then sines for each pass with short runs, and two rows for unpacking."""
    index = np.arange(points // 2)
    turns = [np.exp(-2j * np.pi * (index // run * run) / points) for run in _SHORT_RUNS]
    unpacking = np.exp(-1j * np.pi * np.arange(points) / points)
    rows = [np.concatenate((each.real, each.imag)) for each in turns]
    return aligned(np.stack([*rows, unpacking.real, unpacking.imag]))


@inner
def _zip(a: Lanes, b: Lanes, run: int) -> tuple[Lanes, Lanes]:
    if run == 1:
        return _LOW_1(a, b), _HIGH_1(a, b)
    if run == 2:
        return _LOW_2(a, b), _HIGH_2(a, b)
    if run == 4:
        return _LOW_4(a, b), _HIGH_4(a, b)
    return _LOW_8(a, b), _HIGH_8(a, b)


@in_place
def power_spectrum(
    frame: Samples, offset: np.float32, window: Samples, transform: Transform, power: Samples
) -> None:
    """|X|² of (frame - offset) * window, padded with zeros, for as many bins as `power` has.

    Those are a whole number of vectors, and stop short of the Nyquist frequency. The even and the
    odd samples are transformed as one complex signal, and parted afterwards.
    """
    twiddles, work = transform
    points, imaginary = twiddles.shape[1], work.shape[1]
    half, source, target = points // 2, 0, 2 * imaginary
    for i in range(0, points, LANES):
        a = b = spread(0)
        if 2 * i < len(window):
            a = (load(frame, 2 * i) - offset) * load(window, 2 * i)
            b = (load(frame, 2 * i + LANES) - offset) * load(window, 2 * i + LANES)
        store(work, i, evens(a, b))
        store(work, imaginary + i, odds(a, b))
    run, row = 1, 0
    while run < points:
        for i in range(0, half, LANES):
            x, y = load(work, source + i), load(work, source + imaginary + i)
            u, v = load(work, source + half + i), load(work, source + imaginary + half + i)
            x, y, u, v = x + u, y + v, x - u, y - v
            if run < LANES:
                cosine, sine = load(twiddles, row + i), load(twiddles, row + half + i)
                x, turned_x = _zip(x, u * cosine - v * sine, run)
                y, turned_y = _zip(y, u * sine + v * cosine, run)
                first, gap = target + 2 * i, LANES
            else:
                group = i & -run
                cosine = spread(twiddles[0, np.uint64(group)])
                sine = spread(twiddles[0, np.uint64(half + group)])
                turned_x, turned_y = u * cosine - v * sine, u * sine + v * cosine
                first, gap = target + i + group, run
            store(work, first, x)
            store(work, first + gap, turned_x)
            store(work, first + imaginary, y)
            store(work, first + imaginary + gap, turned_y)
        source, target, run, row = target, source, 2 * run, row + points
    store(work, source + points, load(work, source))
    store(work, source + imaginary + points, load(work, source + imaginary))
    for k in range(0, len(power), LANES):
        x, y = load(work, source + k), load(work, source + imaginary + k)
        mirror = source + points - k - (LANES - 1)
        u, v = reverse(load(work, mirror)), reverse(load(work, mirror + imaginary))
        cosine = load(twiddles, _UNPACKING * points + k)
        sine = load(twiddles, (_UNPACKING + 1) * points + k)
        x, y = x + u + cosine * (y + v) + sine * (x - u), y - v + sine * (y + v) - cosine * (x - u)
        store(power, k, 0.25 * (x * x + y * y))
