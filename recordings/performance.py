"""A score as a player would shape it: timing, glides, ornaments, vibrato and breath."""

import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter1d

from seyir.recordings.scores import DemoScore

Curve = NDArray[np.float64]

CONTROL_RATE_HZ = 1000

_LEAD_IN_S = 0.12
_PASSING_S = 0.27
_GRACE_S = 0.075
_SLIDE_S = 0.24
_SINK_COMMAS = 1.3
_NOTE = re.compile(r"([/']?)([a-z]+)(?::([\d.]+))?([~>*]?)(?:=(\S+))?")


class Manner(NamedTuple):
    """The way an instrument moves: the time of a plain change of note, its vibrato, its drift."""

    change_s: float
    vibrato_hz: float
    vibrato_commas: float
    drift_commas: float


class TimedNote(NamedTuple):
    """A note from `start` to `end` in control samples. `entry` and `hold` are the score's marks."""

    start: int
    end: int
    commas: float
    entry: str
    hold: str
    syllable: str


@dataclass(frozen=True)
class ControlCurves:
    """A performance at the control rate. The pitch runs on through rests, where the level is 0."""

    f0_hz: Curve
    level: Curve
    phrases: list[list[TimedNote]]


def wander(rng: np.random.Generator, count: int, smoothness: float) -> Curve:
    """Noise of unit spread that changes over about `smoothness` samples."""
    curve: Curve = gaussian_filter1d(rng.standard_normal(count), smoothness, mode="wrap")
    return curve / float(curve.std())


def ease(fraction: Curve) -> Curve:
    """From 0 to 1 with no corner, as `fraction` goes from 0 to 1."""
    cosine: Curve = np.cos(np.pi * fraction.clip(0, 1))
    return 0.5 - 0.5 * cosine


def perform(
    score: DemoScore, manner: Manner, tonic_hz: float, rng: np.random.Generator
) -> ControlCurves:
    """Play `score` on the karar `tonic_hz`."""
    phrases, count = _timed(score, rng)
    time_s = np.arange(count) / CONTROL_RATE_HZ
    commas = np.zeros(count)
    level = np.zeros(count)
    depth = np.zeros(count)
    for phrase in phrases:
        commas[max(phrase[0].start - 100, 0) :] = phrase[0].commas
        for before, note in zip([phrase[0], *phrase], phrase, strict=False):
            since_s = time_s - time_s[note.start]
            length_s = (note.end - note.start) / CONTROL_RATE_HZ
            change_s = _SLIDE_S if note.entry == "/" else manner.change_s
            commas += (note.commas - before.commas) * ease(since_s / change_s + 0.5)
            if note.entry == "'":
                above = _above(max(note.commas, before.commas), score)
                commas += (above - commas) * _flick(since_s, manner)
            if note.hold == ">":
                leaving = ease((length_s - since_s) / manner.change_s + 0.5)
                commas -= _SINK_COMMAS * ease(2.5 * since_s / length_s - 1.5) * leaving
            if note.hold == "~":
                depth += ease((since_s - 0.25) / 0.6) * ease((length_s - since_s) / 0.12)
        level += _breath(phrase, time_s)
    rate_hz = manner.vibrato_hz * (1 + 0.05 * wander(rng, count, 300))
    vibrato = depth * np.sin(2 * np.pi * np.cumsum(rate_hz) / CONTROL_RATE_HZ)
    commas += manner.vibrato_commas * vibrato * (1 + 0.15 * wander(rng, count, 250))
    commas += manner.drift_commas * (wander(rng, count, 120) + 0.4 * wander(rng, count, 18))
    level *= (1 + 0.09 * vibrato) * (1 + commas / 220)  # the meyan is the loudest
    return ControlCurves(tonic_hz * 2 ** (commas / 53), level, phrases)


def _timed(score: DemoScore, rng: np.random.Generator) -> tuple[list[list[TimedNote]], int]:
    """The phrases, in their usul or else in free rhythm, and the length of the piece."""
    unit_s = score.usul.eighth_s if score.usul else 1.0
    now = round(_LEAD_IN_S * CONTROL_RATE_HZ)
    phrases = []
    for line in score.phrases.strip().splitlines():
        *words, rest = line.split()
        phrase = []
        for word in words:
            parsed = _NOTE.fullmatch(word)
            if parsed is None:
                raise ValueError(f"{word!r} is not a note")
            entry, perde, length, hold, syllable = parsed.groups("")
            pace = unit_s if score.usul else rng.normal(1.04, 0.06)
            end = now + round(float(length or _PASSING_S) * pace * CONTROL_RATE_HZ)
            commas = score.perdes[perde] + rng.normal(0, 0.08)
            phrase.append(TimedNote(now, end, commas, entry, hold, syllable))
            now = end
        phrases.append(phrase)
        now += round(float(rest) * unit_s * CONTROL_RATE_HZ)
    return phrases, now


def _above(commas: float, score: DemoScore) -> float:
    """The next perde up, or the highest."""
    perdes = sorted(score.perdes.values())
    return next((perde for perde in perdes if perde > commas + 1), perdes[-1])


def _flick(since_s: Curve, manner: Manner) -> Curve:
    """1 during a çarpma, and 0 around it."""
    edge_s = manner.change_s / 2
    return ease(since_s / edge_s + 0.5) * ease((_GRACE_S - since_s) / edge_s + 0.5)


def _breath(phrase: list[TimedNote], time_s: Curve) -> Curve:
    """One phrase's level: an arch, a swell on each long note, and a dip between notes."""
    start_s, end_s = time_s[phrase[0].start], time_s[phrase[-1].end]
    level = ease((time_s - start_s) / 0.11) * ease((end_s - time_s) / 0.3)
    level *= 0.72 + 0.28 * np.sin(np.pi * ((time_s - start_s) / (end_s - start_s)).clip(0, 1))
    for note in phrase:
        length = note.end - note.start
        level[note.start : note.end] *= 1 + min(length / 6000, 0.25) * np.hanning(length)
        if note.entry != "/":
            level *= 1 - 0.25 * np.exp(-(((time_s - time_s[note.start]) / 0.03) ** 2))
    return level
