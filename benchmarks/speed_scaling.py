"""Whether ten times the audio takes ten times the time, and a stream's memory stays flat.

Memory is the growth of the process over a long stream, after a first stretch as a warm-up.
Exits with 1 where either is out of bounds.
"""

import psutil

from benchmarks.speed_timing import RATE, cpu_seconds, load_singing, parser, whole_file
from seyir.dsp.frames import Samples
from seyir.dsp.pitch.methods import METHODS, create

MOST_RATIO = 13.0
MOST_GROWTH_MB = 2.0


def growth_mb(method: str, samples: Samples, *, live: bool) -> float:
    estimator, sizes = create(method, RATE, live=live), []
    for _ in range(2):
        for start in range(0, len(samples), 4096):
            estimator.push(samples[start : start + 4096])
        sizes.append(psutil.Process().memory_info().rss)
    return float(sizes[1] - sizes[0]) / 1e6


def time_ratio(method: str, short: Samples, long: Samples) -> float:
    run = whole_file(method)
    took_s = cpu_seconds({"short": lambda _: run(short), "long": run}, long, 2)
    return took_s["long"] / took_s["short"]


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("methods", nargs="*", default=list(METHODS))
    arguments.add_argument("--seconds", type=float, default=30.0, help="of the shorter audio")
    options = arguments.parse_args()
    short = load_singing(options.data, options.seconds)
    long = short[None].repeat(10, axis=0).ravel()

    print(f"{'':16}{'10x the audio':>14}{'growth, live':>16}{'growth, file':>16}")
    failed = []
    for method in options.methods:
        ratio = time_ratio(method, short, long)
        live_mb, file_mb = (growth_mb(method, long, live=live) for live in (True, False))
        print(f"{method:16}{ratio:13.1f}x{live_mb:13.2f} MB{file_mb:13.2f} MB", flush=True)
        if ratio > MOST_RATIO or max(live_mb, file_mb) > MOST_GROWTH_MB:
            failed.append(method)
    if failed:
        raise SystemExit(f"Out of bounds: {', '.join(failed)}.")


if __name__ == "__main__":
    main()
