"""A followed score on the live grid, and the written note against which a player is judged."""

from collections.abc import Iterator

from seyir.dsp.tuning.commas import OCTAVE_COMMAS, commas_between, wrap_octave
from seyir.dsp.tuning.grid import Grid, Step
from seyir.dsp.tuning.makams import MAKAMS
from seyir.streamer.live.piece_tracker import LivePiece
from seyir.streamer.live.reading import Reading
from seyir.streamer.live.state import Now

_AGREE_COMMAS = 2.5
_BEFORE_S, _AFTER_S = 0.6, 0.25  # a note is named later than the follower moves on to it


def score_rast_commas(piece: LivePiece, reading: Reading) -> float | None:
    """Where the score's rast lies on the grid, or None if the two disagree about the perdes."""
    grid = reading.grid
    if not (piece.rast_hz and (reading.ahenk or reading.tonic_hz)):
        return None
    heard = commas_between(grid.karar_hz, piece.rast_hz)
    if grid.makam not in MAKAMS:
        return _closest(grid, heard).commas
    written = -MAKAMS[grid.makam].karar_commas
    if abs(wrap_octave(heard - written)) > _AGREE_COMMAS:
        return None
    return written + OCTAVE_COMMAS * round((heard - written) / OCTAVE_COMMAS)


def written_step(now: Now) -> Step | None:
    """The written note. At the edge of two, it is the one that she is on."""
    piece, grid = now.piece, now.reading.grid
    if not piece or piece.note is None or (rast := score_rast_commas(piece, now.reading)) is None:
        return None
    pitch = piece.score.notes[piece.note].commas
    if now.centre_hz:
        sung = commas_between(grid.karar_hz, now.centre_hz) - rast
        misses = {near: abs(wrap_octave(sung - near)) for near in _pitches_near(piece, piece.note)}
        fitting = [near for near, miss in misses.items() if miss <= _AGREE_COMMAS]
        if fitting and pitch not in fitting:
            pitch = min(fitting, key=lambda near: misses[near])
    return None if pitch is None else _closest(grid, rast + pitch)


def _pitches_near(piece: LivePiece, note: int) -> Iterator[int]:
    """Those of the notes that are written from just before her place to just after it."""
    notes = piece.score.notes
    into_s = piece.progress * notes[note].duration_s
    for indices, reach_s in (
        (range(note, -1, -1), _BEFORE_S * piece.tempo + notes[note].duration_s - into_s),
        (range(note, len(notes)), _AFTER_S * piece.tempo + into_s),
    ):
        for index in indices:
            if (pitch := notes[index].commas) is not None:
                yield pitch
            if (reach_s := reach_s - notes[index].duration_s) <= 0:
                break


def _closest(grid: Grid, commas: float) -> Step:
    return min(grid.around(commas), key=lambda step: abs(step.commas - commas))
