"""A day of synthetic audio through the live engine, as fast as it will go.

    python -m benchmarks.day [--hours 24]

Each hour holds the demo pieces, over and over with pauses, and ends on a pitch step whose time
and frequency are known. Prints memory and the step's errors for every hour.
"""

import argparse
import time

import numpy as np
import psutil

from seyir.dsp.frames import Samples
from seyir.dsp.pitch.resample import Resampler
from seyir.recordings import PIECES
from seyir.streamer.files.audiofile import AudioFile
from seyir.streamer.live.engine import Engine
from seyir.streamer.live.state import Settings, SourceStatus
from seyir.streamer.sources.source import SampleFeed

RATE = 44_100  # no whole multiple of the rate of analysis, and past 2**31 samples in 14 hours
HOUR_S = 3600
PAUSE_S = 8
RESET_AFTER_S = 20  # as on the stage. No pause is that long, so nothing is ever forgotten
STEP_HZ = (220.0, 293.0)
STEP_S = 2


class Firehose:
    """A source that is as fast as the engine, and no faster."""

    def __init__(self, engine: Engine, sample_rate: int) -> None:
        self.feed = SampleFeed(sample_rate)
        self.status = SourceStatus(kind="microphone", state="running", sample_rate=sample_rate)
        self._engine, self._rate = engine, sample_rate
        engine.use(self)

    def pour(self, samples: Samples) -> None:
        block = self._rate // 2
        for start in range(0, len(samples), block):
            self.wait(behind_s=0.9)
            self.feed.write(samples[start : start + block])

    def wait(self, *, behind_s: float) -> None:
        while self.feed.written / self._rate - self._engine.now().time_s > behind_s:
            time.sleep(0.0005)

    def pause(self, paused: bool) -> None:
        raise NotImplementedError("A firehose is never paused.")

    def close(self) -> None:
        """It holds nothing."""


def concert() -> tuple[Samples, int]:
    parts = []
    for piece in PIECES:
        with AudioFile(piece.audio_path) as audio:
            resampler = Resampler(audio.sample_rate, RATE)
            parts += [*map(resampler.push, audio.blocks()), np.zeros(PAUSE_S * RATE, np.float32)]
    return np.concatenate(parts), RATE


def step(rate: int) -> Samples:
    phase = 2 * np.pi * np.cumsum(np.repeat(STEP_HZ, STEP_S * rate)) / rate
    return (0.3 * np.sin(phase) + 0.15 * np.sin(2 * phase)).astype(np.float32)


def step_errors(engine: Engine, step_s: float) -> tuple[float, float]:
    """The error of the step's time stamp in ms, and of the pitch after it in cents."""
    time_s, f0_hz, *_ = engine.trace()
    risen = (time_s > step_s - 1) & (f0_hz > np.sqrt(np.prod(STEP_HZ)))
    after = np.median(f0_hz[time_s > step_s + 0.2])
    return 1000 * (time_s[risen][0] - step_s), 1200 * np.log2(after / STEP_HZ[1])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hours", type=int, default=24)
    hours = parser.parse_args().hours
    music, rate = concert()
    probe, memory_mb = step(rate), []
    with Engine(Settings(reset_after_s=RESET_AFTER_S)) as engine:
        source = Firehose(engine, rate)
        print("hour  memory_mb  stamp_ms  pitch_cents  dropped  wall_s")
        for hour in range(1, hours + 1):
            began = time.perf_counter()
            while (left := hour * HOUR_S * rate - len(probe) - source.feed.written) > 0:
                source.pour(music[:left])
            source.pour(probe)
            source.wait(behind_s=0.05)
            stamp_ms, cents = step_errors(engine, hour * HOUR_S - STEP_S)
            memory_mb.append(psutil.Process().memory_info().rss / 1e6)
            print(
                f"{hour:4}  {memory_mb[-1]:9.1f}  {stamp_ms:8.2f}  {cents:11.3f}  "
                f"{engine.now().dropped_samples:7}  {time.perf_counter() - began:6.1f}",
                flush=True,
            )
    print(f"Growth after the first hour: {max(memory_mb) - memory_mb[0]:.1f} MB")


if __name__ == "__main__":
    main()
