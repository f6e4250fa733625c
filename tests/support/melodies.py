"""Synthetic contours whose every note is known, and their sound."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import soundfile

from seyir.dsp.frames import Frames
from seyir.streamer.files.tables import write_contour

KARAR_HZ = 220.0
HOP_S = 0.005
# Uşşak as masters play it, in commas from the karar.
USSAK = (0, 6.5, 13, 22, 31, 35, 44, 53)

Score = Sequence[tuple[float | None, float]]
"""Commas from the karar, or None for a rest, each with its seconds."""


def play(
    score: Score,
    *,
    karar_hz: float = KARAR_HZ,
    glide_s: float = 0.06,
    vibrato_hz: float = 5.5,
    vibrato_commas: float = 0.0,
    jitter_commas: float = 0.03,
    hop_s: float = HOP_S,
) -> Frames:
    """Glide from note to note, with one vibrato running through all of them."""
    ends_s = np.cumsum([seconds for _, seconds in score])
    time_s = np.arange(0, ends_s[-1], hop_s)
    levels = np.array([np.nan if commas is None else commas for commas, _ in score])
    steps = levels[np.searchsorted(ends_s, time_s, "right").clip(max=len(score) - 1)]
    voiced = ~np.isnan(steps)
    window = np.hanning(2 * round(glide_s / hop_s / 2) + 3)
    weight = np.convolve(voiced, window, "same")
    commas = np.convolve(np.nan_to_num(steps), window, "same") / np.maximum(weight, 1e-9)
    commas += vibrato_commas * np.sin(2 * np.pi * vibrato_hz * time_s)
    commas += np.random.default_rng(0).normal(0, jitter_commas, len(time_s))
    return Frames(time_s, np.where(voiced, karar_hz * 2 ** (commas / 53), 0.0), voiced * 1.0)


def scale(offsets: Mapping[float, float] | None = None, *, note_s: float = 1.0) -> Score:
    """Uşşak up and down, with some degrees moved."""
    degrees = [degree + (offsets or {}).get(degree, 0.0) for degree in USSAK]
    return [(commas, note_s) for commas in (*degrees, *degrees[-2::-1])]


def tune(count: int, *, seed: int = 0, degrees: Sequence[float] = USSAK) -> list:
    """A melody that moves by steps and thirds, and never repeats a note at once."""
    rng = np.random.default_rng(seed)
    score, at = [], 0
    for _ in range(count):
        score.append((degrees[at], float(rng.choice([0.25, 0.4, 0.6, 1.0]))))
        at = rng.choice([to for to in range(at - 2, at + 3) if to != at and 0 <= to < len(degrees)])
    return score


def save_table(path: Path, frames: Frames) -> Path:
    with path.open("w", encoding="utf-8", newline="") as file:
        write_contour(file, [frames])
    return path


def sound(frames: Frames, sample_rate: int = 16_000) -> np.ndarray:
    """Four harmonics along the contour."""
    time_s = np.arange(0, frames.time_s[-1], 1 / sample_rate)
    voiced = frames.f0_hz > 0
    hz = np.interp(time_s, frames.time_s[voiced], frames.f0_hz[voiced])
    phase = 2 * np.pi * np.cumsum(hz) / sample_rate
    wave = sum(np.sin(k * phase) / k for k in range(1, 5))
    return (0.25 * wave * np.interp(time_s, frames.time_s, voiced)).astype(np.float32)


def save_audio(path: Path, frames: Frames, sample_rate: int = 16_000) -> Path:
    soundfile.write(path, sound(frames, sample_rate), sample_rate)
    return path
