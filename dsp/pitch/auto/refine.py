"""The exact pitch at an instant, from the instantaneous frequencies of its harmonics."""

import math

import numpy as np

from dsp.frames import Samples
from dsp.jit import kernel
from dsp.pitch.auto.evidence import RATE

LONGEST = 1616
HARMONICS = 12
P = np.array([0.040, 0.016, 3, 0.8, 1.0, 0.012, 0.01, 1.0, 3.0])


@kernel
def _cosine(turns: float) -> float:
    """cos(2π turns) to about 1e-6, as a polynomial, so that loops over it vectorize."""
    x = np.float32(0.25) - abs(turns - np.floor(turns + np.float32(0.5)))
    square = x * x
    tail = np.float32(81.602230) + square * (np.float32(-76.574959) + square * np.float32(39.710877))
    return x * (np.float32(6.2831852) + square * (np.float32(-41.341675) + square * tail))


@kernel
def _measure(
    signal: Samples, centre: int, reach: int, hz: float, glide: float, span_s: float, work: Samples, P
) -> tuple[float, float]:
    periods = max(min(max(int(span_s * hz + 0.5), int(P[2])), int(2 * reach * hz / RATE)), 2)
    length = periods * RATE / hz
    half = int(length / 2)
    count = (2 * half + 16) // 16 * 16
    part = signal[min(centre, centre + reach - half - 1) - half :]
    plain, slope, cosine, sine, real, imaginary = work[0], work[1], work[2], work[3], work[4], work[5]
    rate, bend, turn = np.float32(hz / RATE), np.float32(glide / 2), np.float32(1 / length)
    mean, quarter, one = np.float32(0), np.float32(0.25), np.float32(1)
    for i in range(count):
        n = np.float32(i - half)
        phase, inside = n * (one + bend * n), np.float32(i <= 2 * half)
        plain[i] = inside * (one + _cosine(n * turn))
        slope[i] = inside * _cosine(n * turn - quarter)
        cosine[i] = real[i] = _cosine(phase * rate)
        sine[i] = imaginary[i] = _cosine(phase * rate - quarter)
    for i in range(2 * half + 1):
        mean += plain[i] * part[i] * turn
    energy = np.float32(0)
    for i in range(2 * half + 1):
        energy += plain[i] * (part[i] - mean) ** 2
        plain[i] *= part[i] - mean
        slope[i] *= part[i] - mean
    total = weights = explained = 0.0
    for h in range(1, max(min(HARMONICS, int(5000 / hz)), 1) + 1):
        a = b = c = d = np.float32(0)
        for i in range(count):
            x, y = real[i], imaginary[i]
            a += plain[i] * x
            b += plain[i] * y
            c += slope[i] * x
            d += slope[i] * y
            real[i], imaginary[i] = x * cosine[i] - y * sine[i], x * sine[i] + y * cosine[i]
        power = float(a) * a + float(b) * b + 1e-30
        miss = (float(c) * b - float(d) * a) / power / (periods * h)
        swell = (float(c) * a + float(d) * b) / power / (periods * h)
        weight = power ** P[3] * h ** P[4] / (1 + (miss * miss + P[7] * swell * swell) / P[5] ** 2)
        total += weight * miss
        weights += weight
        explained += power
    return total / weights, 2 * explained / (length * energy + 1e-30)


@kernel
def refine(signal: Samples, centre: int, reach: int, hz: float, glide: float, work: Samples, P) -> float:
    miss, purity = _measure(signal, centre, reach, hz, glide, P[0], work, P)
    hz *= 1 + min(max(miss, -0.03), 0.03)
    span = P[1] + (P[0] - P[1]) * min((1 - purity) * P[8], 1)
    miss, purity = _measure(signal, centre, reach, hz, glide, span, work, P)
    return hz * (1 + min(max(miss, -0.03), 0.03))
