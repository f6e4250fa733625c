"""The speed of every pitch method beside its peers, in one process, on 44.1 kHz singing.

The first figure is like for like: Seyir and aubio are both pushed 256 samples at a time, as from
a microphone. The second gives Seyir the whole sound in one call, as aubio's interface cannot be.
Building the tracker and resampling are timed. The clock is the processor time of all threads.
Exits with 1 where a target is missed.
"""

import aubio

from benchmarks.accuracy_peers import praat, swift_f0
from benchmarks.speed_timing import RATE, Run, cpu_seconds, load_singing, parser, whole_file
from seyir import Tracker
from seyir.dsp.frames import Samples
from seyir.dsp.pitch.methods import METHODS

BLOCK = 256
BASELINE = "aubio yinfft"
FORMS = ("pushed", "whole file")
# Times the baseline's speed, in each of the forms.
TARGETS = dict.fromkeys(("auto", "melody", "vmd", "hps"), (1.0, 1.5)) | {"yin": (4.0, 8.0)}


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


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("methods", nargs="*", default=list(METHODS))
    arguments.add_argument("--seconds", type=float, default=20.0)
    arguments.add_argument("--rounds", type=int, default=3)
    options = arguments.parse_args()
    samples = load_singing(options.data, options.seconds)
    samples = samples[: len(samples) // BLOCK * BLOCK]

    runs: dict[str, Run] = {
        f"{BASELINE}, pushed": aubio_run("yinfft"),
        "aubio yinfast, pushed": aubio_run("yinfast"),
        "SwiftF0, whole file": lambda audio: swift_f0(audio, RATE),
        "Praat, whole file": lambda audio: praat(audio, RATE),
    }
    for method in options.methods:
        runs |= {f"{method}, pushed": pushed(method), f"{method}, whole file": whole_file(method)}
    took_s = cpu_seconds(runs, samples, options.rounds)
    baseline_s = took_s[f"{BASELINE}, pushed"]
    speeds = {name: baseline_s / cpu_s for name, cpu_s in took_s.items()}

    print(
        f"Times the speed of {BASELINE}, which ran at {options.seconds / baseline_s:.0f}x real time"
    )
    print(f"{'':16}" + "".join(f"{form:>12}" for form in FORMS))
    for tracker in dict.fromkeys(name.split(",")[0] for name in speeds):
        found = (speeds.get(f"{tracker}, {form}") for form in FORMS)
        print(f"{tracker:16}" + "".join(f"{speed:12.2f}" if speed else " " * 12 for speed in found))
    missed = [
        f"{method}, {form}, is not {target:g} times as fast as {BASELINE}."
        for method in options.methods
        for form, target in zip(FORMS, TARGETS.get(method, (0, 0)), strict=True)
        if speeds[f"{method}, {form}"] < target
    ]
    if missed:
        raise SystemExit("\n".join(missed))


if __name__ == "__main__":
    main()
