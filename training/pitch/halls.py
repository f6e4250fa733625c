"""A melody in a hall or a mosque, where each note rings on under the next and into the rests."""

import numpy as np
from numpy.random import Generator
from scipy import fft
from scipy.signal import fftconvolve

from seyir.dsp.frames import Floats
from training.pitch import backgrounds
from training.pitch.bank import RATE, Bank
from training.pitch.instruments import play_partials, play_recorded
from training.pitch.lines import scale
from training.pitch.shapes import LENGTH, colour, gain, log_uniform, unit, wander
from training.pitch.voices import Part, sing

_BANDS_HZ = np.array([125, 350, 1000, 2800, 8000])


def hall(rng: Generator, decay_s: float, direct_db: float) -> Floats:
    """An impulse response whose tail thickens from single reflections, and dulls as it dies.

    `decay_s` is the time in which the middle band falls by 60 dB, and `direct_db` the ratio of
    the direct sound's energy to the tail's.
    """
    time_s = np.arange(fft.next_fast_len(int(min(0.9 * decay_s, 3) * RATE), real=True)) / RATE
    density = np.minimum((time_s / rng.uniform(0.02, 0.15)) ** 2 + 0.01, 1)
    echoes = rng.standard_normal(len(time_s)) * (rng.random(len(time_s)) < density)
    echoes *= (time_s > rng.uniform(0.002, 0.035)) / np.sqrt(density)
    spectrum = fft.rfft(echoes)
    octaves = np.log2(np.maximum(fft.rfftfreq(len(time_s), 1 / RATE), 1))
    decays_s = decay_s * np.array([1.1, 1.1, 1, 0.8, 0.45]) * rng.lognormal(0, 0.15, 5)
    levels_db = rng.uniform(-3, 0.5) * np.arange(5) + 2 * wander(rng, 1.5, 5)
    tail = np.zeros(len(time_s))
    for corners, band_decay_s, level_db in zip(np.eye(5), decays_s, levels_db, strict=True):
        band = fft.irfft(spectrum * np.interp(octaves, np.log2(_BANDS_HZ), corners), len(time_s))
        tail += band * gain(level_db) * 10 ** (-3 * time_s / band_decay_s)
    heard = (octaves > np.log2(200)) & (octaves < np.log2(2000))
    tail *= gain(-direct_db) / np.sqrt(np.mean(np.abs(fft.rfft(tail)[heard]) ** 2))
    tail[0] = 1
    return tail


def in_hall(rng: Generator, bank: Bank) -> Part:
    keys, kind = scale(rng), rng.random()
    if kind < 0.8:
        sound, f0_hz = sing(rng, keys)
    else:
        sound, f0_hz = play_recorded(rng, keys, bank) if kind < 0.92 else play_partials(rng, keys)
    response = hall(rng, log_uniform(rng, 0.8, 4.5), rng.triangular(-4, 2, 14))
    sound = fftconvolve(sound.astype(np.float32), response.astype(np.float32))[:LENGTH]
    sound = unit(colour(rng, sound, tilt_db=rng.normal(0, 1.5), low_hz=log_uniform(rng, 30, 300)))
    if rng.random() < 0.7:
        sound += backgrounds.steady(rng) * gain(-rng.uniform(25, 75))
    if rng.random() < 0.1:
        sound += backgrounds.noise(rng, bank) * gain(-rng.uniform(12, 35))
    return Part(sound * gain(rng.uniform(-45, -10)), f0_hz)
