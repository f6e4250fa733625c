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
from seyir.dsp.recognition.notes import TICK_S
from seyir.dsp.tuning.commas import OCTAVE_COMMAS
from seyir.dsp.tuning.makams import MAKAMS

TRACK_HOP_S = 512 / 44100

_RAST = 296
_PLAIN_NOTE = "9"
_TONIC_HZ = 220.0


class Score(NamedTuple):
    """Pitches in commas from rast, with NaN for a rest."""

    makam: str
    commas: Floats
    durations_s: Floats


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
                (r[5], r[8]) for r in rows if len(r) > 8 and r[1] == _PLAIN_NOTE and r[8] != "0"
            ]
            if notes:
                pitch, duration_ms = np.array(notes, np.float64).T
                makam = Path(member.name).name.split("--")[0]
                yield Score(makam, np.where(pitch > 0, pitch - _RAST, np.nan), duration_ms / 1000)


def perform(score: Score, rng: np.random.Generator) -> LabelledContour:
    """A synthetic performance: its own tempo and tuning, with glides, vibrato and unsteadiness."""
    ends_s = np.cumsum(score.durations_s) * np.exp(rng.normal(0, 0.2))
    time_s = np.arange(0, ends_s[-1], TICK_S)
    commas = score.commas - MAKAMS[score.makam].karar_commas
    tuning = np.append(0, rng.normal(0, 0.4, OCTAVE_COMMAS - 1))
    commas += tuning[np.nan_to_num(commas).astype(int) % OCTAVE_COMMAS]
    commas += rng.normal(0, 0.4, len(commas))
    held = np.pad(commas[np.searchsorted(ends_s, time_s)], 1, mode="edge")
    line = np.convolve(held, np.ones(3) / 3, "valid") + rng.normal(0, 0.25, len(time_s))
    line += rng.uniform(0, 0.8) * np.sin(2 * np.pi * rng.uniform(4.5, 6.5) * time_s)
    f0_hz = np.nan_to_num(_TONIC_HZ * 2 ** (line / OCTAVE_COMMAS))
    return LabelledContour(contour(f0_hz, TICK_S), score.makam, _TONIC_HZ)
