"""A user's labelled recordings, read for training."""

import warnings
from collections import Counter
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np

from seyir.dsp.errors import InputWarning, SeyirError
from seyir.dsp.frames import Frames
from seyir.dsp.recognition.decision import final_hz
from seyir.dsp.recognition.learning.examples import LabelledContour, remember
from seyir.streamer.analysis.offline import load_contour
from seyir.streamer.files.tables import read_labels
from seyir.streamer.jobs.batch import Batch

MAX_LABELS = 200

_LEAST_MELODY_S = 3.0
_FEW = 5


def read_performances(
    table: Path, *, method: str, channel: int | None, hop_s: float | None, jobs: int | None
) -> list[LabelledContour]:
    """Every row of a table of labels. Rows that cannot be used are refused together."""
    labels = {label.file.absolute(): label for label in read_labels(table)}
    _check_classes(table, [label.makam for label in labels.values()])
    files = [label.file for label in labels.values()]
    if missing := [str(file) for file in files if not file.is_file()]:
        more = f" and {len(missing) - 3} more" if len(missing) > 3 else ""
        raise SeyirError(
            f"{table}: there is no file {', '.join(missing[:3])}{more}. "
            "Give each file's path from the table's folder."
        )
    performances = []
    work = partial(_read, method, channel, hop_s)
    for file, (frames, last_hz) in Batch(files).run(work, jobs=jobs):
        label = labels[file.absolute()]
        works = (label.work,) if label.work else ()
        performances.append(LabelledContour(frames, label.makam, label.tonic_hz or last_hz, works))
    if unknown := sum(label.tonic_hz is None for label in labels.values()):
        _warn(f"{table}: {unknown} of the rows give no tonic, so the final note is taken for it.")
    return performances


def _check_classes(table: Path, makams: Sequence[str]) -> None:
    counts = Counter(makams)
    if not 2 <= len(counts) <= MAX_LABELS:
        raise SeyirError(
            f"{table}: a model needs from 2 to {MAX_LABELS} labels, not {len(counts)}."
        )
    if few := [makam for makam, count in counts.items() if count < _FEW]:
        _warn(f"{table}: fewer than {_FEW} recordings will teach little: {', '.join(few)}.")


def _read(
    method: str, channel: int | None, hop_s: float | None, file: Path
) -> tuple[Frames, float]:
    frames = load_contour(file, hop_s=hop_s, method=method, channel=channel)
    memory = next(remember(frames, [(np.inf, True)]))
    if memory.heard_s < _LEAST_MELODY_S:
        raise SeyirError(f"{file}: has under {_LEAST_MELODY_S:g} s of melody. Take out its row.")
    return frames, final_hz(memory)


def _warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=3)
