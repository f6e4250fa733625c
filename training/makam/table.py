"""Check `makams.csv` against the SymbTr scores: `python -m training.makam.table DATA`.

Prints the karar, centre and degrees of each makam with ten scores or more whose row differs.
"""

import argparse
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np

from seyir.dsp.tuning.commas import OCTAVE_COMMAS
from seyir.dsp.tuning.makams import MAKAMS
from training.makam.corpus import Score, read_scores

_FEWEST_SCORES = 10
_LEAST_SHARE = 0.02


def measure(scores: list[Score]) -> tuple[int, int, tuple[int, ...]]:
    """The commonest last note, the mean of the median pitches above it, and the degrees."""
    notes = [
        (s.commas[np.isfinite(s.commas)], s.durations_s[np.isfinite(s.commas)]) for s in scores
    ]
    karar = Counter(int(commas[-1]) for commas, _ in notes).most_common(1)[0][0]
    medians = [np.quantile(c, 0.5, weights=d, method="inverted_cdf") for c, d in notes]
    commas, durations_s = map(np.concatenate, zip(*notes, strict=True))
    shares = np.bincount((commas.astype(int) - karar) % OCTAVE_COMMAS, durations_s)
    degrees = np.flatnonzero(shares > _LEAST_SHARE * shares.sum())
    return karar, round(float(np.mean(medians)) - karar), tuple(degrees.tolist())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    by_makam = defaultdict(list)
    for score in read_scores(parser.parse_args().data):
        by_makam[score.makam].append(score)
    measured = {slug: measure(s) for slug, s in by_makam.items() if len(s) >= _FEWEST_SCORES}
    rows = {m.slug: (m.karar_commas, m.centre_commas, m.degrees_commas) for m in MAKAMS.values()}
    differing = sorted(slug for slug in measured if measured[slug] != rows.get(slug))
    for slug in differing:
        print(f"{slug}: the scores give {measured[slug]}, the table {rows.get(slug)}")
    print(f"{len(measured) - len(differing)} of {len(measured)} rows agree with the scores.")


if __name__ == "__main__":
    main()
