"""Whether what was heard is a melody at all, and not noise, speech, a drone or a siren."""

import numpy as np

from seyir.dsp.frames import Floats
from seyir.dsp.recognition.circle import blur, crests, offsets, sum_octaves
from seyir.dsp.recognition.memory import COMMA_BINS, PitchStatistics

_APART_COMMAS = 3.0
_DEGREE_SHARE = 0.06  # of the highest peak
_MOST_DEGREES = 9
_BELL = np.exp(-0.5 * (np.arange(-12, 13) / COMMA_BINS) ** 2)


def melodic(memory: PitchStatistics) -> float:
    """From 0 to 1. An instrument shows a melody in one way, and a voice often only in the other."""
    if not memory["held"].any():
        return 0.0
    played = _played(memory)
    return played if played == 1 else max(played, _sung(memory))


def degrees_commas(memory: PitchStatistics) -> list[float]:
    """The pitches on which the melody dwells, from the lowest."""
    profile = np.convolve(memory.sustained + 0.25 * memory["held"], _BELL, "same")
    found: list[float] = []
    for place in crests(profile)[: 2 * _MOST_DEGREES]:
        commas = float(place) / COMMA_BINS
        apart = all(abs(commas - other) > _APART_COMMAS for other in found)
        if apart and profile[place] > _DEGREE_SHARE * profile.max():
            found.append(commas)
    return sorted(found[:_MOST_DEGREES])


def _played(memory: PitchStatistics) -> float:
    """It rests on several sharply distinct pitches, and comes back to them.

    A drone or a siren has too few such pitches. Speech and noise favour none.
    """
    held = sum_octaves(memory["held"])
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
        * np.interp(memory.heard_s, (1.5, 7), (0, 1))
    )


def _sung(memory: PitchStatistics) -> float:
    """It sustains pitches, however wide the vibrato and loose the tuning, and moves between them.

    Speech and noise sustain none. A wailing siren lingers only at the ends of its range. A drone
    and a two-tone siren never leave two pitch classes.
    """
    sounding = memory["sounding"]
    total_s = float(sounding.sum()) + 1e-9
    if memory.sustained.sum() < 0.04 * total_s:
        return 0.0
    rank = np.cumsum(sounding) / total_s
    inner_s = memory.sustained[(rank > 0.15) & (rank < 0.85)].sum()
    elsewhere = sum_octaves(sounding)
    for _ in range(2):
        peak = float((elsewhere @ blur(1.0)).argmax()) / COMMA_BINS
        elsewhere = elsewhere * (np.abs(offsets(peak)) > _APART_COMMAS)
    return float(
        np.interp(memory.sustained.sum() / total_s, (0.04, 0.1), (0, 1))
        * np.interp(inner_s / total_s, (0.02, 0.06), (0, 1))
        * np.interp(elsewhere.sum() / total_s, (0.12, 0.25), (0, 1))
        * np.interp(total_s, (4, 11), (0, 1))
    )


def _fine_and_coarse(profile: Floats) -> tuple[Floats, Floats]:
    shares = profile / max(float(profile.sum()), 1e-12)
    return shares @ blur(0.8), shares @ blur(3.0)
