"""How soon the stage notices a visitor over its demo: python -m benchmarks.visitor SINGING...

The demo reaches the microphone through a synthetic room with 0.4 to 2 s of reverberation and up to
0.15 s of delay. Each recording, from its first sound, joins it in its first 6 s, 6 dB louder, as
loud, and 6 dB softer. Each demo piece also plays alone, in a dry room and in a hall.
"""

import argparse
import sys
from pathlib import Path

import numpy as np

from seyir.recordings import PIECES
from tests.support.gallery import RATE, at_level, read, visit

MOST_WAIT_S = 3.0
_SUNG_S = 12


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    rng = np.random.default_rng(options.seed)
    demos, singers = [read(p.audio_path) for p in PIECES], [read(path) for path in options.files]
    met = True
    for over_demo_db in (6, 0, -6):
        waits_s = []
        for singer in singers:
            first = int(np.argmax(np.abs(singer) > singer.std() / 2))
            noticed_s, _ = visit(
                demos[rng.integers(len(demos))],
                at_level(singer[first : first + _SUNG_S * RATE], over_demo_db),
                arrives_s=rng.uniform(0, 6),
                rng=rng,
                reverberation_s=rng.uniform(0.4, 2.0),
                delay_s=rng.uniform(0.02, 0.15),
            )
            waits_s.append(np.inf if noticed_s is None else noticed_s)
        least, median, most = min(waits_s), np.median(waits_s), max(waits_s)
        prompt = sum(wait_s <= MOST_WAIT_S for wait_s in waits_s)
        print(
            f"{over_demo_db:+} dB: noticed after {least:.1f} to {most:.1f} s, median {median:.1f}; "
            f"{prompt} of {len(waits_s)} within {MOST_WAIT_S:g} s"
        )
        met &= least > 0 and most <= MOST_WAIT_S
    alone = [
        visit(demo, np.zeros(len(demo)), arrives_s=0, rng=rng, reverberation_s=reverberation_s)
        for demo in demos
        for reverberation_s in (0.4, 2.0)
    ]
    mistaken = sum(outcome.noticed_s is not None for outcome in alone)
    pauses = sum(outcome.pauses for outcome in alone)
    print(f"The demo alone, {len(alone)} times: {pauses} pauses, {mistaken} taken for a visitor")
    sys.exit(0 if met and not mistaken else 1)


if __name__ == "__main__":
    main()
