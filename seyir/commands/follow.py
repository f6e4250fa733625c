"""`seyir follow`: the place in a score, as the live page would have shown it."""

import csv
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from seyir.commands import _options as options
from seyir.commands import _practice as practice

if TYPE_CHECKING:
    from seyir.dsp.frames import Frames

_LINES_PER_S = 20
_COLUMNS = ("time_s", "row", "bar", "section", "karar_hz", "tempo_ratio")


def command(
    file: practice.Source,
    score: Annotated[
        str,
        typer.Option(
            "--score",
            metavar="FILE|NAME",
            help="A score's file, or its name or title in the library.",
        ),
    ],
    scores: options.Scores = None,
    method: options.Method = "auto",
    channel: options.Channel = None,
    hop: options.Hop = None,
) -> None:
    """Follow a performance through its score, and write the place as CSV.

    A line depends only on the sound up to its time. Its row is empty while the place is unknown.
    """
    from seyir.dsp.alignment.follower import ScoreFollower
    from seyir.dsp.tuning.commas import transpose
    from seyir.streamer.files.tables.cells import safe_cell
    from seyir.streamer.scores.library import find_score

    piece = find_score(score, scores)
    follower = ScoreFollower(piece)
    writer = csv.writer(sys.stdout, lineterminator="\n")
    for line, (time_s, frames) in enumerate(_as_heard(file, method, channel, hop)):
        if not line:
            writer.writerow(_COLUMNS)
        cells: tuple[object, ...] = ("",) * (len(_COLUMNS) - 1)
        if place := follower.push(frames):
            note = piece.notes[place.note]
            karar_hz = transpose(place.rast_hz, piece.karar_commas)
            cells = (
                note.row,
                note.bar,
                safe_cell(note.section),
                f"{karar_hz:.2f}",
                f"{place.tempo:.2f}",
            )
        writer.writerow((f"{time_s:.2f}", *cells))


def _as_heard(
    file: Path, method: str, channel: int | None, hop_s: float | None
) -> Iterator[tuple[float, "Frames"]]:
    """The time of each line, with the frames that have become known since the line before."""
    import numpy as np

    from seyir.dsp.frames import Frames
    from seyir.dsp.pitch.methods import create
    from seyir.streamer.analysis.offline import is_table
    from seyir.streamer.files.audiofile import AudioFile
    from seyir.streamer.files.tables import read_contour
    from seyir.streamer.takes import is_take, open_take

    if is_take(file) or is_table(file):
        frames = open_take(file).contour() if is_take(file) else read_contour(file, hop_s=hop_s)
        span = frames.time_s[[0, -1]] * _LINES_PER_S if len(frames.time_s) else np.zeros(2)
        first = 0
        for line in range(int(span[0]), int(np.ceil(span[1])) + 1):
            end = int(np.searchsorted(frames.time_s, line / _LINES_PER_S, "right"))
            yield line / _LINES_PER_S, Frames(*(column[first:end] for column in frames))
            first = end
        return
    with AudioFile(file, channel=channel) as audio:
        estimator, samples = create(method, audio.sample_rate, live=True), 0
        for block in audio.blocks(audio.sample_rate // _LINES_PER_S):
            samples += len(block)
            yield np.ceil(100 * samples / audio.sample_rate) / 100, estimator.push(block)
