"""The advice given to masters left out of the bands: python -m benchmarks.intonation DATA

The bands are rebuilt for each of five folds, which keep a composition together. Each held-out
track is reported on with its labelled makam and tonic, of which one in three is put an octave off:
as it is, with its fourth or fifth moved by two commas, and with any one well-used degree so moved.
A fault is caught if a fix names that degree and that direction.

The limits of the fixes were chosen on the tracks numbered 1, 5, 9 and so on, which an even
`--every` leaves out. Exits with 1 where a target is missed.
"""

import argparse
import sys
import tempfile
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np

from seyir.dsp.frames import Floats
from seyir.dsp.practice import bands
from seyir.dsp.practice.report import Report
from seyir.dsp.recognition.learning.examples import LabelledContour
from seyir.dsp.recognition.learning.folds import assign_folds
from seyir.dsp.tuning.commas import OCTAVE_COMMAS, wrap_octave
from seyir.streamer.analysis.practice import Recording, place, report_on
from training.bands import master, write_table
from training.makam.corpus import read_tracks

FOLDS = 5
SHIFT_COMMAS = 2.0
MOST_SCOLDED, LEAST_CAUGHT = 0.25, 0.85


def distance_from(track: LabelledContour, commas: float) -> Floats:
    """How far each frame lies from a pitch class. A rest is infinitely far."""
    f0_hz = track.frames.f0_hz
    heights = OCTAVE_COMMAS * np.log2(np.maximum(f0_hz, 1) / track.tonic_hz)
    return np.where(f0_hz > 0, np.abs(wrap_octave(heights - commas)), np.inf)


def report_with_fault(track: LabelledContour, tonic_hz: float, commas: float, way: int) -> Report:
    """All within two commas of the pitch class moves, and what lies beyond fades back by four."""
    shift = way * SHIFT_COMMAS * np.clip(2 - distance_from(track, commas) / 2, 0, 1)
    frames = track.frames._replace(f0_hz=track.frames.f0_hz * 2 ** (shift / OCTAVE_COMMAS))
    return report_on(place(Recording(name="", frames=frames), makam=track.makam, tonic_hz=tonic_hz))


def trial(track: LabelledContour, rng: np.random.Generator) -> dict[str, float]:
    tonic_hz = track.tonic_hz * rng.choice([0.5, 1, 1, 1, 1, 2])
    recording = Recording(name="", frames=track.frames)
    performance = place(recording, makam=track.makam, tonic_hz=tonic_hz)
    plain, by_theory = report_on(performance), report_on(replace(performance, theory_only=True))

    def caught(written: float, played: float) -> bool:
        kind, way = [("sharp", 1), ("flat", -1)][rng.integers(2)]
        fixes = report_with_fault(track, tonic_hz, played, way).fixes
        return any(
            f.kind == kind and not wrap_octave(f.degree.written_commas - written) for f in fixes
        )

    pillar = max(22, 31, key=lambda commas: int(np.sum(distance_from(track, commas) < 1)))
    used = [degree for degree in plain.degrees if degree.well_used and degree.in_scale]
    degree = used[rng.integers(len(used))]
    return {
        "given a fix": bool(plain.fixes),
        "told of a drift": bool(plain.drift_commas),
        "fourth or fifth caught": caught(pillar, pillar),
        "any well-used degree caught": caught(degree.written_commas, degree.played_commas),
        "score by the bands": plain.in_tune_share or 0.0,
        "score by the theory": by_theory.in_tune_share or 0.0,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--every", type=int, default=2, help="score every Nth track")
    args = parser.parse_args()
    rng = np.random.default_rng(0)
    tracks = read_tracks(args.data)
    masters, folds = [master(track) for track in tracks], assign_folds(tracks, FOLDS, rng)
    scored = np.arange(len(tracks)) % args.every == 0
    results = defaultdict(list)
    with tempfile.TemporaryDirectory() as scratch:
        for held_out in range(FOLDS):
            bands.TABLE_PATH = Path(scratch, f"bands-{held_out}.csv")
            write_table(bands.TABLE_PATH, [masters[i] for i in np.flatnonzero(folds != held_out)])
            for index in np.flatnonzero((folds == held_out) & scored):
                for name, value in trial(tracks[index], rng).items():
                    results[name].append(value)
    for name, values in results.items():
        if name.startswith("score"):
            low, middle, high = np.quantile(values, (0.25, 0.5, 0.75))
            print(f"{name}: median {middle:.0%}, quartiles {low:.0%} to {high:.0%}")
        else:
            print(f"{name}: {np.mean(values):.1%} of {len(values)}")
    scolded, caught = (np.mean(results[name]) for name in ("given a fix", "fourth or fifth caught"))
    sys.exit(bool(scolded > MOST_SCOLDED or caught < LEAST_CAUGHT))


if __name__ == "__main__":
    main()
