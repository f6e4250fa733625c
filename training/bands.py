"""Rebuild `dsp/practice/bands.csv`: python -m training.bands DATA

Each recording gives one centre for each degree that it dwells on, measured as the report
measures a student's. A band's centre is the median of those centres, and it reaches far enough
to hold nine in ten of them, within limits that keep it fair and still strict.
"""

import argparse
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from seyir.dsp.practice.bands import TABLE_PATH, THEORY_TOLERANCE_COMMAS, Band
from seyir.dsp.practice.degrees import gather, heights, karar_octave
from seyir.dsp.practice.levelling import level
from seyir.dsp.practice.notes import Note, find_notes
from seyir.dsp.recognition.learning.examples import LabelledContour
from seyir.dsp.tuning.commas import OCTAVE_COMMAS
from seyir.dsp.tuning.grid import Grid
from seyir.dsp.tuning.makams import MAKAMS
from seyir.dsp.tuning.tunings import AEU
from training.makam.corpus import read_tracks

# Under a comma, so that the neighbouring comma is always out of tune.
WIDEST_REACH_COMMAS = 0.9

_LEAST_SHARE = 0.015
_FEWEST_RECORDINGS = 8
_POOLED_WEIGHT = 5  # recordings' worth of trust in the same degree in the other octaves
_PASSES = 2
_DEPARTURE_COMMAS = 1.0  # unless masters depart this far, the written pitch stays in tune
_SPARE_COMMAS = 0.1
_NO_VALLEY = 0.9
_NOTICE = """\
# Where masters play each degree, in commas from the karar. Rebuilt by training/bands.py.
# Measured from the OTMM makam recognition and tonic datasets, by A. Karakurt, S. Şentürk,
# X. Serra and the annotators whom they credit. Like them, this table is licensed under
# CC BY-NC-SA 4.0, https://creativecommons.org/licenses/by-nc-sa/4.0/, and not under MIT.
"""


class Master(NamedTuple):
    """The notes of a recording without their drift, on the grid of its labelled makam and karar."""

    notes: Sequence[Note]
    grid: Grid


class Row(NamedTuple):
    """A band, and the number of recordings on which it rests."""

    band: Band
    recordings: int


def master(track: LabelledContour) -> Master:
    """The labels' octaves are not reliable, so the melody decides."""
    notes = find_notes(track.frames)
    tonic_hz = track.tonic_hz * 2.0 ** karar_octave(notes, track.tonic_hz)
    grid = AEU.grid(makam=track.makam, tonic_hz=tonic_hz)
    return Master(level(notes, grid, {})[0], grid)


def measure(masters: Sequence[Master]) -> dict[int, Row]:
    """The bands of one makam. Notes go to the written degrees first, and then to the bands."""
    rows: dict[int, Row] = {}
    for _ in range(_PASSES):
        bands = {written: row.band for written, row in rows.items()}
        offsets: dict[int, list[float]] = defaultdict(list)
        for notes, grid in masters:
            for degree in gather(notes, grid, bands):
                if degree.share >= _LEAST_SHARE:
                    written = round(degree.written_commas)
                    offsets[written].append(degree.played_commas - written)
        rows = dict(_rows(offsets, MAKAMS[masters[0].grid.makam or ""].degrees_commas))
    return _without_false_gaps(rows, masters)


def _rows(offsets: dict[int, list[float]], scale: Sequence[int]) -> Iterator[tuple[int, Row]]:
    """A degree of the middle octave may rest on the other octaves; any other needs its own."""
    for written in sorted({*offsets, *scale}):
        own = offsets.get(written, [])
        pooled = np.array(
            [
                x
                for other, xs in offsets.items()
                if (other - written) % OCTAVE_COMMAS == 0
                for x in xs
            ]
        )
        recordings = len(pooled if written in scale and len(own) < _FEWEST_RECORDINGS else own)
        if recordings < _FEWEST_RECORDINGS:
            continue
        trust = len(own) / (len(own) + _POOLED_WEIGHT)
        offset = trust * np.median(own or [0.0]) + (1 - trust) * np.median(pooled)
        reach = np.quantile(np.abs(pooled - np.median(pooled)), 0.9)
        reach = np.clip(reach, THEORY_TOLERANCE_COMMAS, WIDEST_REACH_COMMAS)
        if not written:  # the karar is where commas count from; its spread is only the labels'
            offset, reach = 0.0, THEORY_TOLERANCE_COMMAS
        low, high = offset - reach, offset + reach
        if abs(offset) < _DEPARTURE_COMMAS:
            low, high = min(low, -_SPARE_COMMAS), max(high, _SPARE_COMMAS)
        yield written, Row(Band(written + low, written + offset, written + high), recordings)


def _without_false_gaps(rows: dict[int, Row], masters: Sequence[Master]) -> dict[int, Row]:
    """Two bands meet where masters dwell between them as much as within them."""
    commas, durations_s = np.hstack([heights(notes, grid.karar_hz) for notes, grid in masters])

    def density(low: float, high: float) -> float:
        return float(durations_s[(commas >= low) & (commas < high)].sum()) / (high - low)

    for lower, upper in pairwise(list(rows)):
        (below, below_count), (above, above_count) = rows[lower], rows[upper]
        gap = below.high_commas, above.low_commas
        within = max(density(band.low_commas, band.high_commas) for band in (below, above))
        if gap[0] < gap[1] and density(*gap) > _NO_VALLEY * within:
            rows[lower] = Row(below._replace(high_commas=sum(gap) / 2), below_count)
            rows[upper] = Row(above._replace(low_commas=sum(gap) / 2), above_count)
    return rows


def write_table(path: Path, masters: Iterable[Master]) -> None:
    by_makam: dict[str, list[Master]] = defaultdict(list)
    for one in masters:
        by_makam[one.grid.makam or ""].append(one)
    lines = [
        f"{makam},{written},{band.low_commas:.2f},{band.centre_commas:.2f},"
        f"{band.high_commas:.2f},{recordings}\n"
        for makam in sorted(by_makam)
        for written, (band, recordings) in measure(by_makam[makam]).items()
    ]
    heading = "makam,written,low,centre,high,recordings\n"
    path.write_text(_NOTICE + heading + "".join(lines), encoding="utf-8", newline="\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--out", type=Path, default=TABLE_PATH)
    args = parser.parse_args()
    write_table(args.out, map(master, read_tracks(args.data)))


if __name__ == "__main__":
    main()
