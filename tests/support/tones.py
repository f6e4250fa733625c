"""Synthetic signals with known pitch, and the means to track them."""

import numpy as np

from seyir.dsp.frames import between, join
from seyir.dsp.pitch.methods import create

RATE = 44100
VOICE = (1.0, 0.7, 0.5, 0.35, 0.25, 0.15)


def tone(f0_hz, duration_s=0.5, *, rate=RATE, partials=VOICE, level=0.2):
    """A harmonic tone. `f0_hz` is a number, or an array with a value for each sample."""
    hz = np.full(round(duration_s * rate), float(f0_hz)) if np.ndim(f0_hz) == 0 else f0_hz
    phase = 2 * np.pi * (np.cumsum(hz) - hz / 2) / rate
    waves = (
        amplitude * np.sin(number * phase + number**2) * (number * hz < 0.48 * rate)
        for number, amplitude in enumerate(partials, 1)
    )
    return (level * sum(waves)).astype(np.float32)


def noise(duration_s=0.5, *, rate=RATE, level=0.1, pink=False, seed=0):
    """Gaussian noise whose RMS is `level`."""
    samples = np.random.default_rng(seed).standard_normal(round(duration_s * rate))
    if pink:
        spectrum = np.fft.rfft(samples)
        samples = np.fft.irfft(spectrum / np.sqrt(np.arange(1, len(spectrum) + 1)), len(samples))
    return (level * samples / samples.std()).astype(np.float32)


def track(samples, method, *, rate=RATE, block=None, **options):
    """All the frames that `method` finds, fed `block` samples at a time."""
    estimator = create(method, rate, **options)
    samples = np.ascontiguousarray(samples, np.float32)
    block = block or max(len(samples), 1)
    parts = [estimator.push(samples[i : i + block]) for i in range(0, len(samples), block)]
    return join([*parts, estimator.flush()])


def cents_off(frames, f0_hz, start_s=0.1, end_s=0.4):
    """Each frame's distance from `f0_hz` in that span; an unvoiced frame is very far."""
    found_hz = between(frames, start_s, end_s).f0_hz
    return np.abs(1200 * np.log2(np.maximum(found_hz, 1e-9) / f0_hz))
