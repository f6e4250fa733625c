"""A file's pitch contour, as fast as it can be had."""

import warnings
from collections.abc import Iterator
from pathlib import Path

from seyir.dsp.errors import InputWarning
from seyir.dsp.frames import Frames, join
from seyir.dsp.pitch.methods import FMAX_HZ, FMIN_HZ, HIGHEST_HZ, create
from seyir.dsp.pitch.outside import RangeWatch, wider_range
from seyir.streamer.files.audiofile import AudioFile
from seyir.streamer.files.decoders.signatures import has_audio_signature
from seyir.streamer.files.probe import read_head
from seyir.streamer.files.tables import read_contour
from seyir.streamer.files.text import peek

_WORKBOOKS = (".xlsx", ".xls", ".ods", ".numbers")
# Of all that has a pitch. Less than this out of range is a stray sound, and not worth a warning.
_NOTABLE_SHARE = 0.02


def is_table(path: Path) -> bool:
    """Whether the file is text, and so a pitch table if it is anything that Seyir reads."""
    head = read_head(path)
    if has_audio_signature(head):
        return False
    return peek(head) is not None or path.suffix.lower() in _WORKBOOKS


def track_file(
    path: Path,
    *,
    method: str = "auto",
    live: bool = False,
    fmin_hz: float = FMIN_HZ,
    fmax_hz: float = FMAX_HZ,
    channel: int | None = None,
) -> Iterator[Frames]:
    """The contour of an audio file, in runs of frames and in constant memory."""
    with AudioFile(path, channel=channel) as audio:
        estimator = create(method, audio.sample_rate, fmin_hz=fmin_hz, fmax_hz=fmax_hz, live=live)
        for block in audio.blocks(4 * audio.sample_rate):
            yield estimator.push(block)
        yield estimator.flush()
    _tell_of_outside(path, estimator.outside, fmin_hz, fmax_hz)


def _tell_of_outside(path: Path, outside: RangeWatch, fmin_hz: float, fmax_hz: float) -> None:
    if outside.share < _NOTABLE_SHARE:
        return
    lowest_hz, highest_hz = outside.span_hz
    found, cures = [], []
    if lowest_hz < fmin_hz:
        found.append(f"down to {lowest_hz:.0f} Hz")
        cures.append(f"--fmin {wider_range(lowest_hz, fmin_hz, fmax_hz)[0]:g}")
    if highest_hz > fmax_hz:
        found.append(f"up to {highest_hz:.0f} Hz")
        cures.append(f"--fmax {wider_range(highest_hz, fmin_hz, fmax_hz)[1]:g}")
    cure = f"To widen the range, track it with {' '.join(cures)}."
    if highest_hz > HIGHEST_HZ:
        cure += f" No range goes over {HIGHEST_HZ:g} Hz."
    warnings.warn(
        f"{path}: {outside.duration_s:.1f} s of sound, {' and '.join(found)}, is out of the range "
        f"of {fmin_hz:g} to {fmax_hz:g} Hz, and is left unvoiced. {cure}",
        InputWarning,
        stacklevel=2,
    )


def load_contour(
    path: Path,
    *,
    hop_s: float | None = None,
    method: str = "auto",
    live: bool = False,
    fmin_hz: float = FMIN_HZ,
    fmax_hz: float = FMAX_HZ,
    channel: int | None = None,
) -> Frames:
    """The whole contour of an audio file or a pitch table."""
    if is_table(path):
        return read_contour(path, hop_s=hop_s)
    return join(
        track_file(
            path, method=method, live=live, fmin_hz=fmin_hz, fmax_hz=fmax_hz, channel=channel
        )
    )
