"""A WAV file of mono 32-bit floats that is valid after every write.

Past 4 GB it turns into RF64 in place, as EBU Tech 3306 provides: the JUNK chunk becomes the
ds64 chunk, which holds 64-bit sizes.
"""

import struct
from io import FileIO
from pathlib import Path

from seyir.dsp.frames import Samples

SAMPLE_BYTES = 4
_HEADER = struct.Struct("<4sI4s 4sIQQQI 4sIHHIIHH 4sI")
HEADER_BYTES = _HEADER.size
_IEEE_FLOAT = 3
_MAX_SIZE = 0xFFFFFFFF


def write_all(file: FileIO, data: bytes) -> None:
    """An unbuffered write may stop short, just before the one that reports a full disk."""
    rest = memoryview(data)
    while rest:
        rest = rest[file.write(rest) :]


def header(sample_rate: int, samples: int) -> bytes:
    """What precedes that many samples."""
    data = samples * SAMPLE_BYTES
    riff = data + HEADER_BYTES - 8
    if riff < _MAX_SIZE:
        start = (b"RIFF", riff, b"WAVE", b"JUNK", 28, 0, 0, 0, 0)
    else:
        start = (b"RF64", _MAX_SIZE, b"WAVE", b"ds64", 28, riff, data, samples, 0)
        data = _MAX_SIZE
    layout = (_IEEE_FLOAT, 1, sample_rate, sample_rate * SAMPLE_BYTES, SAMPLE_BYTES, 32)
    return _HEADER.pack(*start, b"fmt ", 16, *layout, b"data", data)


class GrowingWav:
    """A WAV file that is whole after every append. It creates `path`, which must not exist."""

    def __init__(self, path: Path, sample_rate: int) -> None:
        self._sample_rate = sample_rate
        self._file = FileIO(path, "x")
        try:
            write_all(self._file, header(sample_rate, 0))
        except OSError:
            self._file.close()
            raise

    def append(self, samples: Samples) -> None:
        """Add the samples. If only some fit, the header counts those before the error is raised."""
        try:
            write_all(self._file, samples.astype("<f4").tobytes())
        finally:
            written = (self._file.tell() - HEADER_BYTES) // SAMPLE_BYTES
            self._file.seek(0)
            write_all(self._file, header(self._sample_rate, written))
            self._file.seek(HEADER_BYTES + written * SAMPLE_BYTES)

    def fileno(self) -> int:
        return self._file.fileno()

    def close(self) -> None:
        self._file.close()
