"""Judging against the score: python -m benchmarks.piece_judging DATA [--half 0|1]

Of the masters' notes of 0.4 s or more in DATA/makam/following, how many are called wrong? Then
every tenth of those that were not is moved to the next degree of the piece's scale, up and down
by turns, and the take is judged anew: how many are now called wrong?
"""

import argparse
from collections import Counter
from pathlib import Path

import numpy as np

from benchmarks.piece_data import followed
from seyir.dsp.alignment.judging import JudgedNote, judge_take
from seyir.dsp.frames import Frames
from seyir.dsp.scores.score import Score

LONG_S = 0.4
EVERY = 10
SMALLEST_DEGREE_COMMAS = 4


def next_degree(score: Score, note: int, way: int) -> int:
    """The commas to the next pitch in over 2% of the score that is not this one's variant."""
    commas, duration_s = score.melody.commas, score.melody.duration_s
    pitched = ~np.isnan(commas)
    shares = np.bincount(commas[pitched].astype(int) % 53, duration_s[pitched], 53)
    written = score.notes[note].commas or 0
    steps = way * np.arange(SMALLEST_DEGREE_COMMAS, 53)
    return int(steps[np.argmax(shares[(written + steps) % 53] > 0.02 * shares.sum())])


def long_notes(notes: tuple[JudgedNote, ...], score: Score) -> list[JudgedNote]:
    """By their written length at the take's tempo, so that a note that was cut short counts."""
    written_s = np.array([score.notes[note.note].duration_s for note in notes])
    taken_s = np.array([note.end_s - note.start_s for note in notes])
    due_s = written_s * taken_s.sum() / written_s[taken_s > 0].sum()
    return [note for note, length_s in zip(notes, due_s, strict=True) if length_s >= LONG_S]


def plant(frames: Frames, score: Score, notes: list[JudgedNote]) -> Frames:
    f0_hz = frames.f0_hz.copy()
    for count, note in enumerate(notes):
        first, end = np.searchsorted(frames.time_s, (note.start_s, note.end_s))
        f0_hz[first:end] *= 2 ** (next_degree(score, note.note, (1, -1)[count % 2]) / 53)
    return frames._replace(f0_hz=f0_hz)


def measure(takes: list[tuple[Frames, Score]]) -> None:
    verdicts: Counter[str] = Counter()
    planted: Counter[str] = Counter()
    matched = []
    for frames, score in takes:
        judgement = judge_take(frames, score)
        matched.append(judgement.matched_share)
        long = long_notes(judgement.notes, score)
        verdicts.update(note.verdict for note in long)
        chosen = [note for note in long if note.verdict not in ("wrong", "left out")][5::EVERY]
        after = judge_take(plant(frames, score, chosen), score).notes
        for note in chosen:
            same = [n for n in after if n.start_s <= note.end_s and n.end_s >= note.start_s]
            written = score.notes[note.note].commas
            same = [n for n in same if score.notes[n.note].commas == written]
            found = {n.verdict for n in same}
            planted["wrong" if "wrong" in found else min(found, default="absent")] += 1
    print(f"{len(takes)} takes, {np.mean(matched):.1%} of their sound found in the score")
    for name, counts in (("masters' long notes", verdicts), ("moved notes", planted)):
        shares = ", ".join(f"{v} {n / counts.total():.1%}" for v, n in counts.most_common())
        print(f"{counts.total()} {name}: {shares}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--half", type=int, choices=(0, 1), help="0 chose the constants")
    args = parser.parse_args()
    takes = followed(args.data)
    measure(takes if args.half is None else takes[args.half :: 2])


if __name__ == "__main__":
    main()
