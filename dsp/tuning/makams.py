"""The theory of each makam. A new makam is a row of `makams.csv`.

The karar, the centre and the degrees (those that fill over 2% of the time) are counted in the
SymbTr scores of M. K. Karaosmanoğlu, by `training.makam.table`. The güçlü and the seyir are the
usual ones of Arel-Ezgi-Uzdilek teaching. The lines for visitors are model-written.
"""

import csv
from dataclasses import dataclass
from pathlib import Path

from seyir.dsp.errors import UsageError
from seyir.dsp.languages import phrases
from seyir.dsp.tuning.spelling import match


@dataclass(frozen=True)
class Makam:
    """`karar_commas` counts from rast; all other pitches count from the karar.

    The degrees lie within one octave and start with the karar's own 0. `centre_commas` is the
    median pitch of a melody. `seyir` is ascending, descending or both. The `common` makams are
    those among which Seyir guesses; the others can be locked.
    """

    slug: str
    name: str
    karar_commas: int
    guclu_commas: int
    seyir: str
    degrees_commas: tuple[int, ...]
    centre_commas: int
    common: bool
    spellings: tuple[str, ...]

    def about(self, language: str) -> str:
        """A line for a visitor, or none."""
        return phrases("makam", language).get(self.slug, "")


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
                centre_commas=int(row["centre"]),
                common=row["common"] == "1",
                spellings=tuple(filter(None, row["also"].split(";"))),
            )
            for row in csv.DictReader(file)
        }


MAKAMS = _read()
_OTHER_SPELLINGS = {text: makam for makam in MAKAMS.values() for text in makam.spellings}


def find_makam(text: str) -> Makam:
    """The makam that `text` spells, in any letter case, with or without accents."""
    try:
        return _OTHER_SPELLINGS[match(text, _OTHER_SPELLINGS, "makam")]
    except UsageError:
        pass  # the refusal below suggests a proper name instead
    return MAKAMS[match(text, MAKAMS, "makam")]


def makam_name(slug: str) -> str:
    """The spelling for the screen. A label of a user's own model stays as it is."""
    return MAKAMS[slug].name if slug in MAKAMS else slug
