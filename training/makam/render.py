"""A contour as synthetic sound, alone or in a small heterophonic ensemble."""

import numpy as np

from seyir.dsp.frames import Floats, Frames, Samples

_TABLE = 2048


def render(frames: Frames, rate: int, rng: np.random.Generator, *, ensemble: bool) -> Samples:
    """One voice in faint noise. An ensemble adds a late double an octave down, and drum strokes.

    It adds no drone, which would give the tonic away.
    """
    time_s = frames.time_s[0] + np.arange(int(np.ptp(frames.time_s) * rate)) / rate
    voiced = frames.f0_hz > 0
    f0_hz = np.interp(time_s, frames.time_s[voiced], frames.f0_hz[voiced])
    level = np.interp(time_s, frames.time_s, voiced.astype(np.float64))
    sound = _voice(f0_hz, rate, rng) * level
    noise = rng.standard_normal(len(sound), np.float32)
    if ensemble:
        double = _voice(f0_hz * 2 ** rng.normal(-1, 0.003), rate, rng) * level
        sound += 0.5 * np.roll(double, int(rng.uniform(0.04, 0.12) * rate))
        sound += 0.8 * noise * np.exp(-(time_s % rng.uniform(0.4, 0.8)) / 0.03)
    return np.asarray(0.15 * (sound + 0.03 * noise), np.float32)


def _voice(f0_hz: Floats, rate: int, rng: np.random.Generator) -> Floats:
    """A wavetable of random partials, with an RMS of 1."""
    numbers = np.arange(1, np.clip(int(0.5 * rate / np.quantile(f0_hz[::64], 0.99)), 1, 12) + 1)
    amplitudes = numbers ** -rng.uniform(0.5, 1.5) * rng.lognormal(0, 0.5, len(numbers))
    angles = np.outer(np.arange(_TABLE) / _TABLE, numbers) + rng.random(len(numbers))
    table = np.sin(2 * np.pi * angles) @ amplitudes
    places = (np.cumsum(f0_hz) * (_TABLE / rate)).astype(np.int64) % _TABLE
    return np.asarray((table / table.std())[places], np.float64)
