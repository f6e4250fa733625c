"""Synthetic performances of scores, and variations of real ones, as pitch at each tick."""

import numpy as np

from seyir.dsp.frames import Floats
from seyir.dsp.recognition.ticks import TICK_S
from seyir.dsp.tuning.commas import OCTAVE_COMMAS
from training.makam.corpus import Score

_DUGAH, _SEGAH = 9, 17
# How far players take a perde from where it is written, on average, by its commas above rast.
_LEANINGS_COMMAS = {4: 0.3, 5: 0.3, 13: 0.4, 26: 0.3, 27: 0.9, 35: 0.4, 36: 1.2, 39: -1.0}
_SEGAH_OVER_DUGAH_COMMAS = -1.1


def perform(
    score: Score, karar: int, rng: np.random.Generator, *, first: int = 0, most_s: float = 600
) -> Floats:
    """From the note `first`, in commas above the karar: its own tempo, tuning and ornaments."""
    written, durations_s = score.commas[first:], score.durations_s[first:]
    durations_s = durations_s * np.exp(rng.normal(0.05, 0.25))
    count = int(np.searchsorted(np.cumsum(durations_s), most_s)) + 1
    written, durations_s = written[:count], durations_s[:count]
    count = len(written)
    durations_s = durations_s * np.exp(rng.normal(0, rng.choice((0.08, 0.15, 0.5)), count))
    tuning = rng.normal(0, 0.35, OCTAVE_COMMAS)
    for perde, commas in _LEANINGS_COMMAS.items():
        tuning[perde] += commas * rng.uniform(0, 2)
    if karar % OCTAVE_COMMAS == _DUGAH:
        tuning[_SEGAH] += _SEGAH_OVER_DUGAH_COMMAS * rng.uniform(0.2, 1.8)
    tuning[karar % OCTAVE_COMMAS] = 0
    scale = np.unique(np.nan_to_num(written, nan=karar))
    place = np.searchsorted(scale, np.nan_to_num(written, nan=karar))
    # Each note is played in three parts: a grace note, its body, and a turn or a breath.
    parts = place[:, None] + rng.choice((1, 1, -1), (count, 3)) * (
        rng.random((count, 3)) < rng.uniform(0, 0.5) * np.array((1, 0, 1))
    )
    pitch = scale[np.clip(parts, 0, len(scale) - 1)]
    pitch = pitch + tuning[pitch.astype(np.intp) % OCTAVE_COMMAS] - karar
    pitch += rng.normal(0, rng.uniform(0.15, 0.6), (count, 1))
    pitch[np.isnan(written)] = np.nan
    edges_s = np.minimum(rng.uniform(0.04, 0.14, (count, 2)), 0.3 * durations_s[:, None])
    parts_s = np.column_stack((edges_s[:, 0], durations_s - edges_s.sum(axis=1), edges_s[:, 1]))
    breath = rng.random(count) < rng.uniform(0, 0.8) * np.clip(durations_s - 0.35, 0.03, 1)
    pitch[breath, 2] = np.nan
    parts_s[breath, 2] += rng.exponential(rng.uniform(0.1, 0.6), breath.sum())
    ticks = np.diff(np.rint(np.cumsum(parts_s) / TICK_S).astype(np.intp), prepend=0)
    line = _glide(np.repeat(pitch.ravel(), ticks), int(rng.integers(2, 8)))
    line += _wander(len(line), 0.12, rng) * rng.uniform(0.1, 0.7)
    line = _vibrato(line, rng.uniform(0, 1.3) ** 2, rng)
    return _mistrack(line, rng)


def vary(commas: Floats, rng: np.random.Generator) -> Floats:
    """As another might sing it: at another tempo, drifting, and perhaps with a wide vibrato."""
    line = commas[np.arange(0, len(commas) - 1, np.exp(rng.normal(0, 0.2))).astype(np.intp)]
    if rng.random() < 0.25:
        line = _vibrato(_glide(line, int(rng.integers(2, 12))), rng.uniform(0.5, 3), rng)
        line += _wander(len(line), 0.7, rng) * rng.uniform(0.1, 0.9)
    return line + _wander(len(line), 25, rng) * rng.uniform(0, 0.7) ** 2


def _wander(count: int, span_s: float, rng: np.random.Generator) -> Floats:
    """A line through standard normal values that lie `span_s` apart."""
    place = np.arange(count) * (TICK_S / span_s)
    knots = int(count * TICK_S / span_s) + 2
    return np.interp(place, np.arange(knots), rng.standard_normal(knots))


def _glide(commas: Floats, ticks: int) -> Floats:
    voiced = ~np.isnan(commas)
    if voiced.sum() <= ticks:
        return commas
    line = commas.copy()
    padded = np.pad(commas[voiced], (ticks - 1, 0), mode="edge")
    line[voiced] = np.convolve(padded, np.ones(ticks) / ticks, "valid")
    return line


def _vibrato(commas: Floats, depth_commas: float, rng: np.random.Generator) -> Floats:
    phase = 2 * np.pi * rng.uniform(3.3, 6.8) * TICK_S * np.arange(len(commas), dtype=np.float32)
    depth = depth_commas * np.maximum(1 + 0.7 * _wander(len(commas), 0.6, rng), 0)
    return np.asarray(commas + depth * np.sin(phase), np.float64)


def _mistrack(commas: Floats, rng: np.random.Generator) -> Floats:
    """With a melody tracker's faults: stretches lost, or heard an octave or a fifth away."""
    lengths = rng.geometric(0.05, len(commas) // 10 + 20)
    faults = np.array((0, np.nan, OCTAVE_COMMAS, -OCTAVE_COMMAS, 31, -22))
    odds = rng.random(5) ** 2 * (0.25, 0.1, 0.15, 0.015, 0.02)
    chosen = rng.choice(faults, len(lengths), p=(1 - odds.sum(), *odds))
    return np.asarray(commas + np.resize(np.repeat(chosen, lengths), len(commas)), np.float64)
