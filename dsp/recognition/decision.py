"""From the scores of every makam on every tonic, the locks and the library to a guess."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from seyir.dsp.frames import Floats
from seyir.dsp.recognition.circle import BIN_COMMAS, blur, crests, offsets, sum_octaves
from seyir.dsp.recognition.fusion import fuse, named_piece
from seyir.dsp.recognition.guess import OTHER, Candidate, Guess, NamedPiece, PieceMatch
from seyir.dsp.recognition.melodic import degrees_commas, melodic
from seyir.dsp.recognition.memory import PitchStatistics
from seyir.dsp.recognition.scorer import SAME_TONIC, Scorer, probabilities
from seyir.dsp.recognition.ticks import FLOOR_HZ, to_commas
from seyir.dsp.tuning.commas import OCTAVE_COMMAS, transpose
from seyir.dsp.tuning.makams import MAKAMS

CANDIDATES = 5

_KARARS = 4
_PAIRS = 48
_UNLIKELY = 0.002
_TRUST_IN_PEAK = 0.75  # the rest is in the scorer, which has weighed all the degrees
_LOCK_WIDTH_COMMAS = 0.4
_UNKNOWN_CENTRE_COMMAS = 22.0


def decide(
    scorer: Scorer,
    memory: PitchStatistics,
    *,
    tonic_hz: float | None,
    makam: str | None,
    ended: bool,
    pieces: Sequence[PieceMatch] = (),
    drift_commas: float = 0.0,
) -> Guess:
    """The likeliest makams and karars. `drift_commas` takes the memory's pitches to true ones."""
    makams, scores = list(scorer.centres_commas), scorer.scores(memory, ended=ended)
    floor_hz = transpose(FLOOR_HZ, drift_commas)
    if makam is not None:
        makams, scores = [makam], scores[[makams.index(makam)]]
    if pieces:
        makams, scores = fuse(makams, scores, pieces, floor_hz=floor_hz, locked=makam is not None)
    if tonic_hz is not None:
        # She may have locked it at any point of her drift.
        width = _LOCK_WIDTH_COMMAS + abs(memory.drift_commas - memory.first_drift_commas) / 2
        locked = to_commas(tonic_hz) - memory.mean_drift_commas
        scores = scores - 0.5 * (offsets(locked) / width) ** 2
    piece = named_piece(pieces)
    belief = 1.0 if piece else melodic(memory)
    joint = probabilities(scores)
    karars, near = _karars(joint, memory)
    median_commas = memory.median_commas()

    def pair(row: int, column: int) -> Candidate:
        # The karar takes the octave that puts the melody where this makam's melodies lie.
        expected = median_commas - _centre_commas(makams[row], scorer)
        octaves = round((expected - karars[column]) / OCTAVE_COMMAS)
        hz = round(transpose(floor_hz, karars[column] + OCTAVE_COMMAS * octaves), 2)
        return Candidate(makams[row], tonic_hz or hz, min(belief * float(near[row, column]), 1.0))

    order = np.argsort(-near, axis=None, kind="stable")[:_PAIRS]
    order = order[: max(np.count_nonzero(near > _UNLIKELY), (CANDIDATES + 1) * len(karars))]
    pairs = [pair(*divmod(index, len(karars))) for index in order.tolist()]
    distinct = {one.makam: one for one in reversed(pairs) if one.makam != OTHER}
    candidates = [one for one in pairs if distinct.get(one.makam) is one]
    guess = Guess(
        tuple(candidates[:CANDIDATES]),
        tuple(pairs),
        NamedPiece(piece.name, piece.rast_hz) if piece else None,
    )
    if belief < 0.5:
        return guess
    scale_hz = tuple(round(transpose(floor_hz, commas), 2) for commas in degrees_commas(memory))
    drift = memory.drift_commas - memory.first_drift_commas
    return replace(guess, scale_hz=scale_hz, drift_commas=drift)


def final_hz(memory: PitchStatistics) -> float:
    """The pitch class, in the lowest octave, on which the piece came to rest."""
    closing = sum_octaves(memory["last"] + 0.25 * memory["closing"]) @ blur(1.0)
    return transpose(FLOOR_HZ, _refine(sum_octaves(memory["held"]), BIN_COMMAS[closing.argmax()]))


def _karars(joint: Floats, memory: PitchStatistics) -> tuple[list[float], Floats]:
    """The few likely karars, in commas, and the probability of each makam on each."""
    held = sum_octaves(memory["sounding"] + memory["held"] + memory["long"] + 8 * memory["closing"])
    held = held @ blur(0.5)
    tonics = joint.sum(axis=0) + 1e-300
    free = np.ones(len(tonics))
    karars: list[float] = []
    windows = []
    for place in crests(tonics @ blur(0.7))[:_KARARS].tolist() or [0]:
        window = SAME_TONIC[place] * free
        if window[place] and (not karars or tonics @ window > 1e-3):
            free -= window
            centre = np.average(offsets(BIN_COMMAS[place]), weights=tonics * window)
            commas = float(BIN_COMMAS[place] + centre)
            karars.append(commas + _TRUST_IN_PEAK * (_refine(held, commas) - commas))
            windows.append(window)
    return karars, joint @ np.transpose(windows)


def _centre_commas(makam: str, scorer: Scorer) -> float:
    if makam in scorer.centres_commas:
        return scorer.centres_commas[makam]
    return MAKAMS[makam].centre_commas if makam in MAKAMS else _UNKNOWN_CENTRE_COMMAS


def _refine(held: Floats, commas: float) -> float:
    """Move to the pitch that was held nearby, by mean shift. An unplayed tonic stays."""
    floor = 1e-3 * held.sum()
    for _ in range(3):
        distances = offsets(commas)
        weights = held * np.exp(-0.5 * (distances / 0.7) ** 2)
        commas += float(weights @ distances / (weights.sum() + floor))
    return commas
