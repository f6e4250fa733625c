"""What sounds beside the melody: weather, crowds, machines, drones and accompanists."""

import numpy as np
from numpy.random import Generator

from seyir.dsp.frames import Floats, Samples
from training.pitch.bank import BASSES, PADS, PLUCKED, RATE, SUSTAINED, Bank, key_range
from training.pitch.instruments import envelope, partials, strike
from training.pitch.lines import compose
from training.pitch.shapes import (
    LENGTH,
    MS,
    PER_MS,
    colour,
    gain,
    key_hz,
    log_uniform,
    room,
    to_audio,
    unit,
    wander,
)


def _excerpt(rng: Generator, sounds: list[Samples], speed: float) -> Floats:
    sound = sounds[rng.integers(len(sounds))]
    place = (rng.integers(len(sound)) + np.arange(LENGTH) * speed) % (len(sound) - 1)
    below = place.astype(int)
    return unit(sound[below] + (sound[below + 1] - sound[below]) * (place - below))


def steady(rng: Generator) -> Floats:
    low_hz, tilt_db = log_uniform(rng, 10, 300), rng.uniform(-8, 1)
    noise = rng.standard_normal(LENGTH)
    return unit(colour(rng, noise, ripple_db=rng.uniform(0, 5), tilt_db=tilt_db, low_hz=low_hz))


def _clicks(rng: Generator, per_s: float, ringing: bool) -> Floats:
    out = np.zeros(LENGTH)
    for start in rng.integers(0, LENGTH, rng.poisson(per_s * MS / 1000) + 1):
        decay = log_uniform(rng, 60, 1500) if ringing else log_uniform(rng, 3, 200)
        age = np.arange(min(int(5 * decay), LENGTH - start))
        if ringing:
            angles = 2 * np.pi * log_uniform(rng, 120, 3000) * rng.uniform(1, 2.6, 3) / RATE
            body = rng.random(3) @ np.sin(angles[:, None] * age)
        else:
            body = rng.standard_normal(len(age))
        out[start : start + len(age)] += rng.lognormal(0, 1) * body * np.exp(-age / decay)
    return unit(out)


def _crowd(rng: Generator, bank: Bank) -> Floats:
    talk = sum(
        _excerpt(rng, bank.speech, rng.uniform(0.85, 1.3))
        * to_audio(10 ** (0.25 * wander(rng, 900) + rng.normal(0, 0.15)))
        for _ in range(rng.integers(3, 10))
    )
    talk = unit(talk) + _clicks(rng, 1.5, True) * gain(rng.uniform(-25, -5))
    hall = room(rng, rng.uniform(0.4, 1.3), rng.uniform(-12, 2))
    talk = colour(rng, talk, room=hall, tilt_db=rng.uniform(-3, 1), low_hz=rng.uniform(50, 250))
    return unit(talk) + steady(rng) * gain(rng.uniform(-20, 0))


def noise(rng: Generator, bank: Bank) -> Floats:
    """A crowd, recorded ambience, crackle as of rain, fire or an old record, or gusts."""
    kind = rng.random()
    if kind < 0.3:
        return unit(_crowd(rng, bank))
    if kind < 0.5:
        recorded = _excerpt(rng, bank.ambience, log_uniform(rng, 0.6, 1.4))
        return unit(colour(rng, recorded, tilt_db=rng.uniform(-2, 2), low_hz=40))
    bed = steady(rng) * to_audio(
        10 ** (rng.uniform(0, 0.15) * wander(rng, log_uniform(rng, 40, 2e3)))
    )
    if kind < 0.85:
        crackle = _clicks(rng, log_uniform(rng, 1, 60), rng.random() < 0.15)
        bed += unit(colour(rng, crackle, tilt_db=rng.uniform(-4, 1))) * gain(rng.uniform(-12, 8))
    return unit(bed)


def hum(rng: Generator) -> Floats:
    number = np.arange(1.0, 17)
    db = -rng.uniform(3, 25) * np.log2(number) + rng.normal(0, 6, 16)
    db[1::2] -= rng.choice([0, 25])
    hz = np.full(MS, rng.choice([50, 60]) + rng.normal(0, 0.05))
    return unit(partials(hz, 10 ** (db[None] / 20), number, rng.uniform(0, 7, 16)))


