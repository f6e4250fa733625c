"""The theory of each makam. A new makam is a row of `makams.csv`."""

import csv
from dataclasses import dataclass
from pathlib import Path

from dsp.tuning.spelling import match


@dataclass(frozen=True)
class Makam:
    """`karar_commas` counts from rast; the güçlü and the degrees count from the karar.

    The degrees lie within one octave and start with the karar's own 0.
    """

    slug: str
    name: str
    karar_commas: int
    guclu_commas: int
    seyir: str
    degrees_commas: tuple[int, ...]


def _read() -> dict[str, Makam]:
    with Path(__file__).with_suffix(".csv").open(encoding="utf-8", newline="") as file:
        return {
            row["slug"]: Makam(
                slug=row["slug"],
                name=row["name"],
                karar_commas=int(row["karar"]),
                guclu_commas=int(row["guclu"]),
                seyir=row["seyir"],
                degrees_commas=(0, *map(int, row["degrees"].split())),
            )
            for row in csv.DictReader(file)
        }


MAKAMS = _read()


def find_makam(text: str) -> Makam:
    """The makam that `text` spells, in any letter case, with or without accents."""
    return MAKAMS[match(text, MAKAMS, "makam")]


def makam_name(slug: str) -> str:
    """The spelling for the screen. A label of a user's own model stays as it is."""
    return MAKAMS[slug].name if slug in MAKAMS else slug
