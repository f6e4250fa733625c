"""Cases that are rare in the ordinary scenes, and that the tracker must still get right."""

import numpy as np
from numpy.random import Generator

from training.pitch import backgrounds
from training.pitch.bank import PLUCKED, Bank, key_range
from training.pitch.instruments import envelope, partials, strike
from training.pitch.shapes import (
    LENGTH,
    MS,
    PER_MS,
    colour,
    gain,
    key_hz,
    log_uniform,
    smooth,
    to_audio,
    unit,
)
from training.pitch.voices import Part


def _string(rng: Generator, key: float, length_ms: int, hold_s: float) -> np.ndarray:
    """A course of strings whose partials die at their own rates, the first perhaps soonest."""
    number, age_s = np.arange(1.0, 13), np.arange(length_ms // 10 + 2)[:, None] / 100
    haste = number ** rng.uniform(0, 0.7) * rng.lognormal(0, 0.35, 12)
    haste[:3:2] *= rng.choice([1, 1, 2.5])
    db = -rng.uniform(3, 14) * np.log2(number) + rng.normal(0, 5, 12) - 20 * haste * age_s / hold_s
    db += rng.uniform(0, 18) * np.exp(-age_s / 0.08)
    return sum(
        partials(np.full(length_ms, key_hz(key + detune)), 10 ** (db / 20), number, rng.random(12))
        for detune in rng.normal(0, 0.03, rng.integers(1, 3))
    )


def _plucks(rng: Generator, bank: Bank) -> Part:
    """Single notes left to ring, with a knock, open strings in sympathy and the player's hands."""
    sound, f0_hz = np.zeros(LENGTH), np.zeros(MS)
    program, recorded = int(rng.choice(list(PLUCKED))), rng.random() < 0.35
    centre, start = rng.uniform(*key_range(program)), int(rng.uniform(0, 400))
    while start < MS - 200:
        length = min(int(log_uniform(rng, 400, 4000)), MS - start)
        key, note = max(centre + rng.uniform(-5, 5), 34), np.zeros(length * PER_MS)
        if recorded:
            strike(note, bank, program, 0, np.full(length, key), envelope(length, 0.1))
        else:
            note += _string(rng, key, length, log_uniform(rng, 0.5, 4))
        note /= note[: 100 * PER_MS].std() + 1e-9
        power = smooth((note * note).reshape(-1, PER_MS).mean(axis=1), 15)
        others_db = rng.uniform(-60, -25)
        f0_hz[start + 8 : start + length] = (
            key_hz(key) * (power > gain(2 * max(others_db, -42)))[8:]
        )
        for other in rng.uniform(40, 76, 3):
            note += unit(_string(rng, other, length, 4)) * gain(others_db - 10)
        knock = np.exp(-np.arange(len(note)) / log_uniform(rng, 60, 500))
        note += knock * rng.standard_normal(len(note)) * gain(rng.uniform(-25, 0))
        sound[start * PER_MS :][: len(note)] = note * to_audio(envelope(length - 50, 10))
        start += length + int(rng.uniform(0, 1200))
    hands = to_audio(smooth(np.repeat(rng.random(MS // 200) < 0.2, 200) * (f0_hz == 0) * 1.0, 15))
    sound += hands * backgrounds.noise(rng, bank) * gain(rng.uniform(-45, -20))
    rumble = colour(rng, rng.standard_normal(LENGTH), tilt_db=-rng.uniform(4, 12))
    return Part(unit(sound + unit(rumble) * gain(rng.uniform(-55, -22))), f0_hz)


def _tones(rng: Generator) -> Part:
    """Clean tones, often very low or very plain, between digital silences."""
    sound, f0_hz, start = np.zeros(LENGTH), np.zeros(MS), int(rng.choice([0, 0, 300]))
    number = np.arange(1.0, 17)
    while start < MS - 100:
        hz = log_uniform(rng, 29, 125) if rng.random() < 0.5 else log_uniform(rng, 100, 2200)
        levels = number ** -rng.uniform(0, 2) * (number <= rng.choice([1, 1, 2, 3, 4, 6, 16]))
        if levels[1] and rng.random() < 0.4:
            levels[::2] *= gain(rng.uniform(-28, -8))
        held = f0_hz[start : start + int(log_uniform(rng, 400, 3000))]
        held[:] = hz
        note = partials(held, levels[None], number, rng.uniform(0, 7, 16) * rng.integers(2))
        sound[start * PER_MS :][: len(note)] = unit(note)
        start += len(held) + int(rng.choice([0, 100, 400]))
    return Part(sound, f0_hz)


def study(rng: Generator, bank: Bank) -> Part:
    kind = rng.random()
    if kind < 0.48:
        sound, f0_hz = _plucks(rng, bank)
    elif kind < 0.85:
        sound, f0_hz = _tones(rng)
    else:
        tilt_db = rng.choice([0, -3, -3, -6])
        noise = colour(rng, rng.standard_normal(LENGTH), ripple_db=0, tilt_db=tilt_db)
        sound, f0_hz = unit(noise) * (rng.random() < 0.8), np.zeros(MS)
    if rng.random() < 0.2 or not sound.any():
        sound = sound + rng.normal(0, 3)
    return Part(sound * gain(rng.uniform(-90 if rng.random() < 0.35 else -40, -6)), f0_hz)
