"""Count the makams' theory in the SymbTr scores: `python -m training.makam.table DATA [--write]`.

Prints the rows of `makams.csv` and `cesni_places.csv` that differ from the count, and each step of
a taught scale that under a tenth of its makam's scores take. `--write` rewrites both tables.
"""

import argparse
import csv
import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from seyir.dsp.recognition import cesni
from seyir.dsp.scores.score import Score
from seyir.dsp.scores.staff import STEPS, StaffPitch
from seyir.dsp.tuning import makams
from seyir.dsp.tuning.commas import OCTAVE_COMMAS
from seyir.dsp.tuning.perdes import perde_name
from seyir.streamer.scores.library import open_library

MAKAM_TABLE = Path(makams.__file__).with_suffix(".csv")
CESNI_TABLE = Path(cesni.__file__).with_name("cesni_places.csv")

_LEAST_SHARE = 0.02
_LEAST_LISTED_SHARE = 0.005
_LEAST_SCORES_SHARE = 0.1
_STEP_COMMAS = (4, 5, 8, 9, 10, 12, 13, 14)
_OTHER_OCTAVE_WEIGHT = 0.1
_ON_THE_OCTAVE = 3.0
_UNSEEN = 1e-4

Row = dict[str, str]


class PlainMelody(NamedTuple):
    """A score's pitches with repeated notes joined, their lengths, and where a rest follows."""

    pitches: list[StaffPitch]
    durations_s: list[float]
    rests: list[bool]


def line_of(score: Score) -> PlainMelody:
    """The melody without its grace notes."""
    line = PlainMelody([], [], [])
    for note in score.notes:
        if note.grace or not (note.pitch or line.pitches):
            continue
        if not note.pitch:
            line.rests[-1] = True
        elif line.pitches and line.pitches[-1] == note.pitch and not line.rests[-1]:
            line.durations_s[-1] += note.duration_s
        else:
            for column, value in zip(line, (note.pitch, note.duration_s, False), strict=True):
                column.append(value)
    return line


def count_row(lines: list[PlainMelody]) -> Row:
    """The counted columns. Of last notes that are equally common, the karar is the longer held."""
    notes = [(np.array([p.commas for p in line.pitches]), line.durations_s) for line in lines]
    commas, durations_s = map(np.concatenate, zip(*notes, strict=True))
    endings = Counter(line.pitches[-1] for line in lines)
    final = max(endings, key=lambda p: (endings[p], durations_s[commas == p.commas].sum()))
    karar = final.commas
    medians = [np.quantile(c, 0.5, weights=d, method="inverted_cdf") for c, d in notes]
    shares = np.bincount((commas - karar) % OCTAVE_COMMAS, durations_s) / durations_s.sum()
    listed = np.flatnonzero(shares >= _LEAST_LISTED_SHARE).tolist()
    return {
        "scores": str(len(lines)),
        "karar": str(karar),
        "centre": str(round(float(np.mean(medians)) - karar)),
        "degrees": " ".join(str(d) for d in listed if d and shares[d] > _LEAST_SHARE),
        "up": " ".join(map(str, count_scale(lines, final, listed, rising=True))),
        "down": " ".join(map(str, count_scale(lines, final, listed, rising=False)[::-1])),
        "shares": " ".join(f"{d}:{math.floor(100 * shares[d] + 0.5)}" for d in listed),
    }


def count_scale(
    lines: list[PlainMelody], karar: StaffPitch, used: list[int], *, rising: bool
) -> list[int]:
    """The seven perdes above the karar, one on each line and space, whose steps are commonest.

    A step counts when the melody takes it in the given direction, and a little in other octaves.
    Only the `used` degrees may be in the scale.
    """
    taken: dict[tuple[int, int, int], float] = defaultdict(float)
    for line in lines:
        for pair, count in Counter(pairwise(line.pitches)).items():
            low, high = pair if rising else pair[::-1]
            if high.position - low.position == 1:
                octaves, place = divmod(low.position - karar.position, len(STEPS))
                base = karar.commas + octaves * OCTAVE_COMMAS
                weight = count / len(line.pitches) * (_OTHER_OCTAVE_WEIGHT if octaves else 1)
                taken[place, low.commas - base, high.commas - base] += weight
    paths: dict[int, tuple[float, list[int]]] = {0: (0.0, [])}
    for place in range(len(STEPS)):
        longer: dict[int, tuple[float, list[int]]] = {}
        for low, (value, path) in paths.items():
            for high in (low + step for step in _STEP_COMMAS):
                if high % OCTAVE_COMMAS in used:
                    found = (value + math.log(taken[place, low, high] + _UNSEEN), [*path, high])
                    longer[high] = max(found, longer.get(high, found))
        paths = longer
    tops = (top for top in paths if OCTAVE_COMMAS - 5 <= top <= OCTAVE_COMMAS)
    best = max(tops, key=lambda top: paths[top][0] + _ON_THE_OCTAVE * (top == OCTAVE_COMMAS))
    return paths[best][1]


