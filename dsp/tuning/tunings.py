"""The tunings in which pitches can be named. A new tuning is an entry of `TUNINGS`."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from typing import Any, Protocol

from seyir.dsp.errors import SeyirError, UsageError
from seyir.dsp.scores.staff import spell
from seyir.dsp.tuning.ahenks import AHENKS, DEFAULT_AHENK
from seyir.dsp.tuning.commas import OCTAVE_COMMAS, commas_between
from seyir.dsp.tuning.grid import REACH_OCTAVES, Grid, Step
from seyir.dsp.tuning.intervals import OCTAVE_DEGREES
from seyir.dsp.tuning.labels import WESTERN_NOTES
from seyir.dsp.tuning.makams import MAKAMS, Makam
from seyir.dsp.tuning.perdes import PERDE_CLASSES, perde_name
from seyir.dsp.tuning.scales import Periodic, Tempered, karar_hz
from seyir.dsp.tuning.spelling import match

A4_RANGE_HZ = (300.0, 600.0)
_NATURAL_COMMAS = (0, 9, 17, 22, 31, 40, 44, 48)


class Tuning(Protocol):
    """A hashable system of named pitches. `slug` is for data and `name` for the screen."""

    @property
    def slug(self) -> str: ...

    @property
    def name(self) -> str: ...

    def grid(
        self, *, makam: str | None = None, tonic_hz: float | None = None, ahenk: str = DEFAULT_AHENK
    ) -> Grid:
        """Lay the tuning out on `tonic_hz`, or, with no tonic, where `ahenk` puts the karar."""


@dataclass(frozen=True)
class _Aeu:
    """The 24 perdes of the Arel-Ezgi-Uzdilek system."""

    slug: str = "aeu"
    name: str = "Arel-Ezgi-Uzdilek"

    def grid(
        self, *, makam: str | None = None, tonic_hz: float | None = None, ahenk: str = DEFAULT_AHENK
    ) -> Grid:
        """With no makam the scale is the natural perdes, and the karar is the nearest, or rast."""
        theory = MAKAMS.get(makam or "")
        if theory:
            karar, scale = theory.karar_commas, theory.degrees_commas
        else:
            karar = _natural_near(tonic_hz, ahenk) if tonic_hz else 0
            scale = tuple((perde - karar) % OCTAVE_COMMAS for perde in _NATURAL_COMMAS)
        steps = _perdes(karar, scale, theory)
        return Grid(karar_hz(makam, tonic_hz, ahenk), steps, theory.slug if theory else None)


@cache
def _perdes(karar: int, scale: tuple[int, ...], theory: Makam | None) -> tuple[Step, ...]:
    """Every perde, from a karar that lies `karar` commas above rast.

    A perde of the makam's scales takes its degree from its place there, since one perde can be
    written in two ways: in Evcârâ, acem leads up to eviç, and is a seventh.
    """
    guclu = theory.guclu_commas if theory else None
    scales = (theory.descending_commas[::-1], theory.ascending_commas) if theory else ()
    sung = {commas: degree for each in scales for degree, commas in enumerate(each)}
    degrees = {c: degree for c, degree in sung.items() if c < OCTAVE_COMMAS}
    classes = sorted({(perde - karar) % OCTAVE_COMMAS for perde in PERDE_CLASSES} | set(scale))
    for within in classes:
        degrees.setdefault(within, spell(karar + within).position - spell(karar).position)
    return tuple(
        Step(
            perde_name(karar + commas),
            commas,
            within in scale or commas in sung,
            "karar" if commas == 0 else "guclu" if commas == guclu else "",
            OCTAVE_DEGREES * octave + degrees[within],
        )
        for octave in range(-REACH_OCTAVES, REACH_OCTAVES + 1)
        for within in classes
        for commas in (octave * OCTAVE_COMMAS + within,)
    )


def _natural_near(hz: float, ahenk: str) -> int:
    """The natural perde, in commas from rast, that `ahenk` sounds nearest to `hz`."""
    octave, within = divmod(commas_between(AHENKS[ahenk].rast_hz, hz), OCTAVE_COMMAS)
    nearest = min((*_NATURAL_COMMAS, OCTAVE_COMMAS), key=lambda perde: abs(perde - within))
    return int(octave) * OCTAVE_COMMAS + nearest


def _just(slug: str, name: str, degrees: str) -> Periodic:
    """`degrees` lists each name with its ratio to the tonic."""
    pairs = (degree.rsplit(" ", 1) for degree in degrees.split(", "))
    cents = tuple((swara, 1200 * math.log2(Fraction(ratio))) for swara, ratio in pairs)
    return Periodic(slug, name, cents)


_ARABIC = (
    "Yakah, Qarar Nim Hisar, Qarar Hisar, Qarar Tik Hisar, Ushayran, Nim Ajam Ushayran, "
    "Ajam Ushayran, Iraq, Kawasht, Tik Kawasht, Rast, Nim Zirkulah, Zirkulah, Tik Zirkulah, "
    "Dukah, Nim Kurd, Kurd, Sikah, Busalik, Tik Busalik, Jiharkah, Nim Hijaz, Hijaz, Tik Hijaz, "
    "Nawa, Nim Hisar, Hisar, Tik Hisar, Husayni, Nim Ajam, Ajam, Awj, Mahur, Tik Mahur, "
    "Kurdan, Nim Shahnaz, Shahnaz, Tik Shahnaz, Muhayyar, Nim Sunbulah, Sunbulah, Buzurk, "
    "Jawab Busalik, Jawab Tik Busalik, Mahuran, Jawab Nim Hijaz, Jawab Hijaz, Jawab Tik Hijaz, "
    "Jawab Nawa"
)
# Velankar, Deshpande and Kulkarni, "Music Melodic Pattern Detection with Pitch Estimation
# Algorithms", section 3.
_SWARAS = (
    "Sa 1, Komal Re 16/15, Re 9/8, Komal Ga 6/5, Ga 5/4, Ma 4/3, Tivra Ma 45/32, Pa 3/2, "
    "Komal Dha 8/5, Dha 5/3, Komal Ni 16/9, Ni 15/8"
)
# Every swara but Sa and Pa has two forms, a syntonic comma apart.
_SHRUTIS = (
    "Sa 1, Atikomal Re 256/243, Komal Re 16/15, Re 10/9, Tivra Re 9/8, Atikomal Ga 32/27, "
    "Komal Ga 6/5, Ga 5/4, Tivra Ga 81/64, Ma 4/3, Ekashruti Ma 27/20, Tivra Ma 45/32, "
    "Tivratama Ma 729/512, Pa 3/2, Atikomal Dha 128/81, Komal Dha 8/5, Dha 5/3, Tivra Dha 27/16, "
    "Atikomal Ni 16/9, Komal Ni 9/5, Ni 15/8, Tivra Ni 243/128"
)

AEU: Tuning = _Aeu()
_ALL: tuple[Tuning, ...] = (
    AEU,
    Tempered("12tet", "12-tone equal temperament", 12, WESTERN_NOTES),
    Tempered(
        "arabic",
        "Arabic quarter tones",
        24,
        tuple(_ARABIC.split(", ")),
        first_step=-10,
        movable=True,
    ),
    _just("swara", "Swaras in just intonation", _SWARAS),
    _just("shruti", "22 shrutis", _SHRUTIS),
)
TUNINGS = {tuning.slug: tuning for tuning in _ALL}


def find_tuning(name: str, *, a4_hz: float = 440.0) -> Tuning:
    """The tuning that `name` spells. `a4_hz` matters to those that have a concert pitch."""
    tuning = TUNINGS[match(name, TUNINGS, "tuning")]
    low_hz, high_hz = A4_RANGE_HZ
    if not low_hz <= a4_hz <= high_hz:
        raise UsageError(f"A cannot be {a4_hz:g} Hz. Give {low_hz:g} to {high_hz:g}, such as 442.")
    return replace(tuning, a4_hz=float(a4_hz)) if isinstance(tuning, Tempered) else tuning


def to_record(tuning: Tuning) -> dict[str, Any]:
    """What JSON must hold to build `tuning` again: a user's own scale is written out."""
    record: dict[str, Any] = {"slug": tuning.slug, "name": tuning.name}
    if isinstance(tuning, Tempered):
        record["a4_hz"] = tuning.a4_hz
    elif isinstance(tuning, Periodic) and tuning.slug not in TUNINGS:
        record["degrees"] = [list(degree) for degree in tuning.degrees]
        record["period_cents"] = tuning.period_cents
    return record


def from_record(record: Mapping[str, Any]) -> Tuning:
    """The tuning that `to_record` wrote."""
    try:
        if "degrees" not in record:
            return find_tuning(record["slug"], a4_hz=record.get("a4_hz", 440.0))
        degrees = tuple((str(name), float(cents)) for name, cents in record["degrees"])
        return Periodic(record["slug"], record["name"], degrees, float(record["period_cents"]))
    except (KeyError, TypeError, ValueError) as error:
        raise SeyirError("The stored tuning is damaged or unknown. Give --tuning.") from error
