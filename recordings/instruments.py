"""Additive models of a ney, a voice, an ud and a tanbur.

Every partial is an exact multiple of the performance's pitch, so the true contour is known.
"""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import cycle
from typing import NamedTuple

import numpy as np
from scipy import signal
from scipy.ndimage import gaussian_filter1d

from seyir.recordings.performance import CONTROL_RATE_HZ, ControlCurves, Curve, Manner, ease, wander

SAMPLE_RATE_HZ = 32000

_NEY_PARTIALS = (1.0, 0.36, 0.42, 0.13, 0.11, 0.04, 0.03, 0.012, 0.008)
_FORMANTS_HZ = {
    "a": (730, 1180, 2750, 3600),
    "e": (520, 1780, 2600, 3600),
    "o": (500, 880, 2700, 3500),
    "i": (320, 2150, 2900, 3600),
    "ı": (400, 1450, 2650, 3550),
    "u": (350, 850, 2600, 3450),
    "ü": (330, 1700, 2450, 3450),
    "m": (280, 1100, 2500, 3400),
}
_FORMANT_WIDTHS_HZ = (150, 170, 230, 300)
_VOWELS = set(_FORMANTS_HZ) - {"m"}
_SYLLABLES = ("a", "ma", "me", "a", "mo", "ma", "e")
_TREMOLO_S = 0.115


class Instrument(NamedTuple):
    """A synthetic instrument, whose `play` gives the dry sound at `SAMPLE_RATE_HZ`."""

    manner: Manner
    play: Callable[[ControlCurves, np.random.Generator], Curve]


def in_room(dry: Curve, rng: np.random.Generator) -> Curve:
    """Add the faint reverberation of a small room, and set the peak to -3 dB."""
    time_s = np.arange(SAMPLE_RATE_HZ) / SAMPLE_RATE_HZ
    tail = _noise(rng, len(time_s), 150, 4500) * 10 ** (-3 * time_s / 0.9) * ease(time_s / 0.03)
    wet: Curve = dry + 0.13 * signal.fftconvolve(dry, tail / np.linalg.norm(tail))[: len(dry)]
    return wet * float(0.7 / np.abs(wet).max())


def _audio_rate(curve: Curve) -> Curve:
    factor = SAMPLE_RATE_HZ // CONTROL_RATE_HZ
    return np.interp(np.arange(len(curve) * factor) / factor, np.arange(len(curve)), curve)


def _noise(rng: np.random.Generator, count: int, low_hz: float, high_hz: float) -> Curve:
    band = signal.butter(2, (low_hz, high_hz), "bandpass", fs=SAMPLE_RATE_HZ, output="sos")
    noise: Curve = signal.sosfilt(band, rng.standard_normal(count))
    return noise / float(noise.std())


def _partials(f0_hz: Curve, amplitudes: Iterable[Curve], rng: np.random.Generator) -> Curve:
    """The sum of harmonics 1, 2, 3 and on, each faded out before it would alias."""
    turn = np.exp(2j * np.pi * np.cumsum(_audio_rate(f0_hz)) / SAMPLE_RATE_HZ)
    wave = np.ones_like(turn)
    sound = np.zeros(len(turn))
    for harmonic, amplitude in enumerate(amplitudes, 1):
        wave *= turn * np.exp(2j * np.pi * rng.random())
        sound += _audio_rate(amplitude * ease((12000 - harmonic * f0_hz) / 3000)) * wave.real
    return sound


def _air(
    played: ControlCurves, rng: np.random.Generator, amount: float, band_hz: tuple[float, float]
) -> Curve:
    """The hiss in the tone, stronger as a phrase speaks, and the breath drawn before each."""
    hiss = amount * np.sqrt(played.level)
    for phrase in played.phrases:
        start = phrase[0].start
        hiss[start : start + 200] += 0.8 * amount * np.hanning(200)
        if phrase is not played.phrases[0]:
            hiss[start - 360 : start - 40] += 0.012 * np.hanning(320)
    envelope = _audio_rate(hiss)
    return envelope * _noise(rng, len(envelope), *band_hz)


def _ney(played: ControlCurves, rng: np.random.Generator) -> Curve:
    """A few partials that brighten with the breath, each roughened by the turbulence of the jet."""
    count = len(played.level)
    amplitudes = [
        strength
        * played.level ** (1 + 0.2 * index)
        * (1 + 0.1 * wander(rng, count, 150) + (0.035 + 0.03 * index) * wander(rng, count, 2.5))
        for index, strength in enumerate(_NEY_PARTIALS)
    ]
    return _partials(played.f0_hz, amplitudes, rng) + _air(played, rng, 0.04, (700, 3600))


