"""The theory of each makam. A new makam is a row of `makams.csv`.

The columns from `scores` on are counted in the SymbTr scores of M. K. Karaosmanoğlu, by
`training.makam.table`. The güçlü, the seyir, the key signature and the scales marked `taught` are
the usual ones of Arel-Ezgi-Uzdilek teaching, and are empty where they are not known. They and the
lines for visitors are model-written.
"""

import csv
import re
from dataclasses import dataclass
from pathlib import Path

from seyir.dsp.errors import UsageError
from seyir.dsp.languages import phrases
from seyir.dsp.tuning.spelling import match, plain_letters

FEWEST_SURE_SCORES = 5

_WORD_MAKAM = re.compile(r"^\s*ma[kq][aâ]m(-?[ıi])?\s+|[\s_-]*ma[kq][aâ]m([ıi](nda)?)?\s*$", re.I)


@dataclass(frozen=True)
class Makam:
    """A makam's theory. `karar_commas` counts from rast; all other pitches count from the karar.

    The degrees are those that fill over 2% of the time, folded into one octave, and start with the
    karar's own 0. `shares` gives the percentage of each degree that fills 0.5% or more. The two
    scales have eight perdes in the order in which they are sung. `centre_commas` is the median
    pitch of a melody. `seyir` is ascending, descending, both or empty. `key` spells the signature,
    as `B4b5 E5b5`. The `common` makams are the twenty of which there are many recordings.
    """

    slug: str
    name: str
    karar_commas: int
    guclu_commas: int | None
    seyir: str
    degrees_commas: tuple[int, ...]
    ascending_commas: tuple[int, ...]
    descending_commas: tuple[int, ...]
    shares: tuple[tuple[int, int], ...]
    centre_commas: int
    key: str | None
    score_count: int
    common: bool
    spellings: tuple[str, ...]

    @property
    def few_scores(self) -> bool:
        """Whether the row rests on so few scores that it may describe them, not the makam."""
        return self.score_count < FEWEST_SURE_SCORES

    def about(self, language: str) -> str:
        """A line for a visitor, or the `caveat`, or none."""
        return phrases("makam", language).get(self.slug) or self.caveat(language)

    def caveat(self, language: str) -> str:
        """A sentence that says on how few scores the row rests. Empty if they are enough."""
        if not self.few_scores:
            return ""
        words = phrases("theory", language)["one_score" if self.score_count == 1 else "few_scores"]
        return words.format(makam=self.name, count=self.score_count)


def _numbers(cell: str) -> tuple[int, ...]:
    return tuple(map(int, cell.replace(":", " ").split()))


def _read() -> dict[str, Makam]:
    with Path(__file__).with_suffix(".csv").open(encoding="utf-8", newline="") as file:
        return {
            row["slug"]: Makam(
                slug=row["slug"],
                name=row["name"],
                karar_commas=int(row["karar"]),
                guclu_commas=int(row["guclu"]) if row["guclu"] else None,
                seyir=row["seyir"],
                degrees_commas=(0, *_numbers(row["degrees"])),
                ascending_commas=(0, *_numbers(row["up"])),
                descending_commas=(*_numbers(row["down"]), 0),
                shares=tuple(zip(shares[::2], shares[1::2], strict=True)),
                centre_commas=int(row["centre"]),
                key=row["key"].strip("-") if row["key"] else None,
                score_count=int(row["scores"]),
                common=row["common"] == "1",
                spellings=tuple(filter(None, row["also"].split(";"))),
            )
            for row in csv.DictReader(file)
            for shares in (_numbers(row["shares"]),)
        }


MAKAMS = _read()
_OTHER_SPELLINGS = {text: makam for makam in MAKAMS.values() for text in makam.spellings}


def find_makam(text: str) -> Makam:
    """The makam that `text` spells, in any letter case, with or without accents or `makamı`."""
    if text in MAKAMS:
        return MAKAMS[text]
    bare = without_word_makam(text)
    try:
        return _OTHER_SPELLINGS[match(bare, _OTHER_SPELLINGS, "makam")]
    except UsageError:
        pass  # the refusal below suggests a proper name instead
    return MAKAMS[match(bare, MAKAMS, "makam", example="hicaz or Uşşak")]


def without_word_makam(text: str) -> str:
    """`Hicaz` for `Hicaz makamı` or `makam Hicaz`."""
    bare = _WORD_MAKAM.sub("", text[:200])
    return bare if plain_letters(bare) else text


def makam_name(slug: str) -> str:
    """The spelling for the screen. A label of a user's own model stays as it is."""
    return MAKAMS[slug].name if slug in MAKAMS else slug
