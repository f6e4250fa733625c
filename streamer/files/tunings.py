"""Tunings as a user names them."""

from pathlib import Path

from seyir.dsp.tuning.scala import MAX_SCALA_BYTES, parse_scala
from seyir.dsp.tuning.tunings import Tuning, find_tuning
from seyir.streamer.files.text import read_text


def load_tuning(name_or_path: str | Path, *, a4_hz: float = 440.0) -> Tuning:
    """A built-in tuning by name, or a Scala file."""
    path = Path(name_or_path)
    if not path.suffix and len(path.parts) <= 1 and not path.is_file():
        return find_tuning(str(name_or_path), a4_hz=a4_hz)
    return parse_scala(read_text(path, max_bytes=MAX_SCALA_BYTES), path.name)
