"""From a score to the files of a piece."""

import zlib

import numpy as np
import soundfile

from seyir.recordings import DemoPiece
from seyir.recordings.instruments import INSTRUMENTS, SAMPLE_RATE_HZ, in_room
from seyir.recordings.performance import CONTROL_RATE_HZ, Curve, perform
from seyir.recordings.scores import SCORES

_TRUTH_HOP = 10


def render(piece: DemoPiece) -> tuple[Curve, Curve]:
    """The sound, and rows of time and pitch. The makam's name is the seed."""
    rng = np.random.default_rng(zlib.crc32(piece.makam.encode()))
    score = SCORES[piece.makam]
    instrument = INSTRUMENTS[score.instrument]
    played = perform(score, instrument.manner, piece.tonic_hz, rng)
    f0_hz = np.where(played.level > 0, played.f0_hz, 0)
    truth = np.column_stack((np.arange(len(f0_hz)) / CONTROL_RATE_HZ, f0_hz))
    return in_room(instrument.play(played, rng), rng), truth[::_TRUTH_HOP]


def save(piece: DemoPiece) -> None:
    """Write the piece's audio and its truth."""
    sound, truth = render(piece)
    with soundfile.SoundFile(
        piece.audio_path, "w", SAMPLE_RATE_HZ, 1, compression_level=0.3
    ) as ogg:
        ogg.title = piece.title
        for start in range(0, len(sound), SAMPLE_RATE_HZ):  # libvorbis copies a write to the stack
            ogg.write(sound[start : start + SAMPLE_RATE_HZ])
    np.savetxt(piece.truth_path, truth, "%.2f,%.6g", header="time_s,f0_hz", comments="")
