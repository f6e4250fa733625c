"""A file's pitch contour, as fast as it can be had."""

from collections.abc import Iterator
from pathlib import Path

from seyir.dsp.frames import Frames, join
from seyir.dsp.pitch.methods import FMAX_HZ, FMIN_HZ, create
from seyir.streamer.files.audiofile import AudioFile
from seyir.streamer.files.decoders.signatures import has_audio_signature
from seyir.streamer.files.probe import read_head
from seyir.streamer.files.tables import read_contour
from seyir.streamer.files.text import peek

_WORKBOOKS = (".xlsx", ".xls", ".ods", ".numbers")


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
