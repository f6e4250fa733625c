"""The recognizer: an ear, a memory of the piece, and a judge."""

from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from seyir.dsp.errors import UsageError
from seyir.dsp.frames import Frames, Samples, join
from seyir.dsp.recognition.guess import Guess
from seyir.dsp.recognition.memory import StatisticsUpdate
from seyir.dsp.recognition.notes import NoteSegmenter
from seyir.dsp.recognition.piece_change import PieceChangeDetector
from seyir.dsp.recognition.scorer import Scorer, decide
from seyir.dsp.recognition.theory import CadenceTemplateScorer
from seyir.dsp.tuning.makams import MAKAMS

if TYPE_CHECKING:
    from seyir.dsp.recognition.hpcp import Hpcp

_SPAN_S = 2.0


class StreamingRecognizer:
    """Implements `Recognizer`.

    Frames wait until a span of the contour's time is full or a guess is asked for. So small pushes
    are cheap, and their sizes do not change the answer.
    """

    def __init__(self, judge: Scorer, *, features: str = "histogram", follow: bool = True) -> None:
        self._judge = judge
        self._features = features
        self._follow = follow
        self.reset()

    @property
    def makams(self) -> tuple[str, ...]:
        return tuple(self._judge.centres_commas)

    def reset(self) -> None:
        self._ear = NoteSegmenter()
        self._follower = PieceChangeDetector(self._judge)
        self._hpcp: Hpcp | None = None
        self._waiting: list[Frames] = []
        self._span = 0.0

    def push(self, frames: Frames) -> None:
        if not len(frames.time_s):
            return
        if not self._follow:
            self._follower.piece.add(StatisticsUpdate(self._ear.push(frames)))
            return
        if frames.time_s[0] // _SPAN_S == self._span == frames.time_s[-1] // _SPAN_S:
            self._waiting.append(Frames(*(column.copy() for column in frames)))
            return
        spans = frames.time_s // _SPAN_S
        for first, last in pairwise((0, *(np.flatnonzero(np.diff(spans)) + 1), len(spans))):
            if spans[first] != self._span:
                self._span = spans[first]
                self._hear()
                self._follower.review(self._ear.silence_s)
            self._waiting.append(Frames(*(column[first:last].copy() for column in frames)))

    def push_audio(self, samples: Samples, sample_rate: float) -> None:
        if self._features != "hpcp":
            return
        if self._hpcp is None or self._hpcp.sample_rate != sample_rate:
            from seyir.dsp.recognition.hpcp import Hpcp  # its resampler loads numba

            self._hpcp = Hpcp(sample_rate)
        chroma = self._hpcp.push(samples)
        for memory in self._follower.memories:
            memory.chroma += chroma

    def guess(
        self, *, tonic_hz: float | None = None, makam: str | None = None, ended: bool = False
    ) -> Guess:
        judge = self._judge
        if makam is not None and makam not in judge.centres_commas:
            if makam not in MAKAMS:
                raise UsageError(f"Neither the model nor the theory table has the makam {makam!r}.")
            judge = CadenceTemplateScorer([makam], features=self._features)
        self._hear()
        memory = self._follower.piece.including(self._ear.unfinished(ended=ended))
        if not memory.heard_s:
            return Guess()
        return decide(judge, memory, tonic_hz=tonic_hz, makam=makam, ended=ended)

    def _hear(self) -> None:
        if self._waiting:
            impression = StatisticsUpdate(self._ear.push(join(self._waiting)))
            self._waiting = []
            for memory in self._follower.memories:
                memory.add(impression)
