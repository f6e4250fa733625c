"""From a file or a take to what the practice analyses need, for the page and the command line."""

from pathlib import Path

from dsp.errors import SeyirError
from dsp.tuning.scala import MAX_SCALA_BYTES, parse_scala
from dsp.tuning.tunings import Tuning, find_tuning


def load_tuning(name_or_path: str | Path, *, a4_hz: float = 440.0) -> Tuning:
    """A built-in tuning by name, or a Scala file."""
    from streamer.text import read_text

    path = Path(name_or_path)
    if not path.suffix and not path.is_file():
        return find_tuning(str(name_or_path), a4_hz=a4_hz)
    if path.is_file() and path.stat().st_size > MAX_SCALA_BYTES:
        raise SeyirError(f"{path} is over {MAX_SCALA_BYTES // 1024} kB, too large for a scale.")
    return parse_scala(read_text(path), path.name)
