"""How each degree was played: the notes of a performance, gathered by the step that they aim at."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Literal

import numpy as np

from seyir.dsp.frames import Floats
from seyir.dsp.practice.bands import Band, Bands, Verdict, band_among
from seyir.dsp.practice.contour import weighted_median
from seyir.dsp.practice.notes import Note
from seyir.dsp.tuning.commas import OCTAVE_COMMAS, commas_between, transpose
from seyir.dsp.tuning.grid import Grid, Step

WELL_USED_SHARE = 0.05
HELD_S = 0.2  # a shorter note is as likely the crest of an ornament

_LONG_S = 0.8  # in a shorter note, a wandering pitch is mostly ornament
# A degree is listed if it has this share of the notes' time or this many seconds, and is more
# than a touch.
_LISTED_SHARE = 0.01
_LISTED_S = 3.0
_TOUCH_S = 0.2
_STRAY_COMMAS = 2.0
_KARAR_COMMAS = 1.5
_VIBRATO_SHARE = 0.2


@dataclass(frozen=True, kw_only=True)
class Degree:
    """A step of the grid, as it was played in one octave.

    Pitches are in commas from the karar, and every average is weighted by duration.
    `steadiness_commas` is the RMS wander within the long notes, or within all if none is long.
    `scatter_commas` is that of the notes' centres about the degree's. `held_s` is the time in
    held notes, and `in_tune_s` in those whose own centre is in the band: none outside the scale.
    """

    perde: str
    written_commas: float
    played_commas: float
    band: Band
    in_scale: bool
    notes: tuple[Note, ...]
    time_s: float
    held_s: float
    in_tune_s: float
    share: float
    steadiness_commas: float
    scatter_commas: float
    rising_commas: float | None
    falling_commas: float | None
    vibrato_hz: float | None
    vibrato_commas: float | None

    @property
    def verdict(self) -> Verdict | Literal["outside"]:
        """To the tenth of a comma in which pitches are shown, so that word and digits agree."""
        if not self.in_scale:
            return "outside"
        low, centre, high = (round(edge, 1) for edge in self.band[:3])
        return Band(low, centre, high).verdict(round(self.played_commas, 1))

    @property
    def offset_commas(self) -> float:
        """How far above the middle of its band the degree was played."""
        return self.played_commas - self.band.centre_commas

    @property
    def well_used(self) -> bool:
        return self.share >= WELL_USED_SHARE


def heights(notes: Sequence[Note], karar_hz: float) -> tuple[Floats, Floats]:
    """Each note's commas above the karar, and its duration."""
    commas = np.array([commas_between(karar_hz, note.hz) for note in notes])
    return commas, np.array([note.duration_s for note in notes])


def aims(notes: Sequence[Note], grid: Grid, bands: Bands) -> list[Step]:
    """The step that each note aims at, with each step standing where its band is."""
    moved = cache(lambda written: band_among(bands, written).centre_commas - written)

    def aim(commas: float) -> Step:
        return min(grid.around(commas), key=lambda step: step.cost(commas - moved(step.commas)))

    return [aim(commas_between(grid.karar_hz, note.hz)) for note in notes]


def gather(notes: Sequence[Note], grid: Grid, bands: Bands) -> tuple[Degree, ...]:
    """The degrees that were more than touched, from low to high."""
    groups: dict[Step, list[Note]] = {}
    for note, step in zip(notes, aims(notes, grid, bands), strict=True):
        groups.setdefault(step, []).append(note)
    total_s = sum(note.duration_s for note in notes)
    least_s = max(min(_LISTED_SHARE * total_s, _LISTED_S), _TOUCH_S)
    return tuple(
        _degree(step, groups[step], grid.karar_hz, band_among(bands, step.commas), total_s)
        for step in sorted(groups, key=lambda step: step.commas)
        if sum(note.duration_s for note in groups[step]) >= least_s
    )


def karar_octave(notes: Sequence[Note], tonic_hz: float) -> int:
    """By how many octaves `tonic_hz` must move for the melody to stand on it.

    A makam's melody centres within the octave above its karar. Where the middle of the melody
    leaves a doubt, the tonic stays, unless the melody itself comes down to the karar below.
    """
    if not notes:
        return 0
    commas, durations_s = heights(notes, tonic_hz)
    middle = weighted_median(commas, durations_s)
    octaves = 0 if -32 <= middle < 63 else int((middle + 1) // OCTAVE_COMMAS)
    middle -= octaves * OCTAVE_COMMAS
    on_karar_below = np.abs(commas - (octaves - 1) * OCTAVE_COMMAS) < 2.5
    if (middle < -1 and on_karar_below.any()) or (middle < 10 and on_karar_below[-1]):
        return octaves - 1
    return octaves


def karar_as_played(notes: Sequence[Note], tonic_hz: float) -> float:
    """A guessed tonic, moved onto the centre of the notes that were played on it."""
    on_karar = [note for note in notes if abs(commas_between(tonic_hz, note.hz)) < _KARAR_COMMAS]
    return transpose(tonic_hz, _centre(on_karar, tonic_hz) or 0.0)


def _centre(notes: Sequence[Note], karar_hz: float) -> float | None:
    """The mean pitch, without the notes that stray far from the median."""
    if not notes:
        return None
    commas, durations_s = heights(notes, karar_hz)
    distance = np.abs(commas - weighted_median(commas, durations_s))
    kept = distance <= max(_STRAY_COMMAS, distance.min())
    return float(np.average(commas[kept], weights=durations_s[kept]))


def _degree(step: Step, notes: list[Note], karar_hz: float, band: Band, total_s: float) -> Degree:
    commas, durations_s = heights(notes, karar_hz)
    time_s = float(durations_s.sum())
    played = _centre(notes, karar_hz) or 0.0
    long = [note for note in notes if note.duration_s >= _LONG_S] or notes
    wander = np.average([n.spread_commas**2 for n in long], weights=[n.duration_s for n in long])
    rates = np.array([note.vibrato_hz or 0.0 for note in notes])
    depths = np.array([note.vibrato_commas or 0.0 for note in notes])
    swinging_s = durations_s * (rates > 0)
    has_vibrato = swinging_s.sum() >= _VIBRATO_SHARE * time_s
    held_s = durations_s * (durations_s >= HELD_S)
    in_tune = [step.in_scale and band.verdict(pitch) == "in tune" for pitch in commas]
    return Degree(
        perde=step.name,
        written_commas=step.commas,
        played_commas=played,
        band=band,
        in_scale=step.in_scale,
        notes=tuple(notes),
        time_s=time_s,
        held_s=float(held_s.sum()),
        in_tune_s=float(held_s @ in_tune),
        share=time_s / total_s,
        steadiness_commas=float(np.sqrt(wander)),
        scatter_commas=float(np.sqrt(np.average((commas - played) ** 2, weights=durations_s))),
        rising_commas=_centre([note for note in notes if note.approach == "rising"], karar_hz),
        falling_commas=_centre([note for note in notes if note.approach == "falling"], karar_hz),
        vibrato_hz=float(np.average(rates, weights=swinging_s)) if has_vibrato else None,
        vibrato_commas=float(np.average(depths, weights=swinging_s)) if has_vibrato else None,
    )
