"""Pitches as the Arel-Ezgi-Uzdilek system writes them, with rast on G4."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from seyir.dsp.tuning.commas import OCTAVE_COMMAS
from seyir.dsp.tuning.perdes import PERDE_CLASSES

STEPS = "CDEFGAB"

_STEP_COMMAS = dict(zip(STEPS, (-31, -22, -13, -9, 0, 9, 18), strict=True))
_SOLFEGE = dict(zip(("Do", "Re", "Mi", "Fa", "Sol", "La", "Si"), STEPS, strict=True))
_NAME = re.compile(r"(Do|Re|Mi|Fa|Sol|La|Si|[A-G])([0-9])(?:([#b])([1-9]))?")
# The 24 perdes of an octave from rast up, as they are usually written.
_USUAL = (
    "G4 G4#4 A4b4 A4b1 A4 B4b5 B4b4 B4b1 B4 C5b1 C5 C5#4 D5b4 D5b1 D5 E5b5 E5b4 E5b1 E5 F5 F5#1 "
    "F5#4 F5#5 G5b1 G5"
)
# A sign between two of the system's own is a hint at how its perde is played: Uşşak's segâh is
# often written two commas flat, and Sabâ's hicaz three.
_NEAREST_SIGN = {2: 1, 3: 4, 6: 5, 7: 8}


class StaffPitch(NamedTuple):
    """A place on the staff, and the accidental's size in commas: segâh is `("B", 4, -1)`."""

    step: str
    octave: int
    accidental: int = 0

    @property
    def commas(self) -> int:
        """The pitch above rast."""
        return _STEP_COMMAS[self.step] + (self.octave - 4) * OCTAVE_COMMAS + self.accidental

    @property
    def position(self) -> int:
        """The number of lines and spaces above C0."""
        return len(STEPS) * self.octave + STEPS.index(self.step)


@lru_cache(1024)
def parse_pitch(name: str) -> StaffPitch | None:
    """The pitch that SymbTr and Mus2 call `B4b1` or `Si4b1`, or None for any other text."""
    found = _NAME.fullmatch(name)
    if not found:
        return None
    step, octave, sign, digit = found.groups()
    raised = int(digit or 0) * (-1 if sign == "b" else 1)
    exact = StaffPitch(_SOLFEGE.get(step, step), int(octave), raised)
    for pitch in (exact, exact._replace(accidental=nearest_accidental(raised))):
        if pitch.commas % OCTAVE_COMMAS in PERDE_CLASSES:
            return spell(pitch.commas) if abs(pitch.accidental) in _NEAREST_SIGN else pitch
    return pitch._replace(accidental=0) if abs(pitch.accidental) == 1 else pitch


def nearest_accidental(commas: int) -> int:
    """The system's own sign for a note that is raised by `commas`."""
    size = min(_NEAREST_SIGN.get(abs(commas), abs(commas)), 9)
    return size if commas > 0 else -size


def parse_pitches(names: str) -> tuple[StaffPitch, ...]:
    """The pitches in a list such as `B4b5/E5b5`, parted by slashes or spaces."""
    return tuple(filter(None, map(parse_pitch, re.split(r"[/\s]+", names))))


def spell(commas: int) -> StaffPitch:
    """The usual way to write the perde nearest to `commas` from rast."""
    octave, within = divmod(commas, OCTAVE_COMMAS)
    pitch = min(parse_pitches(_USUAL), key=lambda perde: abs(perde.commas - within))
    return pitch._replace(octave=pitch.octave + octave)


def key_signature(pitches: Iterable[StaffPitch]) -> tuple[StaffPitch, ...]:
    """The signature that leaves the fewest accidentals to write: flats first, then sharps."""
    signs: dict[str, Counter[int]] = defaultdict(Counter)
    for pitch, count in Counter(pitches).items():
        signs[pitch.step][pitch.accidental] += count
    usual = {step: counts.most_common(1)[0][0] for step, counts in signs.items()}
    return signature_of(usual)


def signature_of(accidentals: dict[str, int]) -> tuple[StaffPitch, ...]:
    """The accidental of each step, in the order and the octave in which a signature has it."""
    flats = [p for p in parse_pitches("B4 E5 A4 D5 G4 C5 F4") if accidentals.get(p.step, 0) < 0]
    sharps = [p for p in parse_pitches("F5 C5 G5 D5 A4 E5 B4") if accidentals.get(p.step, 0) > 0]
    return tuple(pitch._replace(accidental=accidentals[pitch.step]) for pitch in flats + sharps)