def _tanpura(rng: Generator, tonic: float) -> Floats:
    """Four strings plucked in turn, whose buzzing bridge sweeps a formant over the partials."""
    out, number = np.zeros(LENGTH), np.arange(1.0, 41)
    cycle_s, tilt = rng.uniform(2, 6.5), rng.uniform(-1, 7)
    phase, decay_db = rng.random(), rng.uniform(1, 6)
    for n, step in enumerate([rng.choice([-5, -5, -7, -1]), 0, 0, -12]):
        hz = float(key_hz(tonic + step + rng.normal(0, 0.02)))
        age = (np.arange(MS // 10)[:, None] / 100 - (phase + n / 5) * cycle_s) % cycle_s
        sweep = np.log2(number * hz / rng.uniform(1200, 3500)) + age * rng.uniform(0.1, 0.6)
        db = -tilt * np.log2(number) + rng.normal(0, 5, 40) + rng.normal(0, 3) - decay_db * age
        db += rng.uniform(4, 16) * np.exp(-4 * sweep**2) - 10 * np.exp(-age * 30)
        db += 3 * np.sin(age * rng.uniform(0.5, 6, 40) + rng.uniform(0, 7, 40))
        out += partials(np.full(MS, hz), 10 ** (db / 20), number, rng.uniform(0, 7, 40))
    return out


def drone(rng: Generator, keys: Floats, lead_hz: Floats) -> Floats:
    """A tanpura, or a reed that holds the tonic, perhaps with its fifth.

    The reed enters after the lead: alone and first, it would be a held note.
    """
    tonic = 45 + (keys[0] + rng.choice([0, rng.uniform(0, 12)])) % 12 + 5 * rng.random() // 4 * 12
    if rng.random() < 0.8:
        sound = _tanpura(rng, tonic)
    else:
        number, sound = np.arange(1.0, 21), np.zeros(LENGTH)
        for step in [0, 7, -12][: rng.integers(1, 4)]:
            levels = number ** -rng.uniform(0.5, 2) * rng.lognormal(0, 0.5, (1, 20))
            hz = key_hz(tonic + step + 0.01 * wander(rng, 700))
            sound += partials(hz, levels, number, rng.uniform(0, 7, 20))
        sound[: np.argmax(lead_hz > 0) * PER_MS] = 0
    return unit(colour(rng, sound, low_hz=log_uniform(rng, 40, 500)))


def _play(
    rng: Generator, out: Floats, bank: Bank, program: int, start_ms: int, held_ms: int, key: float
) -> None:
    low, high = key_range(program)
    key += 12 * (np.ceil(max(low - key, 0) / 12) - np.ceil(max(key - high, 0) / 12))
    level = envelope(min(held_ms, 2500), 60) * gain(rng.normal(0, 2.5))
    strike(out, bank, program, max(start_ms, 0), np.full(len(level), key), level)


def _drums(rng: Generator, bank: Bank, beat_ms: int) -> Floats:
    out = np.zeros(LENGTH)
    for sound in bank.drums[[rng.integers(2), rng.integers(2, 4), *rng.integers(4, 20, 2)]]:
        pattern, level = rng.random(8) < rng.uniform(0.2, 0.6), gain(rng.normal(0, 4))
        for n, start in enumerate(range(0, LENGTH, beat_ms * PER_MS // 2)):
            hit = sound[: min(RATE, LENGTH - start)]
            out[start : start + len(hit)] += pattern[n % 8] * level * hit
    return out


def accompaniment(rng: Generator, keys: Floats, bank: Bank, lead_hz: Floats) -> Floats:
    """Some of: a bass, chords, arpeggios, a second line, players who shadow the lead, drums."""
    beat_ms = int(rng.uniform(330, 800))
    bar_ms, roots = beat_ms * int(rng.choice([2, 3, 4])), rng.integers(0, 7, 20)
    offset = int(rng.integers(bar_ms))
    layers = []
    for kind, chance in {"bass": 0.6, "chords": 0.75, "pad": 0.5, "broken": 0.4}.items():
        if rng.random() > chance:
            continue
        out = np.zeros(LENGTH)
        family = {"bass": BASSES, "pad": PADS}.get(kind, [0, 0, 0, 4, 24, 25, 26, *PLUCKED])
        program = int(rng.choice(list(family)))
        step = bar_ms if kind == "pad" else beat_ms // 2 * int(rng.choice([1, 2, 2, 4]))
        base = int(np.searchsorted(keys, 30 if kind == "bass" else rng.uniform(42, 62))) // 7 * 7
        for start in range(-offset, MS, step):
            chord = base + roots[(start + offset) // bar_ms] + np.array([0, 2, 4, 7, 6])
            count = 1 if kind in ("bass", "broken") else rng.integers(3, 5)
            held_ms = step * (3 if kind == "broken" else 1)
            for degree in rng.choice(chord, count, replace=False) if start + step > 0 else []:
                _play(rng, out, bank, program, start + rng.integers(25), held_ms, keys[degree])
        layers.append(unit(out) * gain(rng.normal(0, 4)))
    if rng.random() < 0.25 or not layers:
        out, program = np.zeros(LENGTH), int(rng.choice([*SUSTAINED, *PLUCKED]))
        for start, end, key in compose(rng, keys, 45, 75, rests=True):
            _play(rng, out, bank, program, start, end - start, key)
        layers.append(unit(out) * gain(rng.normal(-5, 2)))
    if rng.random() < 0.25:
        out, program = np.zeros(LENGTH), int(rng.choice(list(PLUCKED)))
        octave = rng.choice([-12, 0, 0, 12])
        for start in range(0, MS, beat_ms // 2):
            if lead_hz[start]:
                key = keys[np.abs(key_hz(keys) - lead_hz[start]).argmin()] + octave
                _play(rng, out, bank, program, start + rng.integers(60), beat_ms // 2, key)
        layers.append(unit(out) * gain(rng.normal(0, 3)))
    if rng.random() < 0.55:
        layers.append(unit(_drums(rng, bank, beat_ms)) * gain(rng.normal(-2, 4)))
    hall = room(rng, rng.uniform(0.3, 2), rng.uniform(-3, 15))
    return unit(colour(rng, sum(layers), room=hall, ripple_db=3, low_hz=log_uniform(rng, 25, 150)))
