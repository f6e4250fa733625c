"""The performances with known scores that the benchmarks of pieces share."""

import csv
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from seyir.dsp.frames import Frames
from seyir.dsp.recognition.learning.examples import LabelledContour
from seyir.dsp.scores.score import Score
from seyir.streamer.scores.library import Library, open_library
from training.makam.corpus import TRACK_HOP_S, contour


def symbtr(data: Path) -> Library:
    return open_library(data / "makam" / "symbtr.tar.xz")


def read_rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def unpack(cents: NDArray[np.uint16]) -> Frames:
    """A track as the data sets store it: cents above 10 Hz, and 0 where unvoiced."""
    return contour(np.where(cents > 0, 10 * 2 ** (cents / 1200), 0.0), TRACK_HOP_S)


def opening(data: Path, row: dict[str, str], seconds: float) -> Frames:
    """The first seconds of the track that has this row of DATA/makam/tracks/labels.csv."""
    with np.load(data / "makam" / "tracks" / f"{row['makam']}.npz") as tracks:
        return unpack(tracks[row["id"]][: round(seconds / TRACK_HOP_S)])


def improvisations(data: Path) -> list[LabelledContour]:
    """The first minute of each taksim and gazel."""
    return [
        LabelledContour(opening(data, row, 60), row["makam"], float(row["tonic_hz"]), ())
        for row in read_rows(data / "makam" / "tracks" / "labels.csv")
        if row["form"] in ("taksim", "gazel")
    ]


def followed(data: Path) -> list[tuple[Frames, Score]]:
    """The performances whose sections are marked, each with its score."""
    folder, library = data / "makam" / "following", symbtr(data)
    tracks = np.load(folder / "tracks.npz")
    names = {row["id"]: row["score"] for row in read_rows(folder / "sections.csv")}
    return [(unpack(tracks[key]), library.load(name)) for key, name in names.items()]
