"""Invented pieces in Uşşak: their scores, and synthetic contours that play them."""

import numpy as np

from seyir.dsp.frames import between
from seyir.dsp.scores.symbtr import parse_symbtr
from tests.support.melodies import tune

DEGREES = (0, 8, 13, 22, 31, 35, 44, 53)
SECTION_NOTES = 30
_DUGAH = 305


def piece(seed, count=4 * SECTION_NOTES):
    """Notes and their seconds, ending on the karar. A section lasts about 17 s."""
    return [*tune(count, seed=seed, degrees=DEGREES)[::-1]]


def name_of(seed):
    return f"ussak--pesrev--sofyan--piece_{seed}--"


def symbtr_text(notes, words=None):
    """The note at index i is in row i + 1. Without `words`, the sections are named."""
    if words is None:
        words = {at: f"{1 + at // SECTION_NOTES}. HANE" for at in range(0, 120, SECTION_NOTES)}
    lines = ["Sira\tKod\tNotaAE\tKomaAE\tPay\tPayda\tMs\tSoz1"]
    for at, (commas, seconds) in enumerate(notes):
        pitch = "Es\t-1" if commas is None else f"\t{_DUGAH + commas}"
        length = f"{round(20 * seconds)}\t40\t{round(1000 * seconds)}"
        lines.append(f"{at + 1}\t9\t{pitch}\t{length}\t{words.get(at, '')}")
    return "\n".join(lines) + "\n"


def score_of(notes, words=None):
    return parse_symbtr(symbtr_text(notes, words), name_of(0), None)


def save_library(folder, seeds):
    for seed in seeds:
        (folder / f"{name_of(seed)}.txt").write_text(symbtr_text(piece(seed)), "utf-8")
    return folder


def at_tempo(notes, tempo, rubato=0.15):
    sways = np.random.default_rng(1).uniform(1 - rubato, 1 + rubato, len(notes))
    return [(c, s * sway / tempo) for (c, s), sway in zip(notes, sways, strict=True)]


def seconds_of(notes):
    return sum(seconds for _, seconds in notes)


def note_by_note(frames, notes):
    """The frames up to two thirds through each note, from where the last ones ended."""
    lengths_s = np.array([seconds for _, seconds in notes])
    ends_s = np.cumsum(lengths_s) - lengths_s / 3
    return [between(frames, *span) for span in zip([0, *ends_s[:-1]], ends_s, strict=True)]


def sagging(frames, commas):
    """The pitch falls steadily by so much from first to last."""
    return frames._replace(
        f0_hz=frames.f0_hz * 2 ** (-commas * frames.time_s / frames.time_s[-1] / 53)
    )
