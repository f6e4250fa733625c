"""A synthetic singer: glottal pulses and breath through moving formants, with consonants."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy.signal import butter, lfilter

from seyir.dsp.frames import Floats
from seyir.dsp.jit import kernel
from training.pitch.bank import RATE
from training.pitch.lines import Note, compose, perform
from training.pitch.shapes import (
    LENGTH,
    MS,
    PER_MS,
    gain,
    key_hz,
    log_uniform,
    smooth,
    to_audio,
    unit,
    wander,
)

_VOWELS_HZ = np.array([
    [750, 1200, 2600], [530, 1850, 2500], [290, 2250, 3000], [500, 850, 2500], [320, 800, 2300],
    [300, 1700, 2200], [450, 1400, 2400], [650, 1700, 2450], [640, 1050, 2600], [380, 1250, 2700],
])  # fmt: skip
_NASAL_HZ = np.array([260, 1200, 2400])


class Part(NamedTuple):
    """A sound, with its true pitch for each millisecond: 0 where there is none."""

    sound: Floats
    f0_hz: Floats


@kernel
def _glottis(
    f0_hz: Floats, openness: Floats, noise: Floats, rough: Floats, split: Floats
) -> Floats:
    """The derivative of the flow t²(1 - t), made at four times the rate, with jitter and shimmer.

    `split` makes every other pulse weaker, as in a creaky voice.
    """
    out = np.zeros(len(f0_hz))
    phase, cycle, speed, size, open_part, first, second = 0.0, 0, 1.0, 1.0, 0.6, 0.0, 0.0
    for i in range(len(out)):
        for _ in range(4):
            phase += f0_hz[i] * speed / (4 * RATE)
            if phase >= 1:
                phase, cycle, ms = phase - 1, cycle + 1, i // PER_MS
                speed = 1 + rough[ms] * noise[i]
                size = (1 + 5 * rough[ms] * noise[i - 1]) * (1 - split[ms] * (cycle % 2))
                open_part = openness[ms]
            t = phase / open_part
            # The closure is spread over one step, so that its exact instant counts.
            edge = min(max((1 - t) * open_part * 4 * RATE / f0_hz[i], 0.0), 1.0)
            first += 0.5 * (size * (2 * t - 3 * t * t) * edge - first)
            second += 0.5 * (first - second)
            out[i] += second
    return out


@kernel
def _tract(source: Floats, softness: Floats, formants_hz: Floats, widths_hz: Floats) -> Floats:
    """A one-pole tilt and a cascade of resonators, which move each millisecond."""
    out, held = source.copy(), 0.0
    for i in range(len(out)):
        held += (1 - softness[i // PER_MS]) * (out[i] - held)
        out[i] = held
    for f in range(formants_hz.shape[1]):
        y1 = y2 = 0.0
        for ms in range(len(formants_hz)):
            radius = np.exp(-np.pi * widths_hz[ms, f] / RATE)
            a1, a2 = 2 * radius * np.cos(2 * np.pi * formants_hz[ms, f] / RATE), -radius * radius
            for i in range(ms * PER_MS, (ms + 1) * PER_MS):
                y1, y2 = (1 - a1 - a2) * out[i] + a1 * y1 + a2 * y2, y1
                out[i] = y1
    return out


def _hiss(rng: Generator, hiss: Floats, start_ms: int, end_ms: int, level: float) -> None:
    part = hiss[max(start_ms, 0) * PER_MS : end_ms * PER_MS]
    if len(part) > PER_MS:
        low = log_uniform(rng, 700, 5000)
        band = butter(2, [low, min(low * rng.uniform(1.4, 4), 7800)], "band", fs=RATE)
        shape = np.sin(np.linspace(0, 1, len(part)) ** rng.uniform(0.2, 1.5) * np.pi)
        part += level * unit(lfilter(*band, rng.standard_normal(len(part)))) * shape


class _Gestures(NamedTuple):
    loudness: Floats
    voicing: Floats
    breath: Floats
    closed: Floats
    formants_hz: Floats
    hiss: Floats


def _articulate(rng: Generator, notes: list[Note]) -> _Gestures:
    """Put syllables on the notes. `voicing` is the share of its own loudness that a note has."""
    db, voicing, breath, closed = np.zeros((4, MS))
    formants, hiss = np.tile(_VOWELS_HZ[0], (MS, 1)).astype(float), np.zeros(LENGTH)
    wordy, spread_db = rng.choice([0.15, 0.6, 0.95], p=[0.2, 0.3, 0.5]), rng.uniform(1.5, 5)
    kinds = ["tied" if rng.random() > wordy else rng.choice(list("ssphmmb")) for _ in notes]
    gaps = [
        int(min(rng.uniform(25, 150), 0.6 * (note.end_ms - note.start_ms))) for note in notes
    ]  # each consonant takes its time from the note before it
    for n, (start, end, _) in enumerate(notes):
        after_rest = n == 0 or notes[n - 1].end_ms < start
        before_rest = n + 1 == len(notes) or notes[n + 1].start_ms > end
        before_stop = not before_rest and kinds[n + 1] in "sph"
        kind, lead = kinds[n], slice(max(start - gaps[n - 1], 0), start)
        end -= gaps[n] if before_stop else 0
        age = np.arange(end - start)
        db[start:] = rng.normal(0, spread_db)
        shape = np.ones(len(age))
        if after_rest or kind in "sph":
            shape *= np.minimum(age / log_uniform(rng, 6, 80), 1) ** rng.uniform(1, 2)
        if before_stop or (before_rest and end < MS):
            fall_ms = log_uniform(rng, 15, 90 if before_stop else 350)
            shape *= np.minimum(age[::-1] / min(fall_ms, len(age)), 1) ** rng.uniform(1, 2.2)
        voicing[start:end] = shape
        if kind != "tied":
            formants[lead.start :] = _VOWELS_HZ[rng.integers(10)] * rng.normal(1, 0.07, 3)
        if rng.random() < 0.45:
            coda, nasal = int(start + len(age) * rng.uniform(0.4, 0.85)), rng.random() < 0.5
            formants[coda:] = _NASAL_HZ if nasal else _VOWELS_HZ[rng.integers(10)]
            closed[coda:end] = nasal * rng.uniform(0.3, 1)
        if kind == "s":
            _hiss(rng, hiss, lead.start - 10, start + 10, gain(db[start] + rng.uniform(-28, -3)))
        elif kind == "p":
            _hiss(rng, hiss, start - rng.integers(8, 40), start, gain(rng.uniform(-25, -3)))
        elif kind == "h":
            breath[lead] = gain(rng.uniform(-26, -8))
        elif kind in "mb":
            voicing[lead] = 1 if kind == "m" else rng.uniform(0.15, 0.6)
            closed[lead], formants[lead] = rng.uniform(0.5, 1), _NASAL_HZ
        if before_rest and rng.random() < 0.6:
            rest = breath[end + 40 : notes[n + 1].start_ms - 40 if n + 1 < len(notes) else MS]
            rest[-rng.integers(150, 500) :] = gain(rng.uniform(-38, -14))
    closed = smooth(closed, 9)
    db = smooth(db, 25) + rng.uniform(1, 4) * wander(rng, 900) + wander(rng, 120) - 9 * closed
    formants = smooth(formants, rng.uniform(10, 30))
    return _Gestures(
        10 ** (db / 20), smooth(voicing, 3), smooth(breath, 12), closed, formants, hiss
    )


def _levelled(sound: Floats) -> Floats:
    power = smooth((sound * sound).reshape(MS, PER_MS).mean(axis=1), 14)
    return sound / to_audio((power / power.mean() + 1e-6) ** 0.4 * power.mean() ** 0.5)


def sing(rng: Generator, keys: Floats) -> Part:
    centre = rng.uniform(46, 70) if rng.random() < 0.88 else rng.uniform(70, 80)
    notes = compose(rng, keys, centre - 7, centre + 7, rests=True)
    f0_hz = key_hz(perform(rng, notes, freedom=rng.uniform(0.7, 1.1)))
    loudness, voicing, breath, closed, formants, hiss = _articulate(rng, notes)
    noise = rng.standard_normal(LENGTH)
    hoarse = np.maximum(wander(rng, 150) - rng.uniform(0.8, 3), 0)
    edge = 1 - voicing
    rough = log_uniform(rng, 0.001, 0.009) * (1 + 3 * edge) + 0.012 * hoarse
    split = np.minimum(hoarse * rng.uniform(0, 0.9) + (rng.random() < 0.08) * 0.2, 0.6)
    openness = np.clip(rng.uniform(0.35, 0.85) + 0.08 * wander(rng, 300) + 0.2 * edge, 0.25, 0.97)
    pulses = unit(_glottis(to_audio(f0_hz), openness, noise, rough, split))
    softness = np.clip(rng.uniform(0, 0.85) + 0.1 * wander(rng, 300), 0, 0.9)
    softness += (0.96 - softness) * np.maximum(closed, edge * rng.uniform(0.3, 1))
    formants = np.column_stack([formants, np.tile([3500, 4500, 5600], (MS, 1))])
    formants *= rng.uniform(0.9, 1.05) + max(centre - 52, 0) * 0.008
    formants[:, 0] = np.maximum(formants[:, 0], f0_hz * rng.uniform(0.7, 1.1))
    widths = np.array([80, 100, 150, 220, 300, 500]) * rng.lognormal(0.15, 0.3, 6)
    widths = widths * (1 + closed[:, None])
    voiced = _levelled(_tract(pulses, softness, formants, widths))
    air = unit(_tract(np.diff(noise, prepend=0), softness * 0 + 0.5, formants, 1.8 * widths))
    breath = breath + gain(rng.uniform(-42, -13)) * np.sqrt(voicing) * (1 - 0.8 * closed)
    sound = voiced * to_audio(voicing * loudness) + air * to_audio(breath * loudness) + hiss
    return Part(sound, f0_hz * (voicing > 0.1))
