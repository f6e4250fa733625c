"""Random melodies: notes, rests, glides, vibrato and ornaments."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from seyir.dsp.frames import Floats
from training.pitch.shapes import MS, log_uniform, smooth, wander


class Note(NamedTuple):
    start_ms: int
    end_ms: int
    key: float


def scale(rng: Generator) -> Floats:
    """Keys of a seven-note scale in every octave, from a random tonic, which comes first."""
    steps = rng.permutation([2, 2, 1, 2, 2, 2, 1]).astype(float)
    degrees = np.cumsum(steps) - steps
    if rng.random() < 0.3:
        degrees[[1, 5]] += rng.uniform(-0.5, 0.5, 2)
    return (rng.uniform(0, 12) + degrees + 12 * np.arange(10)[:, None]).ravel()


def compose(rng: Generator, keys: Floats, low: float, high: float, *, rests: bool) -> list[Note]:
    """A walk on `keys`, in phrases. Some melodies are a few very long notes."""
    allowed = keys[(keys >= low) & (keys <= high)]
    place = int(rng.integers(len(allowed)))
    usual_ms = log_uniform(rng, 150, 750) if rng.random() < 0.86 else log_uniform(rng, 1500, 20000)
    now = int(rng.choice([0, rng.uniform(0, 500), rng.uniform(300, 2000)], p=[0.25, 0.3, 0.45]))
    rest_chance = min(usual_ms / rng.uniform(1500, 5000), 0.6) if rests else 0.02
    notes = []
    while now < MS - 60:
        end = min(now + max(int(usual_ms * rng.lognormal(0, 0.6)), 60), MS)
        notes.append(Note(now, end, allowed[place]))
        now = end + (int(log_uniform(rng, 120, 1800)) if rng.random() < rest_chance else 0)
        step = rng.choice([0, 1, 2, 3, 4, 7], p=[0.17, 0.46, 0.18, 0.09, 0.06, 0.04])
        place = abs(place + int(step * rng.choice([-1, 1])))
        place = place if place < len(allowed) else max(2 * len(allowed) - 2 - place, 0)
    return notes


def perform(rng: Generator, notes: list[Note], *, freedom: float) -> Floats:
    """The key at each millisecond. `freedom` is 1 for a singer and 0 for a machine."""
    key = np.full(MS, notes[0].key)
    depth, bends = np.zeros(MS), np.zeros(MS)
    vibrato = rng.choice([0, 0.15, 0.4, 0.8, 1.4], p=[0.3, 0.3, 0.22, 0.12, 0.06])
    last_end = 0
    for start, end, pitch in notes:
        key[(last_end + start) // 2 :] = pitch + rng.normal(0, 0.2 * freedom)
        age = np.arange(end - start)
        depth[start:end] = (
            vibrato * rng.uniform(0.4, 1.2) * np.minimum(age / rng.uniform(50, 500), 1)
        )
        if rng.random() < 0.55:
            bends[start:end] += rng.normal(-0.7, 1.5) * np.exp(-age / rng.uniform(15, 80))
        if rng.random() < 0.35:
            bends[start:end] += rng.normal(-1, 1.4) * np.exp(-age[::-1] / rng.uniform(15, 70))
        if rng.random() < 0.15:
            grace = (age - rng.uniform(0, len(age))) / rng.uniform(25, 60)
            bends[start:end] += rng.normal(0.7, 1.3) * np.exp(-grace * grace)
        last_end = end
    phase = np.cumsum(rng.uniform(4.2, 7.2) + 0.4 * wander(rng, 400)) * 2 * np.pi / 1000
    key = smooth(key, 1.5 + freedom * rng.uniform(8, 35))
    key += smooth(depth * np.sin(phase) * min(2.5 * freedom, 1) + bends * freedom**2, 6)
    drift = 0.12 * wander(rng, 250) + 0.07 * wander(rng, 45) + 0.04 * wander(rng, 12)
    return key + freedom * rng.uniform(0.2, 1.6) * drift
