"""The recognizer: from frames to a memory of the piece, and from that to a guess."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from seyir.dsp.errors import UsageError
from seyir.dsp.frames import Floats, Frames, Samples, join
from seyir.dsp.recognition.applause import ApplauseDetector
from seyir.dsp.recognition.decision import decide
from seyir.dsp.recognition.drift import DriftFollower
from seyir.dsp.recognition.guess import OTHER, Guess, PieceMatch
from seyir.dsp.recognition.memory import BINS, StatisticsUpdate
from seyir.dsp.recognition.model import Model
from seyir.dsp.recognition.motifs import MotifFinder
from seyir.dsp.recognition.notes import NoteSegmenter
from seyir.dsp.recognition.piece_change import PieceChangeDetector
from seyir.dsp.recognition.scorer import Scorer
from seyir.dsp.recognition.sustain import SustainFinder
from seyir.dsp.recognition.theory import CadenceTemplateScorer
from seyir.dsp.recognition.ticks import ContourSampler
from seyir.dsp.tuning.makams import MAKAMS

if TYPE_CHECKING:
    from seyir.dsp.recognition.hpcp import Hpcp

_SPAN_S = 2.0
_WAVER_COMMAS = 0.8  # a smaller move of the drift is mostly the intonation of one phrase


class StreamingRecognizer:
    """The one `Recognizer`, around any `Scorer`. With `follow` it moves on to each new piece.

    Frames wait until a span of the contour's time is full or a guess is asked for. So small pushes
    are cheap, and their sizes do not change the answer.
    """

    def __init__(self, scorer: Scorer, *, features: str = "histogram", follow: bool = True) -> None:
        self._scorer = scorer
        self._features = features
        self._follow = follow
        self.reset()

    @property
    def makams(self) -> tuple[str, ...]:
        return tuple(makam for makam in self._scorer.centres_commas if makam != OTHER)

    @property
    def piece_start_s(self) -> float:
        return self._changes.piece.start_s

    @property
    def applauding(self) -> bool:
        return self._applause is not None and self._applause.applauding

    def reset(self) -> None:
        self._sampler, self._segmenter = ContourSampler(), NoteSegmenter()
        self._sustain = SustainFinder()
        weights = self._scorer.motifs if isinstance(self._scorer, Model) else None
        self._motifs = weights and MotifFinder(weights)
        self._changes = PieceChangeDetector(self._scorer)
        self._hpcp: Hpcp | None = None
        self._applause: ApplauseDetector | None = None
        self._waiting: list[Frames] = []
        self._span = -math.inf
        self._span_histogram: Floats = np.zeros(BINS)
        self._span_melody_s = 0.0
        self._drift = DriftFollower()

    def push(self, frames: Frames) -> None:
        if not len(frames.time_s):
            return
        if frames.time_s[0] // _SPAN_S == self._span == frames.time_s[-1] // _SPAN_S:
            self._waiting.append(Frames(*(column.copy() for column in frames)))
            return
        spans = frames.time_s // _SPAN_S
        for first, last in pairwise((0, *(np.flatnonzero(np.diff(spans)) + 1), len(spans))):
            if spans[first] != self._span:
                self._span = spans[first]
                self._end_span()
            self._waiting.append(Frames(*(column[first:last].copy() for column in frames)))

    def push_audio(self, samples: Samples, sample_rate: float) -> None:
        if not len(samples):
            return
        if self._follow:
            if self._applause is None or self._applause.sample_rate != sample_rate:
                self._applause = ApplauseDetector(sample_rate)
            self._applause.push(samples)
        if self._features != "hpcp":
            return
        if self._hpcp is None or self._hpcp.sample_rate != sample_rate:
            from seyir.dsp.recognition.hpcp import Hpcp  # its resampler loads numba

            self._hpcp = Hpcp(sample_rate)
        chroma = self._hpcp.push(samples)
        for memory in self._changes.memories:
            memory.chroma += chroma

    def guess(
        self,
        *,
        tonic_hz: float | None = None,
        makam: str | None = None,
        ended: bool = False,
        pieces: Sequence[PieceMatch] = (),
    ) -> Guess:
        scorer = self._scorer
        if makam is not None and makam not in scorer.centres_commas:
            if makam not in MAKAMS:
                raise UsageError(f"Neither the model nor the theory table has the makam {makam!r}.")
            scorer = CadenceTemplateScorer([makam], features=self._features)
        self._hear()
        memory = self._changes.piece.including(self._segmenter.unfinished(ended=ended))
        if not memory.heard_s:
            return Guess()
        # A running karar is where she is now, and a whole piece's is where she was on average.
        drift_commas = memory.mean_drift_commas
        if self._follow:
            moved = memory.drift_commas - drift_commas
            drift_commas += moved**3 / (moved**2 + _WAVER_COMMAS**2)
        return decide(
            scorer,
            memory,
            tonic_hz=tonic_hz,
            makam=makam,
            ended=ended,
            pieces=pieces,
            drift_commas=drift_commas,
        )

    def _end_span(self) -> None:
        self._hear()
        # The HPCP is taken from the sound, which cannot be levelled.
        if self._features == "hpcp" or self._changes.in_doubt:
            self._drift.hold()
        else:
            self._drift.step(self._changes.piece, self._span_histogram)
        if self._applause:
            self._applause.review(self._span_melody_s)
        if self._follow:
            self._changes.review(self._segmenter.silence_s, applause=self.applauding)
        self._span_histogram, self._span_melody_s = np.zeros(BINS), 0.0

    def _hear(self) -> None:
        if not self._waiting:
            return
        frames, self._waiting = join(self._waiting), []
        commas = self._sampler.push(frames) - self._drift.commas
        update = StatisticsUpdate(
            self._segmenter.push_ticks(commas),
            sustained=self._sustain.push(commas),
            motifs=self._motifs.push(commas) if self._motifs else (),
            time_s=self._span_start_s(frames),
            drift_commas=self._drift.commas,
        )
        self._span_histogram += update.steady()
        self._span_melody_s += update.sounding_s
        for memory in self._changes.memories:
            memory.add(update)

    @staticmethod
    def _span_start_s(frames: Frames) -> float:
        return float(frames.time_s[0] // _SPAN_S * _SPAN_S)
