"""Whether what was heard is a melody at all, and not noise, speech, a drone or a siren."""

import numpy as np

from seyir.dsp.frames import Floats
from seyir.dsp.recognition.circle import blur, crests, sum_octaves
from seyir.dsp.recognition.memory import PitchStatistics


def melodic(memory: PitchStatistics) -> float:
    """From 0 to 1: a melody rests on several distinct pitches, and comes back to them.

    A drone or a siren has too few such pitches. Speech and noise favour none, and hold none.
    """
    held = sum_octaves(memory["held"])
    if not held.any():
        return 0.0
    fine, coarse = _fine_and_coarse(held)
    clarity = np.abs(fine - coarse).sum() + 0.3 * min(memory["long"].sum() / held.sum(), 0.3)
    by_chance = 0.33 + 0.35 / np.sqrt(memory.heard_s)
    # A sweep is cut into evenly spaced notes, so pitches are counted in the uncut contour.
    fine, coarse = _fine_and_coarse(sum_octaves(memory["sounding"]))
    prominent = fine > np.maximum(1.08 * coarse, 0.04 * fine.max())
    pitches = np.count_nonzero(prominent[crests(fine)])
    return float(
        np.interp(pitches, (2, 3, 4), (0, 0.6, 1))
        * np.interp(clarity - by_chance, (0, 0.13), (0, 1))
        * np.interp(memory.heard_s, (1, 6), (0, 1))
    )


def _fine_and_coarse(profile: Floats) -> tuple[Floats, Floats]:
    shares = profile / max(float(profile.sum()), 1e-12)
    return shares @ blur(0.8), shares @ blur(3.0)
