"""Sounds that mislead pitch trackers: rumble, faint odd partials, and tones out of range."""

import numpy as np
from numpy.random import Generator

from seyir.dsp.frames import Floats
from training.pitch import backgrounds
from training.pitch.bank import Bank
from training.pitch.instruments import partials, play_partials, play_recorded
from training.pitch.lines import scale
from training.pitch.shapes import (
    LENGTH,
    MS,
    PER_MS,
    colour,
    gain,
    log_uniform,
    smooth,
    to_audio,
    unit,
    wander,
)
from training.pitch.voices import Part, sing


def _rumble(rng: Generator) -> Floats:
    """Traffic, wind or handling: noise under about 70 Hz, steady or in gusts."""
    low_hz, high_hz = log_uniform(rng, 8, 35), rng.uniform(35, 85)
    noise = colour(rng, rng.standard_normal(LENGTH), low_hz=low_hz, high_hz=high_hz)
    gusts = rng.choice([0, 0.3]) * wander(rng, log_uniform(rng, 150, 1500))
    return unit(noise * to_audio(10**gusts))


def _notes(rng: Generator, low_hz: float, high_hz: float, *, odd_db: float, count: int) -> Part:
    """Held or plucked notes of up to `count` partials, the odd ones `odd_db` from the others."""
    sound, f0_hz, start = np.zeros(LENGTH), np.zeros(MS), int(rng.uniform(0, 600))
    number = np.arange(1.0, count + 1)
    timbre_db = -rng.uniform(1, 11) * np.log2(number) + odd_db * (number % 2)
    centre_hz, ripple_db = log_uniform(rng, low_hz, high_hz), rng.choice([0, 2, 5])
    fall_db_s, depth = rng.choice([0, rng.uniform(2, 14)]), rng.choice([0, 0, 0.003, 0.012])
    ratios = number * np.sqrt(1 + rng.choice([0, log_uniform(rng, 1e-6, 1e-4)]) * number**2)
    while start < MS - 200:
        held = f0_hz[start : start + int(log_uniform(rng, 300, 3000))]
        sway = depth * np.sin(np.arange(len(held)) * rng.uniform(0.028, 0.042))
        held[:] = np.clip(centre_hz * 2 ** rng.uniform(-0.3, 0.3), low_hz, high_hz) * (1 + sway)
        age_s = np.arange(len(held) // 10 + 2)[:, None] / 100
        db = timbre_db + rng.normal(0, ripple_db, count)
        db = db - fall_db_s * age_s * number ** rng.uniform(0, 0.5)
        phases = rng.uniform(0, 7, count) * rng.integers(2)
        note = partials(held, 10 ** (db / 20), ratios, phases)
        sound[start * PER_MS :][: len(note)] = unit(note)
        start += len(held) + int(rng.choice([0, rng.uniform(100, 700)]))
    fade = np.maximum(2 * smooth((f0_hz > 0) * 1.0, rng.uniform(2, 12)) - 1, 0)
    return Part(sound * to_audio(fade), f0_hz * (fade > 0.1))


def trap(rng: Generator, bank: Bank) -> Part:
    kind, keys = rng.random(), scale(rng)
    if kind < 0.3:
        odd_db, count = rng.uniform(-28, -12), int(rng.integers(6, 31))
        sound, f0_hz = _notes(rng, 65, 600, odd_db=odd_db, count=count)
    elif kind < 0.43:
        sound, f0_hz = _notes(rng, 28, 54, odd_db=0, count=int(rng.choice([1, 3, 6, 16, 40])))
    elif kind < 0.58:
        sound, f0_hz = _notes(rng, 2000, 5500, odd_db=0, count=int(rng.integers(1, 4)))
        breath = colour(rng, rng.standard_normal(LENGTH), ripple_db=7, low_hz=900)
        sound += unit(breath) * to_audio((f0_hz > 0) * 1.0) * gain(rng.uniform(-50, -8))
    elif kind < 0.7:
        sound, f0_hz = _notes(rng, 90, 700, odd_db=0, count=int(rng.integers(1, 21)))
    elif kind < 0.82:
        sound, f0_hz = sing(rng, keys)
    else:
        sound, f0_hz = play_recorded(rng, keys, bank) if kind < 0.94 else play_partials(rng, keys)
    sound = unit(sound) * (audible := rng.random() < 0.95)
    if kind >= 0.58 or not audible:
        sound += _rumble(rng) * gain(rng.uniform(-5, 24))
    elif rng.random() < 0.15:
        sound += _rumble(rng) * gain(rng.uniform(-30, 0))
    if rng.random() < 0.8:
        sound += backgrounds.steady(rng) * gain(-rng.uniform(28, 75))
    return Part(unit(sound) * gain(rng.uniform(-50, -10)), f0_hz * audible)
