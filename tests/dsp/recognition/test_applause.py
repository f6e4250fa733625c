"""Applause ends a piece. The claps are synthetic."""

import numpy as np
import pytest

from seyir.dsp.frames import between
from seyir.dsp.recognition.systems import create
from tests.support.melodies import play, sound, tune

RATE = 16_000
NOTES = [(commas, 0.5) for commas, _ in tune(40)]


def claps(seconds, rng):
    onsets = (rng.random(seconds * RATE) < 60 / RATE) * rng.uniform(0.2, 1, seconds * RATE)
    envelope = np.convolve(onsets, np.exp(-np.arange(400) / 100), "same")
    return 0.3 * envelope * rng.standard_normal(len(envelope))


@pytest.mark.parametrize(
    ("between_pieces", "ends"),
    [
        (lambda rng: claps(8, rng), True),
        (lambda rng: 0.02 * claps(8, rng), False),
        (lambda rng: 0.1 * rng.standard_normal(8 * RATE), False),
        (lambda rng: np.zeros(8 * RATE), False),
    ],
    ids=["applause", "a rustle", "hiss", "silence"],
)
def test_only_applause_parts_two_pieces_in_one_makam(between_pieces, ends):
    frames = play([*NOTES, (None, 8), *NOTES])
    samples = sound(frames, RATE)
    samples[20 * RATE : 28 * RATE] = between_pieces(np.random.default_rng(0))
    recognizer = create("theory")
    for second in range(48):
        recognizer.push_audio(samples[second * RATE :][:RATE], RATE)
        recognizer.push(between(frames, second, second + 1))
    assert recognizer.piece_start_s == pytest.approx(28 if ends else 0, abs=2)
