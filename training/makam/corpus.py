"""The training data, in DATA/makam: performances' pitch tracks, and the SymbTr scores."""

import csv
import re
import tarfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from seyir.dsp.frames import Floats, Frames
from seyir.dsp.recognition.learning.examples import LabelledContour
from seyir.dsp.tuning.makams import find_makam

TRACK_HOP_S = 512 / 44100

_RAST = 296
_FIRST_MARK = 51  # lower codes are notes, plain or ornamented


class Score(NamedTuple):
    """A written melody: pitches in commas from rast, with NaN for a rest."""

    makam: str
    commas: Floats
    durations_s: Floats
    name: str = ""


def read_tracks(data: Path) -> list[LabelledContour]:
    """The labelled pitch tracks, in the order of their table."""
    folder = data / "makam" / "tracks"
    with (folder / "labels.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    archives = {makam: np.load(folder / f"{makam}.npz") for makam in {row["makam"] for row in rows}}
    performances = []
    for row in rows:
        cents = archives[row["makam"]][row["id"]]
        f0_hz = np.where(cents > 0, 10 * 2 ** (cents / 1200), 0.0)
        works = tuple(re.findall(r"\w+", row["works"]))
        frames = contour(f0_hz, TRACK_HOP_S)
        performances.append(LabelledContour(frames, row["makam"], float(row["tonic_hz"]), works))
    return performances


def contour(f0_hz: Floats, hop_s: float) -> Frames:
    """Frames at an even hop."""
    return Frames(np.arange(len(f0_hz)) * hop_s, f0_hz, np.broadcast_to(1.0, f0_hz.shape))


def read_scores(data: Path) -> Iterator[Score]:
    """Every score that has notes."""
    with tarfile.open(data / "makam" / "symbtr.tar.xz") as archive:
        for member in archive:
            file = archive.extractfile(member) if member.name.endswith(".txt") else None
            lines = file.read().decode(errors="replace").splitlines()[1:] if file else []
            rows = [line.split("\t") for line in lines]
            notes = [
                (r[5], r[8]) for r in rows if len(r) > 8 and int(r[1]) < _FIRST_MARK and r[8] != "0"
            ]
            if notes:
                pitch, duration_ms = np.array(notes, np.float64).T
                name, commas = Path(member.name).stem, np.where(pitch > 0, pitch - _RAST, np.nan)
                yield Score(find_makam(name.split("--")[0]).slug, commas, duration_ms / 1000, name)


def read_pieces(data: Path) -> list[tuple[str, ...]]:
    """For each pitch track, the names of the scores that it is known to play."""
    folder = data / "makam" / "tracks"
    with (folder / "pieces.csv").open(encoding="utf-8", newline="") as file:
        pieces = {row["id"]: tuple(row["score"].split(";")) for row in csv.DictReader(file)}
    with (folder / "labels.csv").open(encoding="utf-8", newline="") as file:
        return [pieces.get(row["id"], ()) for row in csv.DictReader(file)]
