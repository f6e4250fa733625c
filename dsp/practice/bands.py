"""Where masters play each degree. `bands.csv` is rebuilt by `training/bands.py`."""

import csv
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Literal, NamedTuple

from seyir.dsp.tuning.commas import OCTAVE_COMMAS

Verdict = Literal["in tune", "sharp", "flat"]

TABLE_PATH = Path(__file__).with_suffix(".csv")
THEORY_TOLERANCE_COMMAS = 0.7


class Band(NamedTuple):
    """The pitches, in commas from the karar, that count as in tune.

    Where it is not `measured`, a band is the written pitch with a tolerance.
    """

    low_commas: float
    centre_commas: float
    high_commas: float
    measured: bool = True

    def verdict(self, commas: float) -> Verdict:
        if commas > self.high_commas:
            return "sharp"
        return "flat" if commas < self.low_commas else "in tune"


Bands = Mapping[int, Band]
"""The measured bands of one makam, by written commas from the karar."""


@cache
def _table(path: Path) -> dict[str, dict[int, Band]]:
    table: dict[str, dict[int, Band]] = {}
    with path.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(line for line in file if not line.startswith("#")):
            edges = Band(float(row["low"]), float(row["centre"]), float(row["high"]))
            table.setdefault(row["makam"], {})[int(row["written"])] = edges
    return table


def bands_of(makam: str | None, *, theory_only: bool = False) -> Bands:
    """The bands to judge `makam` by: none where the theory alone applies."""
    return {} if theory_only else _table(TABLE_PATH).get(makam or "", {})


def band_among(bands: Bands, written_commas: float) -> Band:
    """The band of a degree. In an octave that masters seldom reach, it is the middle octave's."""
    written = round(written_commas)
    for source in (written, written % OCTAVE_COMMAS):
        if source in bands:
            low, centre, high = (edge + (written - source) for edge in bands[source][:3])
            return Band(low, centre, high)
    tolerance = THEORY_TOLERANCE_COMMAS
    return Band(written_commas - tolerance, written_commas, written_commas + tolerance, False)


def band(makam: str | None, written_commas: float, *, theory_only: bool = False) -> Band:
    """The band of the degree of `makam` that is written `written_commas` above the karar."""
    return band_among(bands_of(makam, theory_only=theory_only), written_commas)
