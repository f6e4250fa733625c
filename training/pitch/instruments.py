"""Synthetic instruments: recorded notes bent along a melody, and sums of partials."""

import numpy as np
from numpy.random import Generator

from seyir.dsp.frames import Floats, Samples
from seyir.dsp.jit import kernel
from training.pitch.bank import KEY_STEP, PLUCKED, RATE, SUSTAINED, Bank, key_range
from training.pitch.lines import compose, perform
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
    wander,
)
from training.pitch.voices import Part


@kernel
def _resample_into(out: Floats, note: Samples, speed: Floats, level: Floats) -> None:
    """Add the note by cubic interpolation."""
    place = 1.0
    for i in range(min(len(out), (len(level) - 1) * PER_MS)):
        ms, n = i // PER_MS, int(place)
        if n + 2 >= len(note):
            return
        a, b, c, d, t = note[n - 1], note[n], note[n + 1], note[n + 2], place - n
        value = b + 0.5 * t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)))
        loudness = level[ms] + (level[ms + 1] - level[ms]) * (i % PER_MS) / PER_MS
        out[i] += value * loudness * min((len(note) - n) / 400, 1.0)
        place += speed[ms]


def strike(
    out: Floats, bank: Bank, program: int, start_ms: int, key: Floats, level: Floats
) -> None:
    """Play the recorded note nearest to `key` along it."""
    low, high = key_range(program)
    row = round((min(max(key[len(key) // 3], low), high) - low) / KEY_STEP)
    speed = 2 ** ((key - low - row * KEY_STEP) / 12)
    _resample_into(out[start_ms * PER_MS :], bank.notes[program][row], speed, level)


def envelope(held_ms: int, release_ms: float) -> Floats:
    age = np.arange(held_ms + int(5 * release_ms))
    return np.exp(-np.maximum(age - held_ms, 0) / release_ms)


def play_recorded(rng: Generator, keys: Floats, bank: Bank) -> Part:
    plucked = rng.random() < 0.35
    program = int(rng.choice(list(PLUCKED if plucked else SUSTAINED)))
    low, high = key_range(program)
    centre = rng.uniform(low + 3, high - 3)
    notes = compose(rng, keys, max(low, centre - 9), min(high, centre + 9), rests=True)
    freedom = rng.uniform(0, 0.15 if plucked else 0.5)
    key = perform(rng, notes, freedom=freedom)
    waver = perform(rng, [note._replace(key=0.0) for note in notes], freedom=freedom)
    sound, (f0_hz, loudest) = np.zeros(LENGTH), np.zeros((2, MS))
    release_ms, detached = log_uniform(rng, 8, 120 if plucked else 45), rng.random()
    sliding = rng.random() < 0.25
    for start, end, pitch in notes:
        gap = int(min(rng.uniform(0, 90), (end - start) / 4)) * (rng.random() < detached)
        level = (envelope(end - start - gap, release_ms) * gain(rng.normal(0, 3)))[: MS - start]
        own = (key if sliding else pitch + waver)[
            np.minimum(np.arange(len(level)) + start, end - 1)
        ]
        alone = np.zeros(len(level) * PER_MS)
        strike(alone, bank, program, 0, own, level)
        sound[start * PER_MS :][: len(alone)] += alone
        # Where one note rings on into the next, the louder is the pitch.
        power = smooth((alone * alone).reshape(-1, PER_MS).mean(axis=1), 6)
        span = slice(start, start + len(level))
        heard = (power > power.max() * (2e-4 if plucked else 1e-2)) & (power > loudest[span])
        f0_hz[span][heard], loudest[span][heard] = key_hz(own[heard]), power[heard]
    return Part(sound, f0_hz)


@kernel
def partials(f0_hz: Floats, levels: Floats, ratios: Floats, phases: Floats) -> Floats:
    """Sinusoids at `ratios` times the pitch. `levels` has a row for every 10 ms."""
    out = np.zeros(len(f0_hz) * PER_MS)
    real, imaginary = np.cos(phases), np.sin(phases)
    cosine, sine, level, slope = np.zeros((4, len(ratios)))
    for ms in range(0, len(f0_hz), 2):
        row = min(ms // 10 + 1, len(levels) - 1)
        for h in range(len(ratios)):
            angle = 2 * np.pi * ratios[h] * f0_hz[min(ms + 1, len(f0_hz) - 1)] / RATE
            cosine[h], sine[h] = np.cos(angle), np.sin(angle)
            if ms % 10 == 0:
                slope[h] = (levels[row, h] * (angle < 3) - level[h]) / (10 * PER_MS)
        for i in range(ms * PER_MS, min((ms + 2) * PER_MS, len(out))):
            total = 0.0
            for h in range(len(ratios)):
                turned = real[h] * cosine[h] - imaginary[h] * sine[h]
                imaginary[h] = real[h] * sine[h] + imaginary[h] * cosine[h]
                real[h] = turned
                level[h] += slope[h]
                total += level[h] * turned
            out[i] = total
    return out


def _timbre_db(rng: Generator, count: int) -> Floats:
    number = np.arange(1, count + 1)
    db = -rng.uniform(0, 14) * np.log2(number) + rng.normal(0, rng.uniform(0, 7), count)
    if rng.random() < 0.15:
        db[1:6:2] -= rng.uniform(10, 35)
    if rng.random() < 0.35:
        db[0] -= rng.choice([rng.uniform(5, 30), 80], p=[0.7, 0.3])
        db[1] += rng.choice([0, 8, -15], p=[0.6, 0.3, 0.1])
    if rng.random() < 0.35:
        first = rng.choice([1, 1, 1, 2, 3, 4, 5, 6, 8])
        db[max(first, 3 if db[0] < db[1] else 1) :] -= 80
    return db - db.max()


def play_partials(rng: Generator, keys: Floats) -> Part:
    """Anything from a test tone to a breathy flute or a stiff string, over the whole range."""
    centre = rng.uniform(27, 102) if rng.random() < 0.6 else rng.uniform(45, 85)
    notes = compose(rng, keys, max(centre - 7, 23), centre + 7, rests=True)
    machine = rng.random() < 0.4
    f0_hz = key_hz(perform(rng, notes, freedom=0 if machine else rng.uniform(0.05, 0.9)))
    count = int(np.clip(7500 / f0_hz.min(), 3, 32))
    number = np.arange(1.0, count + 1)
    timbre_db = _timbre_db(rng, count)
    db = np.tile(timbre_db, (MS // 10, 1))
    shape, level_db = np.zeros((2, MS))
    plucked, fade_ms = rng.random() < 0.25, log_uniform(rng, 2, 15 if machine else 80)
    for n, (start, end, _) in enumerate(notes):
        age = np.arange(end - start)
        shape[start:end], level_db[start:] = 1, rng.normal(0, 2 if rng.random() < 0.8 else 9)
        if plucked or n == 0 or notes[n - 1].end_ms < start:
            shape[start:end] *= np.minimum(age / (3 if plucked else fade_ms), 1)
        if n + 1 == len(notes) or notes[n + 1].start_ms > end:
            shape[start:end] *= np.minimum(age[::-1] / fade_ms, 1)
        rows = db[start // 10 :]
        if plucked:
            decay_db = rng.uniform(5, 35) * np.arange(len(rows)) / max(len(age) / 10, 40)
            haste = number ** rng.uniform(0, 0.5) * rng.lognormal(0, 0.4, count)
            haste /= haste[timbre_db > -20].min()
            rows[:] = timbre_db - np.minimum(decay_db, 35)[:, None] * haste
        if not machine:
            rows[: len(age) // 10] += rng.normal(0, 2.5, count)
    ratios = number * np.sqrt(1 + plucked * log_uniform(rng, 1e-6, 2e-4) * number**2)
    levels = 10 ** (db / 20)
    if rng.random() < 0.2:  # weak subharmonics, as under an overblown ney
        halves = rng.choice([1, 1, 4])
        ratios = np.append(ratios, np.arange(halves) + 0.5)
        levels = np.column_stack([levels, *[levels[:, 0] * gain(rng.uniform(-32, -11))] * halves])
    sound = partials(f0_hz, levels, ratios, rng.uniform(0, 7, len(ratios)) * rng.integers(2))
    if not machine and not plucked:
        breath = colour(rng, rng.standard_normal(LENGTH), ripple_db=6, low_hz=400, tilt_db=-3)
        sound = unit(sound) + unit(breath) * gain(rng.uniform(-45, -7))
        level_db += rng.uniform(0, 4) * wander(rng, 700) + rng.uniform(0, 1.5) * wander(rng, 80)
    sound *= to_audio(shape * 10 ** (smooth(level_db, 6) / 20))
    return Part(sound, f0_hz * (shape > 0.1))


def play_tones(rng: Generator) -> Part:
    """A signal generator: steady tones from the first sample, with steps and gaps."""
    key, on = np.zeros(MS), np.ones(MS)
    pitch, now, usual_ms = (
        rng.uniform(33, 60 if rng.random() < 0.4 else 97),
        0,
        log_uniform(rng, 400, 9000),
    )
    while now < MS:
        key[now:] = pitch
        now += int(usual_ms * rng.uniform(0.5, 1.5))
        on[now : now + int(rng.uniform(50, 500)) * (rng.random() < 0.3)] = 0
        step = rng.choice([1, 2, 3, 5, 7, 12, 12]) * rng.choice([-1, 1])
        pitch += step if 31 < pitch + step < 98 else -step
    number = np.arange(1.0, 21)
    levels = 10 ** (_timbre_db(rng, 20) / 20)
    if rng.random() < 0.5:
        levels = number ** -rng.uniform(0.3, 2) * (number <= rng.integers(1, 21))
    sound = partials(key_hz(key), levels[None], number, rng.uniform(0, 7, 20) * rng.integers(2))
    return Part(sound * to_audio(on), key_hz(key) * on)
