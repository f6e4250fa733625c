"""The recognizer: an ear, a memory of the piece, and a judge."""

from dsp.frames import Frames, Samples
from dsp.recognition.guess import Guess
from dsp.recognition.judge import Judge, decide
from dsp.recognition.memory import Memory
from dsp.recognition.notes import Ear
from dsp.recognition.theory import Theory


class Listener:
    """Implements `Recognizer`."""

    def __init__(self, judge: Judge, *, features: str = "histogram", follow: bool = True) -> None:
        self._judge = judge
        self._features = features
        self.reset()

    def reset(self) -> None:
        self._ear = Ear()
        self._memory = Memory()

    def push(self, frames: Frames) -> None:
        self._memory.add(self._ear.push(frames))

    def push_audio(self, samples: Samples, sample_rate: float) -> None:
        pass

    def guess(
        self, *, tonic_hz: float | None = None, makam: str | None = None, ended: bool = False
    ) -> Guess:
        memory = self._memory.including(self._ear.unfinished(ended=ended))
        if not memory.heard_s:
            return Guess()
        judge = self._judge
        if makam is not None and makam not in judge.centres_commas:
            judge = Theory([makam], features=self._features)
        return decide(judge, memory, tonic_hz=tonic_hz, makam=makam, ended=ended)
