"""The çeşni of the last phrase: the tetrachord or pentachord above the note on which it rests."""

import csv
from collections import deque
from functools import lru_cache
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

import numpy as np

from seyir.dsp.frames import Frames
from seyir.dsp.recognition.notes import NoteSegmenter, SteadyPitch, to_commas
from seyir.dsp.tuning.commas import OCTAVE_COMMAS
from seyir.dsp.tuning.makams import MAKAMS
from seyir.dsp.tuning.perdes import PERDE_CLASSES

_BREATH_S = 0.3
_REST_NOTE_S = 1.2  # a note this long ends a phrase even with no breath after it
_PHRASE_NOTES = 24
_MISS_COMMAS = 3.0  # a note further than this from every degree is foreign
_WORST_FIT = 4.0


class Cesni(NamedTuple):
    """`name` is spelled for the screen. `size` is 4 or 5. `root_commas` is above the karar."""

    name: str
    size: int
    root_commas: int


def _read() -> list[tuple[str, tuple[int, ...]]]:
    with Path(__file__).with_name("cesnis.csv").open(encoding="utf-8", newline="") as file:
        return [
            (row["name"], (0, *accumulate(map(int, row["steps"].split())))[: int(size)])
            for row in csv.DictReader(file)
            for size in row["sizes"].split()
        ]


_SHAPES = _read()


class CesniFinder:
    """Keeps the last few phrases, so that they can be read again when the guess changes."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        """Forget everything heard."""
        self._ear = NoteSegmenter()
        self._open: deque[SteadyPitch] = deque(maxlen=_PHRASE_NOTES)
        self._phrases: deque[tuple[SteadyPitch, ...]] = deque(maxlen=2)

    def push(self, frames: Frames) -> None:
        """Hear more of the contour."""
        for note in self._ear.push(frames).notes:
            self._open.append(note)
            if _ends_phrase(note) and len(self._open) >= 4:
                self._phrases.append(tuple(self._open))
                self._open.clear()

    def last(self, tonic_hz: float, makam: str | None) -> Cesni | None:
        """The çeşni of the latest finished phrase that spells one out, if a recent one does."""
        phrases = list(self._phrases)
        waiting = self._ear.unfinished()
        if waiting and _ends_phrase(waiting[-1]):
            resting = waiting[-1]._replace(rest_after_s=0.0)  # the same phrase as the rest goes on
            phrases.append((*self._open, *waiting[:-1], resting))
        tonic_commas = round(to_commas(tonic_hz), 1)
        found = (_fit(phrase, tonic_commas, makam) for phrase in reversed(phrases))
        return next(filter(None, found), None)


def _ends_phrase(note: SteadyPitch) -> bool:
    return note.rest_after_s >= _BREATH_S or note.duration_s >= _REST_NOTE_S


@lru_cache(maxsize=8)
def _fit(phrase: tuple[SteadyPitch, ...], tonic_commas: float, makam: str | None) -> Cesni | None:
    """Costs are squared commas, averaged over the notes that lie within a fifth of the root."""
    pitches = np.array([note.commas for note in phrase]) - tonic_commas
    weights = np.sqrt([note.duration_s for note in phrase])
    theory = MAKAMS.get(makam or "")
    scale = theory.degrees_commas if theory else ()
    karar = theory.karar_commas if theory else 0
    fits = []
    # A phrase that only climbs stands on its lowest note instead of its last.
    for played, doubt in ((pitches[-1], 0.0), (pitches.min(), 1.0)):
        root = _nearest_perde(played, karar, scale)
        above = pitches - (root + played) / 2
        inside = (above > -_MISS_COMMAS) & (above < 31 + _MISS_COMMAS)
        for name, degrees in _SHAPES:
            distance = np.abs(above[inside, None] - degrees)
            if not inside.any() or (distance.min(axis=0) > _MISS_COMMAS).any():
                continue
            # A tetrachord says nothing of the fifth above it, which then costs it a little.
            miss = np.minimum(distance.min(axis=1), _MISS_COMMAS) ** 2
            miss[above[inside] > degrees[-1] + 2 * _MISS_COMMAS] = 2.0
            foreign = sum((root + degree) % OCTAVE_COMMAS not in scale for degree in degrees)
            cost = np.average(miss, weights=weights[inside]) + (0.6 * foreign if scale else 0)
            fits.append((cost + doubt, Cesni(name, len(degrees), root)))
    return min(fits)[1] if fits and min(fits)[0] < _WORST_FIT else None


def _nearest_perde(commas: float, karar: int, scale: tuple[int, ...]) -> int:
    octave = int(commas // OCTAVE_COMMAS)
    classes = sorted({(perde - karar) % OCTAVE_COMMAS for perde in PERDE_CLASSES} | {0, *scale})
    return min(
        (within + OCTAVE_COMMAS * near for within in classes for near in (octave, octave + 1)),
        key=lambda perde: abs(perde - commas) + 2 * (perde % OCTAVE_COMMAS not in (0, *scale)),
    )
