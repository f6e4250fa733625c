"""The çeşni of the last phrase: the tetrachord or pentachord above the note on which it rests."""

import csv
from collections import deque
from functools import cache, lru_cache
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

import numpy as np

from seyir.dsp.frames import Frames
from seyir.dsp.recognition.notes import NoteSegmenter, SteadyPitch
from seyir.dsp.recognition.ticks import to_commas
from seyir.dsp.tuning.commas import OCTAVE_COMMAS
from seyir.dsp.tuning.makams import MAKAMS
from seyir.dsp.tuning.perdes import PERDE_CLASSES

_BREATH_S = 0.3
_REST_NOTE_S = 1.2  # a note this long ends a phrase even with no breath after it
_PHRASE_NOTES = 24
_MISS_COMMAS = 3.0  # a note further than this from every degree is foreign
_WORST_FIT = 4.0
_MAKAM_PULL = 1.0  # how much better a çeşni that the makam lacks must fit, to silence its own


class Cesni(NamedTuple):
    """A tetrachord or a pentachord on a perde.

    `name` is spelled for the screen. `size` is 4 or 5. `root_commas` is above the karar.
    """

    name: str
    size: int
    root_commas: int


class CesniShape(NamedTuple):
    """A çeşni's degrees above its root. One with a `perde`, from rast, stands only there."""

    name: str
    degrees_commas: tuple[int, ...]
    perde: int | None


def _rows(table: str) -> list[dict[str, str]]:
    with Path(__file__).with_name(table).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


SHAPES = tuple(
    CesniShape(
        row["name"],
        (0, *accumulate(map(int, row["steps"].split())))[: int(size)],
        int(row["perde"]) if row["perde"] else None,
    )
    for row in _rows("cesnis.csv")
    for size in row["sizes"].split()
)


@cache
def cesnis_of(makam: str) -> frozenset[Cesni]:
    """The çeşnis on which the makam's scores come to rest, counted by `training.makam.table`."""
    return frozenset(
        Cesni(cesni[:-1], int(cesni[-1]), int(row["perde"]) - MAKAMS[makam].karar_commas)
        for row in _rows("cesni_places.csv")
        if row["makam"] == makam
        for cesni in row["cesnis"].split()
    )


class CesniFinder:
    """A finder of çeşnis, which keeps the last phrases to read again when the guess changes."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        """Forget everything heard."""
        self._segmenter = NoteSegmenter()
        self._open: deque[SteadyPitch] = deque(maxlen=_PHRASE_NOTES)
        self._phrases: deque[tuple[SteadyPitch, ...]] = deque(maxlen=2)

    def push(self, frames: Frames) -> None:
        """Hear more of the contour."""
        for note in self._segmenter.push(frames).notes:
            self._open.append(note)
            if _ends_phrase(note) and len(self._open) >= 4:
                self._phrases.append(tuple(self._open))
                self._open.clear()

    def last(self, tonic_hz: float, makam: str | None) -> Cesni | None:
        """The çeşni of the latest finished phrase that spells one out, if a recent one does."""
        phrases = list(self._phrases)
        waiting = self._segmenter.unfinished()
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
    sung = (*theory.ascending_commas, *theory.descending_commas) if theory else ()
    taught = {degree % OCTAVE_COMMAS for degree in sung}
    stands = {cesni.root_commas for cesni in cesnis_of(theory.slug)} if theory else set()
    # A phrase that only climbs stands on its lowest note instead of its last.
    roots = [
        (played, root, doubt)
        for played, doubt in ((pitches[-1], 0.0), (pitches.min(), 1.0))
        for root in {_nearest_perde(played, karar, scale)}
        | {root for root in stands if abs(root - played) < 1}
    ]
    fits = []
    for played, root, doubt in roots:
        above = pitches - (root + played) / 2
        inside = (above > -_MISS_COMMAS) & (above < 31 + _MISS_COMMAS)
        for name, degrees, perde in SHAPES:
            if perde is not None and (not theory or (karar + root - perde) % OCTAVE_COMMAS):
                continue
            distance = np.abs(above[inside, None] - degrees)
            if not inside.any() or (distance.min(axis=0) > _MISS_COMMAS).any():
                continue
            # A tetrachord says nothing of the fifth above it, which then costs it a little.
            miss = np.minimum(distance.min(axis=1), _MISS_COMMAS) ** 2
            miss[above[inside] > degrees[-1] + 2 * _MISS_COMMAS] = 2.0
            foreign = sum((root + degree) % OCTAVE_COMMAS not in taught for degree in degrees)
            cost = np.average(miss, weights=weights[inside]) + (0.6 * foreign if scale else 0)
            fits.append((cost + doubt, Cesni(name, len(degrees), root)))
    # With no makam to say what stands on the other perdes, only the karar's çeşni is named.
    own = [
        (cost, cesni)
        for cost, cesni in fits
        if (cesni in cesnis_of(theory.slug) if theory else cesni.root_commas % OCTAVE_COMMAS == 0)
    ]
    if not own or min(own)[0] >= min(_WORST_FIT, min(fits)[0] + _MAKAM_PULL):
        return None
    return min(own)[1]


def _nearest_perde(commas: float, karar: int, scale: tuple[int, ...]) -> int:
    octave = int(commas // OCTAVE_COMMAS)
    classes = sorted({(perde - karar) % OCTAVE_COMMAS for perde in PERDE_CLASSES} | {0, *scale})
    return min(
        (within + OCTAVE_COMMAS * near for within in classes for near in (octave, octave + 1)),
        key=lambda perde: abs(perde - commas) + 2 * (perde % OCTAVE_COMMAS not in (0, *scale)),
    )
