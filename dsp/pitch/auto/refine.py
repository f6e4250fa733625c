"""The exact pitch at an instant, from the instantaneous frequencies of its harmonics."""

import math

import numpy as np

from seyir.dsp.frames import Floats, Samples
from seyir.dsp.jit import kernel
from seyir.dsp.pitch.auto.features import HOP, RATE, WINDOW
from seyir.dsp.pitch.outside import is_outside

# The samples kept before and after a frame's instant: two periods of the lowest pitch fit.
BEFORE, AFTER = 1616, WINDOW // 2
STEP = HOP // 2

_HARMONICS = 10
# A clean sound is measured over the shorter span, so that vibrato keeps its depth.
_CLEAN_S, _NOISY_S = 0.018, 0.052
_LEAP_OCTAVES = 1 / 12
_PITCH, _ODDS, _PURITY, _BIAS = range(4)


@kernel
def _cosine(turns: np.float32) -> np.float32:
    """cos(2π turns) to about 1e-6, as a polynomial, so that loops over it vectorize."""
    x = np.float32(0.25) - abs(turns - np.floor(turns + np.float32(0.5)))
    square = x * x
    tail = np.float32(81.602230) + square * (
        np.float32(-76.574959) + square * np.float32(39.710877)
    )
    return np.float32(
        x * (np.float32(6.2831852) + square * (np.float32(-41.341675) + square * tail))
    )


@kernel
def _measure(
    sound: Samples, centre: int, reach: int, hz: float, span_s: float, work: Samples
) -> tuple[float, float]:
    """The relative error of `hz`, and the share of the energy that its harmonics hold.

    A harmonic's frequency is off by -Im(X' / X), where X and X' are its transforms under a window
    and under that window's derivative (Auger and Flandrin's reassignment). The window is a Hann
    of whole periods, whose zeros fall on the other harmonics. A harmonic counts for less if it
    strays or swells fast, which is how another sound's partial shows.
    """
    periods = max(min(max(int(span_s * hz + 0.5), 3), int(2 * reach * hz / RATE)), 2)
    length = periods * RATE / hz
    half = int(length / 2)
    count = (2 * half + 32) // 32 * 32
    part = sound[min(centre, centre + reach - half - 1) - half :]
    plain, slope, cosine, sine = work[0], work[1], work[2], work[3]
    real, imaginary = work[4], work[5]
    rate, turn, middle = np.float32(hz / RATE), np.float32(1 / length), np.float32(half)
    zero, quarter, one = np.float32(0), np.float32(0.25), np.float32(1)
    for i in range(count):
        n = np.float32(np.int32(i)) - middle
        inside = one if n <= middle else zero
        plain[i] = inside * (one + _cosine(n * turn))
        slope[i] = inside * _cosine(n * turn - quarter)
    for i in range(count):
        phase = np.float32(np.int32(i)) * rate
        cosine[i], sine[i] = _cosine(phase), _cosine(phase - quarter)
    for i in range(count):
        real[i], imaginary[i] = one, zero
    mean = energy = zero
    for i in range(2 * half + 1):
        mean += plain[i] * part[i] * turn
    for i in range(2 * half + 1):
        energy += plain[i] * (part[i] - mean) ** 2
        plain[i] *= part[i] - mean
        slope[i] *= part[i] - mean
    total = weights = explained = 0.0
    for h in range(1, max(min(_HARMONICS, int(5000 / hz)), 1) + 1):
        a = b = c = d = zero
        for i in range(count):
            x = real[i] * cosine[i] - imaginary[i] * sine[i]
            y = real[i] * sine[i] + imaginary[i] * cosine[i]
            real[i], imaginary[i] = x, y
            a += plain[i] * x
            b += plain[i] * y
            c += slope[i] * x
            d += slope[i] * y
        re, im = np.float64(a), np.float64(b)
        power = re * re + im * im + 1e-30
        miss = (c * im - d * re) / (power * periods * h)
        swell = (c * re + d * im) / (power * periods * h)
        weight = h * math.sqrt(power) / (0.015**2 + miss * miss + swell * swell)
        total += weight * miss
        weights += weight
        explained += power
    return total / weights, min(float(2 * explained / (length * energy + 1e-30)), 1.0)


@kernel
def refine(
    sound: Samples,
    pitch: Samples,
    odds: Samples,
    watch: Floats,
    live: bool,
    last: Floats,
) -> tuple[Floats, Floats]:
    """Pitch and confidence at each frame of a line, and halfway to the next.

    Frame t is at sample `BEFORE + t * HOP`. Live, the next frame is
    extrapolated. `last` carries four numbers from call to call, and starts as zeros.
    """
    f0_hz, confidence = np.zeros(2 * len(pitch)), np.zeros(2 * len(pitch))
    work = np.empty((6, BEFORE + AFTER), np.float32)
    for t in range(len(pitch)):
        if not live and t + 1 < len(pitch):
            next_pitch, next_odds = np.float64(pitch[t + 1]), np.float64(odds[t + 1])
        else:
            rise = pitch[t] - last[_PITCH]
            next_pitch = pitch[t] + rise * (last[_ODDS] > 0 and abs(rise) < _LEAP_OCTAVES)
            next_odds = odds[t] + 0.5 * min(odds[t] - last[_ODDS], 0)
        last[_PITCH], last[_ODDS] = pitch[t], odds[t]
        for half in range(2):
            guess, sounding = last[_PITCH], last[_ODDS] + half * (next_odds - last[_ODDS]) / 2
            if half and abs(next_pitch - guess) < _LEAP_OCTAVES:
                guess = (guess + next_pitch) / 2
            elif half and next_odds > odds[t]:
                guess = next_pitch
            hz = 2.0**guess
            if is_outside(hz if sounding > 0 else 0.0, watch) or sounding <= 0:
                confidence[2 * t + half] = 1 / (1 + math.exp(abs(sounding)))
                last[_PURITY] = last[_BIAS] = 0
                continue
            span_s = _CLEAN_S + (_NOISY_S - _CLEAN_S) * min(3 * (1 - last[_PURITY]), 1)
            centre, reach = BEFORE + t * HOP + half * STEP, AFTER - half * STEP
            miss = last[_BIAS]
            # A frame holds so few periods of a bass note that its first guess is rough.
            passes, limit = (8, 0.12) if hz < 54 else (3, 0.04) if hz < 80 else (1, 0.04)
            for _ in range(passes):
                more, purity = _measure(sound, centre, reach, hz * (1 + miss), span_s, work)
                miss = min(max(miss + more, -limit), limit)
            # A large correction is believed only of a sound that is nearly periodic.
            miss /= 1 + abs(miss) * max(0.95 - purity, 0) / 0.01
            # Starting from the last correction makes a steady tone converge.
            last[_PURITY], last[_BIAS] = purity, 0.8 * miss * purity**4
            f0_hz[2 * t + half] = hz * (1 + miss)
            confidence[2 * t + half] = 1 / (1 + math.exp(-sounding))
    return f0_hz, confidence
