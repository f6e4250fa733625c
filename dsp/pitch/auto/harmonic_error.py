"""How far a guess at the pitch is out, by the instantaneous frequencies of its harmonics."""

import numpy as np

from seyir.dsp.frames import Samples
from seyir.dsp.pitch.auto.features import RATE
from seyir.dsp.pitch.compiled import in_place, inner
from seyir.dsp.pitch.lanes import (
    LANES,
    Lanes,
    counting,
    floor,
    larger,
    load,
    magnitude,
    reverse,
    root,
    smaller,
    spread,
    store,
    total,
)

WORK_ROWS = 4

# There is a harmonic in each lane, up to this frequency.
_HIGHEST_HZ = 6000
# How far a harmonic may stray, as a share of the pitch, before it counts for half: from the
# guess, and then from the others' consensus.
_FROM_GUESS, _FROM_CONSENSUS = 0.01, 0.003
_ROUNDS = 2
# A harmonic with this share of the unexplained energy is as likely to be noise.
_NOISE_SHARE = 0.002
_MASKED_FAVOUR = 30.0


@inner
def _cosine(turns: Lanes) -> Lanes:
    """cos(2π turns) to about 1e-7, as a polynomial."""
    x = 0.25 - magnitude(turns - floor(turns + 0.5))
    square = x * x
    tail = 81.602230 + square * (-76.574959 + square * 39.710877)
    return x * (6.2831852 + square * (-41.341675 + square * tail))


@inner
def _fold(sound: Samples, middle: int, length: float, work: Samples) -> float:
    """Write the even and odd parts about `middle`, under the window and under its derivative.

    The window is a Hann of `length` samples. Return the energy under it.
    """
    half = int(length / 2)
    even, odd, even_slope, odd_slope = work[0], work[1], work[2], work[3]
    sums = energies = spread(0)
    for n in range(0, half + 2, LANES):
        places = counting(n)
        inside = smaller(larger(half + 1 - places, 0), 1)
        # The middle sample is in both halves.
        window = inside * smaller(places + 0.5, 1) * (1 + _cosine(places * (1 / length)))
        store(even, n, window)
        store(even_slope, n, inside * _cosine(places * (1 / length) - 0.25))
        sums += window * (load(sound, middle + n) + reverse(load(sound, middle - n - LANES + 1)))
    mean = np.float32(total(sums) / length)
    for n in range(0, half + 2, LANES):
        late = load(sound, middle + n) - mean
        early = reverse(load(sound, middle - n - LANES + 1)) - mean
        window, slope = load(even, n), load(even_slope, n)
        energies += window * (late * late + early * early)
        store(even, n, window * (late + early))
        store(odd, n, window * (late - early))
        store(even_slope, n, slope * (late + early))
        store(odd_slope, n, slope * (late - early))
    return float(total(energies))


@inner
def _transform(turns: Lanes, half: int, work: Samples) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """X and X', real and imaginary, at a frequency in each lane, given in turns a sample."""
    even, odd, even_slope, odd_slope = work[0], work[1], work[2], work[3]
    # Even and odd samples have phasors of their own, so that neither waits for the other.
    x, y, u, v = spread(1), spread(0), _cosine(turns), _cosine(turns - 0.25)
    cosine, sine = _cosine(2 * turns), _cosine(2 * turns - 0.25)
    a = b = c = d = spread(0)
    for pair in range(half // 2 + 1):
        n, m = np.uint64(2 * pair), np.uint64(2 * pair + 1)
        a, b = a + even[n] * x + even[m] * u, b + odd[n] * y + odd[m] * v
        c, d = c + odd_slope[n] * x + odd_slope[m] * u, d + even_slope[n] * y + even_slope[m] * v
        x, y = x * cosine - y * sine, x * sine + y * cosine
        u, v = u * cosine - v * sine, u * sine + v * cosine
    return a, b, c, d


@inner
def _consensus(miss: Lanes, swell: Lanes, worth: Lanes) -> float:
    """A robust mean of the harmonics' errors, each with a vote of its `worth`.

    In a hall each harmonic is pulled its own way by the tail of what went before, and the high
    ones least, since there the window parts the two. So even weak ones deserve a vote. A harmonic
    counts for less if it strays or swells fast, which is how another sound's partial shows.
    """
    weight = worth / (_FROM_GUESS**2 + miss * miss + swell * swell)
    for _ in range(_ROUNDS):
        stray = miss - total(weight * miss) / (total(weight) + 1e-30)
        weight = worth / (_FROM_CONSENSUS**2 + stray * stray + 2 * swell * swell)
    return float(total(weight * miss) / (total(weight) + 1e-30))


@in_place
def measure(
    sound: Samples, centre: int, reach: int, hz: float, span_s: float, masked: float, work: Samples
) -> tuple[float, float]:
    """The relative error of `hz`, and the share of the energy that its harmonics hold.

    A harmonic's frequency is off by -Im(X' / X), where X and X' are its transforms under a window
    and under that window's derivative (Auger and Flandrin's reassignment). The window is a Hann
    of whole periods, whose zeros fall on the other harmonics, and goes at most `reach` samples
    past `centre`. As `masked` goes from 0 to 1, the strong harmonics come to count for more.
    """
    periods = max(min(max(int(span_s * hz + 0.5), 3), int(2 * reach * hz / RATE)), 2)
    length = periods * RATE / hz
    half = int(length / 2)
    energy = _fold(sound, min(centre, centre + reach - half - 1), length, work)
    number = counting(1)
    a, b, c, d = _transform(number * (hz / RATE), half, work)
    used = smaller(larger(max(int(_HIGHEST_HZ / hz), 1) + 1 - number, 0), 1)
    # As shares of the energy, which keeps squares within float32 at any level.
    unit = 1 / np.sqrt(length * energy / 2 + 1e-30)
    a, b, c, d = a * unit, b * unit, c * unit, d * unit
    power = a * a + b * b + 1e-20
    per_turn = 1 / (power * periods * number)
    miss, swell = (c * b - d * a) * per_turn, (c * a + d * b) * per_turn
    purity = min(float(total(used * power)), 1.0)
    clear = power / (power + _NOISE_SHARE * (1.0001 - purity))
    strength = root(root(power))
    worth = used * clear * number * strength * (1 - masked + _MASKED_FAVOUR * masked * strength)
    return _consensus(miss, swell, worth), purity
