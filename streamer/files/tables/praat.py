"""Praat's PitchTier and Pitch objects, saved as text or as short text.

As in Praat's own reader, only the numbers and their order count. The labels are comments.
"""

import re

import numpy as np

from seyir.dsp.errors import SeyirError
from seyir.dsp.frames import NO_FRAMES, Floats, Frames

_HEADER = re.compile(
    r'\s*(?:File type\s*=\s*)?"ooTextFile[^"]*"\s*(?:Object class\s*=\s*)?"(\w+)[^"]*"'
)
_NUMBER = re.compile(r"(?<![^\s=])(?:[+-]?\d+\.?\d*(?:[eE][+-]?\d+)?|--undefined--)(?!\S)")
_HOP_S = 0.01
_LONGEST_FRAME_S = 0.06  # points further apart than this were drawn or stylized, and not measured
_LONGEST_DRAWN_S = 3600.0
_DAMAGED = "is cut short or damaged. Save it again from Praat."


def is_praat(text: str) -> bool:
    return bool(_HEADER.match(text))


def parse_praat(text: str) -> Frames:
    """A PitchTier gives only its voiced frames."""
    header = _HEADER.match(text)
    assert header
    if header[1] not in ("PitchTier", "Pitch"):
        raise SeyirError(f"is a Praat {header[1]}. Save the Pitch or the PitchTier instead.")
    found = _NUMBER.findall(re.sub(r"!.*", "", text[header.end() :]))
    numbers = np.array(["0" if "undefined" in word else word for word in found], np.float64)
    if not np.isfinite(numbers).all():
        raise SeyirError(_DAMAGED)
    return _pitch(numbers) if header[1] == "Pitch" else _pitch_tier(numbers)


def _pitch_tier(numbers: Floats) -> Frames:
    """The start, the end and the count of points; then each point's time and frequency."""
    if len(numbers) < 3 or len(numbers) != 3 + 2 * numbers[2]:
        raise SeyirError(_DAMAGED)
    time_s, f0_hz = numbers[3::2], numbers[4::2]
    drawn = len(time_s) > 1 and np.quantile(np.diff(time_s), 0.25) > _LONGEST_FRAME_S
    if drawn and np.ptp(time_s) < _LONGEST_DRAWN_S:  # Praat joins such points by straight lines
        even_s = np.arange(time_s[0], time_s[-1] + _HOP_S / 2, _HOP_S)
        time_s, f0_hz = even_s, np.interp(even_s, time_s, f0_hz)
    return Frames(time_s, f0_hz, np.ones_like(f0_hz))


def _pitch(numbers: Floats) -> Frames:
    """Each frame has its intensity, a count, and that many candidates, the chosen one first."""
    if len(numbers) < 7:
        raise SeyirError(_DAMAGED)
    count, hop_s, first_s, ceiling_hz = numbers[2:6]
    starts, at = [], 7
    while at + 3 < len(numbers) and numbers[at + 1] >= 1:
        starts.append(at)
        at += 2 + 2 * int(numbers[at + 1])
    if len(starts) != count or at != len(numbers):
        raise SeyirError(_DAMAGED)
    if not starts:
        return NO_FRAMES
    f0_hz, strength = numbers[np.add(starts, 2)], numbers[np.add(starts, 3)]
    f0_hz[f0_hz >= ceiling_hz] = 0
    return Frames(first_s + hop_s * np.arange(count), f0_hz, strength.clip(0, 1) * (f0_hz > 0))
