"""The speed of every pitch method beside its peers, in one process, on 44.1 kHz singing.

Building the tracker and resampling are timed. The clock is the processor time of all threads.
Exits with 1 where a target is missed.
"""

import aubio
import parselmouth
from swift_f0 import SwiftF0

from benchmarks.speed_timing import RATE, Run, cpu_seconds, load_singing, parser, whole_file
from seyir import Tracker
from seyir.dsp.frames import Samples
from seyir.dsp.pitch.methods import FMAX_HZ, FMIN_HZ, METHODS

BLOCK = 256
TARGETS = (
    ("yin", "aubio yinfft", 6.0),
    ("yin, pushed", "aubio yinfft", 2.0),
    ("vmd", "aubio yinfft", 0.5),
    ("auto", "SwiftF0", 2.0),
)


def pushed(method: str) -> Run:
    def run(samples: Samples) -> object:
        tracker = Tracker(RATE, method)
        for block in samples.reshape(-1, BLOCK):
            tracker.push(block)
        return tracker.flush()

    return run


def aubio_run(method: str) -> Run:
    def run(samples: Samples) -> None:
        detector = aubio.pitch(method, 2048, BLOCK, RATE)
        for block in samples.reshape(-1, BLOCK):
            detector(block)

    return run


def praat(samples: Samples) -> object:
    sound = parselmouth.Sound(samples, RATE)
    return sound.to_pitch_ac(time_step=BLOCK / RATE, pitch_floor=FMIN_HZ, pitch_ceiling=FMAX_HZ)


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("methods", nargs="*", default=list(METHODS))
    arguments.add_argument("--seconds", type=float, default=20.0)
    arguments.add_argument("--rounds", type=int, default=3)
    options = arguments.parse_args()
    samples = load_singing(options.data, options.seconds)
    samples = samples[: len(samples) // BLOCK * BLOCK]

    swift = SwiftF0(threads=1)
    runs: dict[str, Run] = {
        "aubio yinfft": aubio_run("yinfft"),
        "aubio yinfast": aubio_run("yinfast"),
        "SwiftF0": lambda audio: swift.detect(audio, RATE, FMIN_HZ, FMAX_HZ),
        "Praat": praat,
    }
    for method in options.methods:
        runs |= {method: whole_file(method), f"{method}, pushed": pushed(method)}
    took_s = cpu_seconds(runs, samples, options.rounds)

    print(f"{'':24}{'real time':>10}{'aubio yinfft':>14}{'SwiftF0':>10}")
    for name, cpu_s in took_s.items():
        print(
            f"{name:24}{len(samples) / RATE / cpu_s:9.0f}x"
            f"{took_s['aubio yinfft'] / cpu_s:13.2f}x{took_s['SwiftF0'] / cpu_s:9.2f}x"
        )
    missed = [
        f"{name} is not {ratio:g} times as fast as {peer}."
        for name, peer, ratio in TARGETS
        if name in took_s and took_s[peer] / took_s[name] < ratio
    ]
    if missed:
        raise SystemExit("\n".join(missed))


if __name__ == "__main__":
    main()
