"""Ten seconds of a synthetic melody in a synthetic place, and the examples made from it."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from numpy.random import Generator

from seyir.dsp.pitch.auto.features import HOP, WINDOW, FeatureExtractor
from training.pitch import backgrounds
from training.pitch.bank import Bank
from training.pitch.halls import in_hall
from training.pitch.instruments import play_partials, play_recorded, play_tones
from training.pitch.lines import scale
from training.pitch.shapes import LENGTH, MS, PER_MS, colour, gain, log_uniform, room
from training.pitch.studies import study
from training.pitch.traps import trap
from training.pitch.voices import Part, sing

FRAMES = LENGTH // HOP
SETTINGS = {
    "solo": {
        "quiet": 0.38,
        "noise": 0.28,
        "drone": 0.17,
        "band": 0.04,
        "tones": 0.1,
        "nothing": 0.03,
    },
    "masked": {"noise": 0.58, "drone": 0.42},
    "ensemble": {
        "quiet": 0.06,
        "noise": 0.05,
        "drone": 0.02,
        "band": 0.8,
        "tones": 0.05,
        "nothing": 0.02,
    },
}


def _lead(rng: Generator, keys: np.ndarray, bank: Bank, setting: str) -> Part:
    singer = 0.42 if setting == "quiet" else 0.66
    kind = rng.random()
    if setting == "tones":
        sound, f0_hz = play_tones(rng)
    elif kind < singer:
        sound, f0_hz = sing(rng, keys)
    elif kind < singer + (1 - singer) * (0.8 if setting == "band" else 0.6):
        sound, f0_hz = play_recorded(rng, keys, bank)
    else:
        sound, f0_hz = play_partials(rng, keys)
    place, hall = rng.random(), None
    if place < 0.35:
        hall = room(rng, rng.uniform(0.15, 0.6), rng.uniform(4, 25))
    elif place < (0.75 if setting == "band" else 0.47):
        hall = room(rng, rng.uniform(0.7, 3), rng.uniform(-1, 16))
    if setting != "tones" and rng.random() < 0.85:
        low_hz = log_uniform(rng, 30, 550) if kind < singer else log_uniform(rng, 15, 250)
        sound = colour(rng, sound, tilt_db=rng.normal(0, 1.5), low_hz=low_hz, room=hall)
    return Part(sound / (sound[np.repeat(f0_hz > 0, PER_MS)].std() + 1e-9), f0_hz)


def scene(rng: Generator, bank: Bank, settings: dict[str, float]) -> Part:
    keys, setting = scale(rng), rng.choice(list(settings), p=list(settings.values()))
    sound, f0_hz = _lead(rng, keys, bank, setting)
    if setting == "nothing":
        white = rng.standard_normal(LENGTH)
        sound, f0_hz = backgrounds.noise(rng, bank) if rng.random() < 0.8 else white, np.zeros(MS)
    elif setting == "noise":
        sound += backgrounds.noise(rng, bank) * gain(-rng.triangular(-3, 5, 25))
    elif setting == "drone":
        sound += backgrounds.drone(rng, keys, f0_hz) * gain(-rng.triangular(3, 10, 25))
    elif setting == "band":
        band = backgrounds.accompaniment(rng, keys, bank, f0_hz)
        sound += band * gain(-rng.triangular(-5, 2, 14))
    elif (
        setting == "quiet" and rng.random() < 0.25
    ):  # the leak of a singer's headphones, or a room next door
        leak = backgrounds.accompaniment(rng, keys, bank, f0_hz)
        sound += leak * gain(-rng.uniform(25, 50))
    if rng.random() < (0.4 if setting == "tones" else 0.88):
        sound += backgrounds.steady(rng) * gain(-rng.uniform(22, 70))
    if rng.random() < 0.2:
        sound += backgrounds.hum(rng) * gain(-rng.triangular(2, 35, 55))
    if rng.random() < 0.2:
        low_hz = log_uniform(rng, 20, 300)
        sound = colour(rng, sound, low_hz=low_hz, high_hz=log_uniform(rng, 2200, 6000))
    if rng.random() < 0.06:
        sound = np.clip(sound, *np.array([-1, 1]) * sound.std() * log_uniform(rng, 0.2, 2))
    if rng.random() < 0.05:
        silent_ms = int(rng.uniform(50, 600))
        sound[: silent_ms * PER_MS], f0_hz[:silent_ms] = 0, 0
    level_db = rng.uniform(-40, -8) if rng.random() < 0.82 else rng.uniform(-85, -40)
    return Part(sound * gain(level_db) / (sound.std() + 1e-9), f0_hz)


KINDS: dict[str, Callable[[Generator, Bank], Part]] = {
    **{kind: partial(scene, settings=settings) for kind, settings in SETTINGS.items()},
    "studies": study,
    "halls": in_hall,
    "traps": trap,
}


def write_examples(path: Path, bank: Bank, kind: str, seed: int, count: int) -> None:
    """Store the features of `count` scenes with their true pitch, in octaves."""
    rows = []
    for n in range(count):
        rng = np.random.default_rng([seed, n])
        sound, f0_hz = KINDS[kind](rng, bank)
        sung = f0_hz[f0_hz > 0] if f0_hz.any() else np.array([220.0])
        # A melody that leaves the usual range is heard with that range half of the time.
        fmin_hz = 28 if rng.random() < (0.07 if sung.min() > 55 else 0.5) else 55
        fmax_hz = 5000 if rng.random() < (0.05 if sung.max() < 2200 else 0.4) else 2200
        offset = sound[0] * (abs(sound[0]) <= 1)  # as the tracker takes it off
        signal = np.pad(sound - offset, WINDOW // 2).astype(np.float32)
        extractor = FeatureExtractor(fmin_hz, fmax_hz, FRAMES)
        extractor.stage(signal, FRAMES)
        heard = extractor.features
        truth = np.log2(np.maximum(f0_hz[:: HOP // PER_MS], 1)).astype(np.float32)
        rows.append((*heard._replace(cues=heard.cues.astype(np.float16)), truth))
    columns = map(np.stack, zip(*rows, strict=True))
    unfinished = path.with_suffix(".part")
    with unfinished.open("wb") as file:
        np.savez(file, **dict(zip((*heard._fields, "truth"), columns, strict=True)))
    unfinished.rename(path)
