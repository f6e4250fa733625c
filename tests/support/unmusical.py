"""Synthetic contours that are not melodies."""

import numpy as np

from seyir.dsp.frames import Frames

HOP_S = 0.005


def unmusical(duration_s=90.0, *, seed=0):
    """Contours by name, as a tracker would give them."""
    rng = np.random.default_rng(seed)
    time_s = np.arange(0, duration_s, HOP_S)

    def wander(step_s, depth):
        knots_s = np.arange(0, duration_s + step_s, step_s)
        return np.interp(time_s, knots_s, rng.normal(0, depth, len(knots_s)))

    def jumps(step_s, choices):
        return rng.choice(choices, int(duration_s / step_s) + 1)[(time_s / step_s).astype(int)]

    octaves = {
        "drone": wander(0.5, 0.002),
        "drone on its fifth and octave": jumps(0.9, [0, 0, 1, -1, np.log2(1.5)]),
        "wailing siren": 1.8 + 0.6 * np.sin(2 * np.pi * time_s / 5),
        "yelping siren": 1.5 + 0.8 * (time_s * 3 % 1),
        "two-tone siren": 1.0 + 0.41 * (time_s % 1.2 < 0.6),
        "noise": jumps(0.03, rng.uniform(-1, 3, 999)) + jumps(0.05, [0, np.nan]),
        "speech": wander(0.14, 0.17) - 0.1 * (time_s % 2.5) + jumps(0.2, [0, 0, np.nan]),
    }
    return {
        name: Frames(time_s, np.nan_to_num(rng.uniform(130, 200) * 2**line), np.ones(len(time_s)))
        for name, line in octaves.items()
    }
