"""Whether what was heard is a melody at all, and not noise, speech, a drone or a siren."""

import numpy as np

from dsp.recognition.circle import blur, fold
from dsp.recognition.memory import Memory


def melodic(memory: Memory) -> float:
    """From 0 to 1: a melody rests on several distinct pitches, and comes back to them."""
    held = fold(memory["held"])
    if not held.any():
        return 0.0
    fine, coarse = held @ blur(0.8), held @ blur(3.0)
    crests = (fine > np.roll(fine, 1)) & (fine >= np.roll(fine, -1)) & (fine > 0.05 * fine.max())
    contrast = np.abs(fine - coarse).sum() / held.sum()
    return float(
        np.interp(crests.sum(), (2, 4), (0, 1))
        * np.interp(contrast, (0.15, 0.3), (0, 1))
        * np.interp(memory.heard_s, (1, 6), (0, 1))
    )
