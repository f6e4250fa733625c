"""The take that the engine is recording."""

from seyir.dsp.frames import NO_FRAMES, Frames, Samples
from seyir.streamer.live.state import TakeStatus
from seyir.streamer.takes import TakeWriter


class Recorder:
    """The writer of a take that began at `start_s`, which puts frames on the take's own clock."""

    def __init__(self, writer: TakeWriter, *, start_s: float) -> None:
        self.writer = writer
        self._start_s = start_s

    def write(self, samples: Samples, frames: Frames = NO_FRAMES) -> None:
        inside = frames.time_s >= self._start_s
        time_s, f0_hz, confidence = (column[inside] for column in frames)
        self.writer.write(samples, Frames(time_s - self._start_s, f0_hz, confidence))

    @property
    def status(self) -> TakeStatus:
        problem = self.writer.problem
        return TakeStatus(
            id=self.writer.id,
            duration_s=self.writer.duration_s,
            recording=not problem,
            problem=problem,
        )
