"""The pieces of a whole concert, with their times, makams and karars."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from seyir.dsp.errors import UsageError
from seyir.dsp.frames import Frames, between, join
from seyir.dsp.recognition.families import same_family, same_karar
from seyir.dsp.recognition.guess import Guess
from seyir.streamer.analysis.hearing import Hearing, Source
from seyir.streamer.analysis.identify import Identification, IdentifyOptions, guess_blocks

_SHORTEST_S = 10.0  # of pitch: less is tuning up, or a cheer
_MELODY = 0.1  # the confidence under which a part is talk or noise
_BREAK_S = 3.0


class ConcertPiece(NamedTuple):
    """A piece from its first note to its last, identified as a whole."""

    start_s: float
    end_s: float
    answer: Identification


def list_pieces(source: Source, options: IdentifyOptions) -> list[ConcertPiece]:
    """The source is cut at applause, and where the running guess moved on and did not return.

    Parts that then prove to have one karar and scale are joined again, unless applause or two
    different scores part them.
    """
    if options.features == "hpcp":
        raise UsageError("--pieces works on the melody. Leave out --features.")
    frames, starts_s, applause_s = _find_starts(source, options)
    parts: list[tuple[Frames, Guess]] = []
    for part in _cut(frames, starts_s, applause_s):
        guess = _guess(part, options)
        if guess.confidence < _MELODY:
            continue
        if parts and _continues(*parts[-1], part, guess, applause_s):
            part = join((parts.pop()[0], part))
            guess = _guess(part, options)
        parts.append((part, guess))
    return [
        ConcertPiece(
            round(float(part.time_s[0]), 1),
            round(float(part.time_s[-1]), 1),
            Identification.of(guess),
        )
        for part, guess in parts
    ]


def _find_starts(
    source: Source, options: IdentifyOptions
) -> tuple[Frames, list[float], list[float]]:
    """The contour, the times at which pieces began, and those at which there was applause."""
    recognizer = options.create_recognizer(follow=True)
    runs, applause_s = [], []
    starts_s: list[float] = []
    for block in options.hearing(source, live=False).blocks(source):
        recognizer.push_audio(block.samples, block.sample_rate)
        if recognizer.applauding:
            applause_s.append(block.end_s)
        recognizer.push(block.frames)
        runs.append(block.frames)
        start_s = recognizer.piece_start_s
        starts_s = [*(earlier for earlier in starts_s if earlier < start_s), start_s]
    return join(runs), starts_s[1:], applause_s


def _cut(frames: Frames, starts_s: list[float], applause_s: list[float]) -> Iterator[Frames]:
    """The parts that hold enough pitch, without the silence and the scraps at their ends."""
    for start_s, end_s in pairwise((-math.inf, *sorted({*starts_s, *applause_s}), math.inf)):
        part = between(frames, start_s, end_s)
        voiced_s = part.time_s[part.f0_hz > 0]
        runs = np.split(voiced_s, np.flatnonzero(np.diff(voiced_s) > _BREAK_S) + 1)
        runs = [run for run in runs if len(run) and run[-1] - run[0] > _BREAK_S]
        if sum(run[-1] - run[0] for run in runs) >= _SHORTEST_S:
            yield between(part, runs[0][0], np.nextafter(runs[-1][-1], math.inf))


def _guess(part: Frames, options: IdentifyOptions) -> Guess:
    blocks = Hearing(2.0).blocks(part._replace(time_s=part.time_s - part.time_s[0]))
    return guess_blocks(blocks, options, ended=True)


def _continues(
    first: Frames, before: Guess, second: Frames, after: Guess, applause_s: list[float]
) -> bool:
    if any(first.time_s[-1] <= time_s <= second.time_s[0] for time_s in applause_s):
        return False
    if before.piece and after.piece:
        return before.piece.name == after.piece.name
    one, other = before.candidates[0], after.candidates[0]
    return same_karar(one, other) and same_family(one.makam, other.makam)
