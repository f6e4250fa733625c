import numpy as np
import pytest

from seyir.dsp.practice.drift import NO_DRIFT, estimate_drift

TIME_S = np.arange(0, 90, 0.5)
RNG = np.random.default_rng(0)
DEGREES = RNG.choice([0, 6.5, 13, 22, 31, 35, 44, 53], len(TIME_S))
SUNG = DEGREES + RNG.normal(0, 0.5, len(TIME_S))


@pytest.mark.parametrize(
    "true",
    [-5 * TIME_S / 90, 3 * (TIME_S / 90) ** 2, -2 * np.sin(np.pi * TIME_S / 90), 0 * TIME_S],
    ids=["sag", "late rise", "dip", "none"],
)
def test_the_drift_is_followed(true):
    found = estimate_drift(TIME_S, 100 + SUNG + true, 0.5).at(TIME_S)
    assert np.std(found - true) < 0.25


def test_one_perde_that_moves_is_no_drift():
    modulating = SUNG + 4 * (DEGREES == 13) * (TIME_S > 45) - 2 * (DEGREES == 31) * (TIME_S > 60)
    assert np.ptp(estimate_drift(TIME_S, modulating, 0.5).commas) < 0.5


def test_frames_with_rests_give_what_their_notes_give():
    sagging = SUNG - TIME_S / 30
    frames = np.repeat(sagging, 50)
    frames[::7] = np.nan
    found = estimate_drift(np.arange(len(frames)) / 100, frames, 0.01).at(TIME_S)
    assert found == pytest.approx(estimate_drift(TIME_S, sagging, 0.5).at(TIME_S), abs=0.3)


def test_a_scale_sung_once_shows_no_drift():
    rising = np.array([0, 6.5, 13, 22, 31, 35, 44, 53])
    assert np.ptp(estimate_drift(2.0 * np.arange(8), rising, 2.0).commas) < 0.5


@pytest.mark.parametrize("commas", [SUNG[:0], SUNG[:10], np.full(100, np.nan)])
def test_too_little_sound_has_no_drift(commas):
    assert estimate_drift(TIME_S[: len(commas)], commas, 0.5) is NO_DRIFT