def _voice(played: ControlCurves, rng: np.random.Generator) -> Curve:
    """A soft glottal source through four formants.

    It sings the vowels of the words, or without words a new syllable after each long note.
    """
    count = len(played.level)
    formants_hz = np.tile(np.array(_FORMANTS_HZ["a"], dtype=np.float64), (count, 1))
    syllables = cycle(_SYLLABLES)
    for phrase in played.phrases:
        for before, note in zip([None, *phrase], phrase, strict=False):
            syllable = ""
            if phrase[0].syllable:
                syllable = "".join(f"m{v}" for v in note.syllable if v in _VOWELS)
            elif before is None or (before.end - before.start > 700 and note.entry != "/"):
                syllable = next(syllables)
            if syllable:
                formants_hz[note.start - 60 :] = _FORMANTS_HZ[syllable[0]]
                formants_hz[note.start + 50 :] = _FORMANTS_HZ[syllable[-1]]
    formants_hz = gaussian_filter1d(formants_hz, 28, axis=0)
    level = played.level * (1 + 0.025 * wander(rng, count, 5))

    def amplitude(harmonic: int) -> Curve:
        hz = harmonic * played.f0_hz[:, None]
        poles = formants_hz**2 / np.hypot(formants_hz**2 - hz**2, hz * _FORMANT_WIDTHS_HZ)
        gain: Curve = poles.prod(axis=1)
        return gain * level ** (1 + 0.04 * harmonic) * float(harmonic**-1.5)

    tone = _partials(played.f0_hz, map(amplitude, range(1, 25)), rng)
    return 0.6 * tone / float(tone.std()) + _air(played, rng, 0.012, (1000, 4200))


def _plucked(
    played: ControlCurves,
    rng: np.random.Generator,
    *,
    ring_s: float,
    damping: float,
    tilt: float,
    body_hz: tuple[float, ...],
) -> Curve:
    """A course of two strings, whose partials beat slowly and die the sooner the higher they are.

    `ring_s` is the time constant of the decay, and `tilt` the exponent of the spectrum's slope.
    """
    count = len(played.level)
    age_s, force, click = np.zeros((3, count))
    for start, strength in _strokes(played, rng):
        age_s[start:] = np.arange(count - start) / CONTROL_RATE_HZ
        force[start:] = strength
        click[start : start + 25] = strength * np.exp(-np.arange(25) / 5)
    force *= gaussian_filter1d((played.level > 0).astype(np.float64), 25) ** 2 * (played.level > 0)

    def amplitude(harmonic: int) -> Curve:
        hz = harmonic * played.f0_hz
        body = 0.5 + sum(1 / (1 + (5 * np.log(hz / centre)) ** 2) for centre in body_hz)
        plectrum = 0.15 + abs(np.sin(np.pi * harmonic / 7.3))
        decay = np.exp(-age_s * (1 / ring_s + damping * hz / 1000))
        beat = 0.8 + 0.2 * np.cos(2 * np.pi * 0.45 * harmonic * age_s)
        curve: Curve = gaussian_filter1d(force * decay * beat, 1.2)
        return curve * body * float(plectrum * harmonic**-tilt)

    tone = _partials(played.f0_hz, map(amplitude, range(1, 29)), rng)
    return tone + 0.1 * _audio_rate(click) * _noise(rng, len(tone), 300, 3500)


def _strokes(played: ControlCurves, rng: np.random.Generator) -> Iterable[tuple[int, float]]:
    """When the plectrum strikes, and how hard. A slide is struck as it sets out."""
    for phrase in played.phrases:
        for note in phrase:
            length = note.end - note.start
            start = note.start - 120 if note.entry == "/" else note.start
            yield start, min(0.55 + length / 2000, 1) * rng.normal(1, 0.07)
            if note.hold == "*":
                step = round(_TREMOLO_S * CONTROL_RATE_HZ)
                for index, at in enumerate(range(start + 2 * step, note.end - step, step)):
                    yield (
                        at + int(rng.integers(-6, 7)),
                        rng.normal(0.5 if index % 2 else 0.62, 0.04),
                    )


INSTRUMENTS = {
    "ney": Instrument(Manner(0.06, 5.0, 0.8, 0.09), _ney),
    "voice": Instrument(Manner(0.11, 5.6, 1.3, 0.14), _voice),
    "ud": Instrument(
        Manner(0.012, 6.0, 0.55, 0.03),
        partial(_plucked, ring_s=1.1, damping=2.6, tilt=1.25, body_hz=(115, 230, 420)),
    ),
    "tanbur": Instrument(
        Manner(0.014, 5.2, 0.6, 0.03),
        partial(_plucked, ring_s=1.7, damping=0.9, tilt=0.95, body_hz=(210, 520, 1400)),
    ),
}
