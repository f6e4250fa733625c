"""The VMD solver, on the papers' synthetic examples."""

import numpy as np
import pytest

from seyir.dsp.pitch.lanes import LANES
from seyir.dsp.pitch.methods import create
from seyir.dsp.pitch.modes import IDLE, Penalty, decompose
from seyir.dsp.pitch.vmd import MODE_COUNT, MOST_SWEEPS, TOLERANCE_BINS, Vmd
from tests.support.tones import RATE, tone

TIME_S = (np.arange(1000) + 0.5) / 1000
BIN_HZ = 0.5
RIDGE, ELASTIC = Penalty(0.02, 0.0), Penalty(0.02, 1e-4)


def cosine(hz):
    return np.cos(2 * np.pi * hz * TIME_S)


# Each is the sum of its rows: Figure 3 of the Turkish paper, and Figure 1 of the English one.
HARMONICS = np.array([cosine(20), 0.5 * cosine(40)]), [20, 40]
CLOSE_OVER_TREND = np.array([6 * TIME_S, 5 * cosine(20), 10 * cosine(25)]), [0, 20, 25]


def solve(spectrum, count, penalty):
    """Start as the papers do, with every centre at zero."""
    scaled = np.pad(spectrum / spectrum.max(), (0, -len(spectrum) % LANES)).astype(np.float32)
    modes, centres = np.zeros((count, len(scaled)), np.float32), np.zeros(count)
    decompose(scaled, modes, centres, np.tile(scaled, (2, 1)), penalty, 1e-4, 2000)
    order = np.argsort(centres)
    return modes[order, : len(spectrum)] * spectrum.max(), centres[order] * BIN_HZ


def mirrored_spectrum(signal):
    return np.fft.rfft(np.concatenate((signal, signal[..., ::-1]), axis=-1))


@pytest.mark.parametrize(("parts", "hz"), [HARMONICS, CLOSE_OVER_TREND])
def test_ridge_vmd_recovers_the_parts_of_the_signal(parts, hz):
    spectrum = mirrored_spectrum(parts.sum(axis=0))
    modes, centres_hz = solve(np.abs(spectrum), len(parts), RIDGE)
    assert centres_hz == pytest.approx(hz, abs=0.1)
    waves = np.fft.irfft(modes * np.exp(1j * np.angle(spectrum)))[:, : len(TIME_S)]
    assert (np.std(waves - parts, axis=1) < 0.05 * np.std(parts, axis=1)).all()


@pytest.mark.parametrize(("parts", "hz"), [HARMONICS, CLOSE_OVER_TREND])
def test_elastic_vmd_recovers_the_parts_of_the_autocorrelation(parts, hz):
    modes, centres_hz = solve(np.abs(mirrored_spectrum(parts.sum(axis=0))) ** 2, len(hz), ELASTIC)
    assert centres_hz == pytest.approx(hz, abs=0.1)
    found, wanted = np.fft.irfft(modes), np.fft.irfft(np.abs(mirrored_spectrum(parts)) ** 2)
    assert (np.std(found - wanted, axis=1) < 0.05 * np.std(wanted, axis=1)).all()


def test_the_lasso_zeroes_the_noise_floor_that_ridge_only_shrinks():
    spectrum = np.full(200, 0.002)
    spectrum[40] = 1
    assert solve(spectrum, 1, Penalty(0.02, 0.0))[0].all()
    assert np.count_nonzero(solve(spectrum, 1, Penalty(0.02, 1e-3))[0]) <= 9


def test_the_warm_start_saves_sweeps():
    vmd = create("vmd", RATE)
    samples = tone(220 * 2 ** (np.sin(2 * np.pi * 5 * np.arange(RATE) / RATE) / 30))
    cold = 0
    for block in samples.reshape(-1, 225):
        before = vmd.sweeps
        vmd.push(block)
        if vmd.sweeps > before:
            start = np.zeros_like(vmd.modes), np.zeros(MODE_COUNT), np.tile(vmd.spectrum, (2, 1))
            cold += decompose(vmd.spectrum, *start, Vmd.PENALTY, TOLERANCE_BINS, MOST_SWEEPS)
    assert 0 < vmd.sweeps < cold / 4


def test_the_modes_are_reseeded_when_the_note_changes():
    vmd = create("vmd", RATE)
    for f0_hz, partials in ((220, (1, 0.5)), (587, (1, 0.5, 0.3)), (147, (1,))):
        vmd.push(tone(f0_hz, 0.07, partials=partials))
        centres_hz = np.sort(vmd.centres[vmd.centres != IDLE]) * vmd.bins_hz[1]
        assert centres_hz == pytest.approx(f0_hz * np.arange(1, len(partials) + 1), abs=0.5)
