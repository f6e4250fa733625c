"""The verdicts on masters left out of the bands: python -m benchmarks.intonation DATA

The bands are rebuilt for each of five folds, which keep a composition together. Each held-out
track goes as a table through `seyir report --makam --tonic --json`, once as it is and once with
one well-used degree moved. The tonic is the label's, and one in three is put an octave off.
A degree is well used if a twentieth of the voiced frames lie nearest to it, in any octave; one
that the report leaves out counts as a miss. Exits with 1 where a target is missed.
"""

import argparse
import io
import json
import sys
import tempfile
from collections import defaultdict
from contextlib import redirect_stdout
from pathlib import Path

import numpy as np

from seyir.cli import build
from seyir.dsp.frames import Floats, Frames
from seyir.dsp.practice import bands
from seyir.dsp.practice.degrees import WELL_USED_SHARE
from seyir.dsp.recognition.learning.examples import LabelledContour
from seyir.dsp.recognition.learning.folds import assign_folds
from seyir.dsp.tuning.commas import OCTAVE_COMMAS, wrap_octave
from seyir.dsp.tuning.makams import MAKAMS
from tests.support.melodies import save_table
from training.bands import master, write_table
from training.makam.corpus import read_tracks

FOLDS = 5
SHIFT_COMMAS = 1.5
TARGETS = {"in tune": 0.85, "shift caught": 0.80}

SEYIR = build()


def verdicts(path: Path, frames: Frames, makam: str, tonic_hz: float) -> dict[int, str]:
    """The command's verdict on each degree, in the octave where it was played longest."""
    words = ["report", str(save_table(path, frames)), "--makam", makam, "--tonic", str(tonic_hz)]
    with redirect_stdout(io.StringIO()) as output:
        SEYIR.main([*words, "--json"], standalone_mode=False)
    degrees = sorted(json.loads(output.getvalue())["degrees"], key=lambda degree: degree["time_s"])
    return {degree["written_commas"] % OCTAVE_COMMAS: degree["verdict"] for degree in degrees}


def nearest_degrees(track: LabelledContour) -> Floats:
    """For each frame, the nearest written degree, or NaN."""
    scale = np.array(MAKAMS[track.makam].degrees_commas)
    voiced = track.frames.f0_hz > 0
    commas = OCTAVE_COMMAS * np.log2(track.frames.f0_hz[voiced] / track.tonic_hz)
    nearest = np.full(len(voiced), np.nan)
    nearest[voiced] = scale[np.abs(wrap_octave(commas[:, None] - scale)).argmin(axis=1)]
    return nearest


def trial(track: LabelledContour, path: Path, rng: np.random.Generator) -> dict[str, list[bool]]:
    nearest = nearest_degrees(track)
    degrees, counts = np.unique(nearest[~np.isnan(nearest)], return_counts=True)
    well_used = degrees[counts >= WELL_USED_SHARE * counts.sum()].astype(int).tolist()
    tonic_hz = track.tonic_hz * rng.choice([0.5, 1, 1, 1, 1, 2])
    plain = verdicts(path, track.frames, track.makam, tonic_hz)
    moved, way = rng.choice(well_used), rng.choice([-1, 1])
    hz = track.frames.f0_hz * 2 ** ((nearest == moved) * way * SHIFT_COMMAS / OCTAVE_COMMAS)
    shifted = verdicts(path, track.frames._replace(f0_hz=hz), track.makam, tonic_hz)
    return {
        "in tune": [plain.get(degree) == "in tune" for degree in well_used],
        "shift caught": [shifted.get(moved) == ("sharp" if way > 0 else "flat")],
        "others still in tune": [shifted.get(d) == "in tune" for d in well_used if d != moved],
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--every", type=int, default=1, help="score every Nth track")
    args = parser.parse_args()
    rng = np.random.default_rng(0)
    tracks = read_tracks(args.data)
    masters, folds = [master(track) for track in tracks], assign_folds(tracks, FOLDS, rng)
    results = defaultdict(list)
    with tempfile.TemporaryDirectory() as scratch:
        for held_out in range(FOLDS):
            bands.TABLE_PATH = Path(scratch, f"bands-{held_out}.csv")
            write_table(bands.TABLE_PATH, [masters[i] for i in np.flatnonzero(folds != held_out)])
            for index in np.flatnonzero(folds == held_out)[:: args.every]:
                for name, right in trial(tracks[index], Path(scratch, "track.csv"), rng).items():
                    results[name] += right
    for name, right in results.items():
        print(f"{name}: {np.mean(right):.1%} of {len(right)}")
    sys.exit(any(np.mean(results[name]) < target for name, target in TARGETS.items()))


if __name__ == "__main__":
    main()
