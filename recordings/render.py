"""From a score to the files of a piece."""

import zlib

import numpy as np
import soundfile

from seyir.recordings import DemoPiece
from seyir.recordings.instruments import INSTRUMENTS, SAMPLE_RATE_HZ, in_room
from seyir.recordings.performance import CONTROL_RATE_HZ, ControlCurves, Curve, perform
from seyir.recordings.scores import SCORES
from seyir.recordings.transcription import transcribe

_TRUTH_HOP = 10


def _perform(piece: DemoPiece) -> tuple[ControlCurves, np.random.Generator]:
    """The makam's name is the seed."""
    rng = np.random.default_rng(zlib.crc32(piece.makam.encode()))
    score = SCORES[piece.makam]
    return perform(score, INSTRUMENTS[score.instrument].manner, piece.tonic_hz, rng), rng


def notate(piece: DemoPiece) -> str:
    """The text of the piece's score, with the times of its audio."""
    return transcribe(SCORES[piece.makam], _perform(piece)[0].phrases)


def render(piece: DemoPiece) -> tuple[Curve, Curve]:
    """The sound, and rows of time and pitch."""
    played, rng = _perform(piece)
    instrument = INSTRUMENTS[SCORES[piece.makam].instrument]
    f0_hz = np.where(played.level > 0, played.f0_hz, 0)
    truth = np.column_stack((np.arange(len(f0_hz)) / CONTROL_RATE_HZ, f0_hz))
    return in_room(instrument.play(played, rng), rng), truth[::_TRUTH_HOP]


def save(piece: DemoPiece) -> None:
    """Write the piece's audio, its truth and its score."""
    piece.score_path.write_text(notate(piece), encoding="utf-8", newline="\n")
    sound, truth = render(piece)
    with soundfile.SoundFile(
        piece.audio_path, "w", SAMPLE_RATE_HZ, 1, compression_level=0.3
    ) as ogg:
        ogg.title = piece.title
        for start in range(0, len(sound), SAMPLE_RATE_HZ):  # libvorbis copies a write to the stack
            ogg.write(sound[start : start + SAMPLE_RATE_HZ])
    np.savetxt(piece.truth_path, truth, "%.2f,%.6g", header="time_s,f0_hz", comments="")
