"""Random curves, filters and rooms. Control curves have a value for each millisecond."""

import numpy as np
from numpy.random import Generator
from scipy import fft
from scipy.ndimage import gaussian_filter1d

from seyir.dsp.frames import Floats
from training.pitch.bank import RATE

MS = 10_000
PER_MS = RATE // 1000
LENGTH = MS * PER_MS
_PADDED = fft.next_fast_len(LENGTH + RATE, real=True)
_OCTAVES = np.log2(np.maximum(fft.rfftfreq(_PADDED, 1 / RATE), 1))
_GRID = np.linspace(3, 13, 200)


def gain(db: float) -> float:
    return float(10 ** (db / 20))


def log_uniform(rng: Generator, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def key_hz(key: Floats) -> Floats:
    return 440 * 2 ** ((key - 69) / 12)


def wander(rng: Generator, step_ms: float, count: int = MS) -> Floats:
    """Smooth noise of about unit size that turns every `step_ms`."""
    knots = rng.standard_normal(int(count / step_ms) + 3)
    place = np.arange(count) / step_ms + rng.random()
    below = place.astype(int)
    part = place - below
    return knots[below] + (knots[below + 1] - knots[below]) * part * part * (3 - 2 * part)


def smooth(curve: Floats, sigma_ms: float) -> Floats:
    return gaussian_filter1d(curve, sigma_ms, axis=0, mode="nearest", truncate=3)


def to_audio(curve: Floats) -> Floats:
    return np.interp(np.arange(len(curve) * PER_MS) / PER_MS, np.arange(len(curve)), curve)


def unit(sound: Floats) -> Floats:
    return sound / (sound.std() + 1e-12)


def colour(
    rng: Generator,
    sound: Floats,
    *,
    ripple_db: float = 4,
    tilt_db: float = 0,
    low_hz: float = 10,
    high_hz: float = 20000,
    room: Floats | None = None,
) -> Floats:
    """A random equalizer between two corners, with `tilt_db` for each octave, in a room."""
    db = ripple_db * wander(rng, rng.uniform(8, 30), len(_GRID)) + tilt_db * (_GRID - 9)
    db -= 10 * np.log10(1 + (low_hz / 2**_GRID) ** rng.uniform(2, 7))
    db -= 10 * np.log10(1 + (2**_GRID / high_hz) ** rng.uniform(4, 24))
    spectrum = fft.rfft(sound.astype(np.float32), _PADDED)
    spectrum *= np.interp(_OCTAVES, _GRID, 10 ** (db / 20))
    if room is not None:
        spectrum *= fft.rfft(room.astype(np.float32), _PADDED)
    return fft.irfft(spectrum, _PADDED)[:LENGTH]


def room(rng: Generator, decay_s: float, direct_db: float) -> Floats:
    """An impulse response: the direct sound, a few reflections and a diffuse tail."""
    time_s = np.arange(int(min(decay_s * 0.7, 1.5) * RATE)) / RATE
    tail = rng.standard_normal(len(time_s)) * 10 ** (-3 * time_s / decay_s)
    tail[: rng.integers(30, 400)] = 0
    tail[rng.integers(20, min(len(tail), 1600), 6)] += rng.normal(0, 7, 6)
    tail *= gain(-direct_db) / np.linalg.norm(tail)
    tail[0] = 1
    return tail