def rare_steps(lines: list[PlainMelody], row: Row) -> Iterator[str]:
    """The steps of the row's scales that few of the scores take, in any octave."""
    takers = Counter(
        step
        for line in lines
        for step in {
            (a.commas % OCTAVE_COMMAS, b.commas - a.commas) for a, b in pairwise(line.pitches)
        }
    )
    for scale in (f"0 {row['up']}", f"{row['down']} 0"):
        for a, b in pairwise(int(row["karar"]) + int(degree) for degree in scale.split()):
            if (count := takers[a % OCTAVE_COMMAS, b - a]) < _LEAST_SCORES_SHARE * len(lines):
                yield f"{perde_name(a)} to {perde_name(b)} is in {count} of {len(lines)} scores"


def cadences(line: PlainMelody) -> set[tuple[int, str]]:
    """The root and the çeşni of each phrase that rests on a note after using all its degrees."""
    commas = [pitch.commas for pitch in line.pitches]
    long_s = 2 * float(np.median(line.durations_s))
    found = set()
    for end, root in enumerate(commas):
        if not (line.rests[end] or line.durations_s[end] >= 0.99 * long_s):
            continue
        degrees = {0}
        for before in reversed(commas[max(end - 24, 0) : end]):
            if not -9 <= before - root <= 32:
                break
            degrees.add(max(before - root, 0))
            if len(degrees) > 5:
                break
            if name := _shape_name(tuple(sorted(degrees)), root):
                found.add((root, name))
    return found


@cache
def _shape_name(degrees: tuple[int, ...], root: int) -> str | None:
    """The çeşni with these degrees. Only one with an augmented second may be a comma out."""
    shapes = [
        shape
        for shape in cesni.SHAPES
        if len(shape.degrees_commas) == len(degrees)
        and shape.perde in (None, root % OCTAVE_COMMAS)
        and np.abs(np.subtract(shape.degrees_commas, degrees)).max()
        <= (12 in np.diff(shape.degrees_commas))
    ]
    shapes.sort(key=lambda shape: shape.perde is None)
    return f"{shapes[0].name}{len(degrees)}" if shapes else None


def count_cesnis(makam: str, lines: list[PlainMelody]) -> list[Row]:
    """The çeşnis on each perde that a tenth of the scores have, and two where there are enough."""
    counts = Counter(found for line in lines for found in cadences(line))
    least = max(_LEAST_SCORES_SHARE * len(lines), 1 + (len(lines) >= makams.FEWEST_SURE_SCORES))
    on_perde = defaultdict(list)
    for (root, name), count in sorted(counts.items()):
        if count >= least:
            on_perde[root].append(name)
    return [{"makam": makam, "perde": str(p), "cesnis": " ".join(n)} for p, n in on_perde.items()]


def _read(table: Path) -> list[Row]:
    with table.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _write(table: Path, rows: list[Row]) -> None:
    with table.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, rows[0], lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--write", action="store_true", help="rewrite the tables")
    args = parser.parse_args()
    library = open_library(args.data / "makam" / "symbtr.tar.xz")
    names = defaultdict(list)
    for entry in library.entries:
        names[entry.makam].append(entry.name)
    rows, places = [], []
    for row in _read(MAKAM_TABLE):
        lines = [line_of(library.load(name)) for name in names.pop(row["slug"])]
        rows.append(row | count_row(lines))
        if row["taught"] == "1":
            rows[-1] |= {"up": row["up"], "down": row["down"]}
            for step in rare_steps(lines, rows[-1]):
                print(f"{row['slug']}: {step}.")
        places += count_cesnis(row["slug"], lines)
    for slug in names:
        print(f"{slug}: has scores, and no row.")
    for table, counted in ((MAKAM_TABLE, rows), (CESNI_TABLE, places)):
        kept = _read(table)
        differing = [row for row in counted if row not in kept]
        if args.write:
            _write(table, counted)
        else:
            print(
                *(",".join(row.values()) for row in differing), sep="\n", end="\n" * bool(differing)
            )
        print(f"{table.name}: {len(counted) - len(differing)} of {len(counted)} rows agreed.")


if __name__ == "__main__":
    main()
