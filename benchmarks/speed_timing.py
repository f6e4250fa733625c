"""What the speed benchmarks share: the audio, the clock, and a way to run a method."""

import argparse
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

from seyir.dsp.frames import Samples
from seyir.dsp.pitch.methods import create
from seyir.streamer.files.audiofile import AudioFile

RATE = 44100

Run = Callable[[Samples], object]


def parser(description: str | None) -> argparse.ArgumentParser:
    arguments = argparse.ArgumentParser(description=description)
    arguments.add_argument("data", type=Path, help="the reference data, with pitch/makam-voice")
    return arguments


def load_singing(data: Path, duration_s: float) -> Samples:
    """The makam-voice recordings end to end, cut or repeated to that length."""
    blocks: list[Samples] = []
    for path in sorted((data / "pitch" / "makam-voice").glob("*.flac")):
        with AudioFile(path) as audio:
            if audio.sample_rate == RATE and sum(map(len, blocks)) < duration_s * RATE:
                blocks.extend(audio.blocks())
    if not blocks:
        raise SystemExit(f"There is no 44.1 kHz audio in {data / 'pitch' / 'makam-voice'}.")
    return np.resize(np.concatenate(blocks), round(duration_s * RATE))


def whole_file(method: str) -> Run:
    def run(samples: Samples) -> object:
        estimator = create(method, RATE, live=False)
        return estimator.push(samples), estimator.flush()

    return run


def cpu_seconds(runs: dict[str, Run], samples: Samples, rounds: int) -> dict[str, float]:
    """Each run's least processor time. They take turns, so that a slow spell costs all alike."""
    for run in runs.values():
        run(samples[: 1 << 15])
    best = dict.fromkeys(runs, np.inf)
    for _ in range(rounds):
        for name, run in runs.items():
            start = time.process_time()
            run(samples)
            best[name] = min(best[name], time.process_time() - start)
    return best
