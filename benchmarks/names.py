"""How readable and how prompt the big perde is: python -m benchmarks.names FILE...

Each recording is tracked as the page tracks it (a pitch table is taken as it is), and named on the
grid that the page would have at each instant, with nothing locked.

A plain note is found with hindsight, without the namer: 0.4 s or more within one comma of its own
median. It counts where the grid gives one name to all of that range, and it is new if another name,
or none, was showing when it began. Its wait ends when its name shows. Exits with 1 where a target
is missed.
"""

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from seyir.dsp.frames import Frames
from seyir.dsp.tuning.commas import OCTAVE_COMMAS, transpose
from seyir.dsp.tuning.grid import Grid
from seyir.dsp.tuning.labels import PerdeNamer, label
from seyir.streamer.analysis.offline import load_contour
from seyir.streamer.live.makam_tracker import MakamTracker
from seyir.streamer.live.state import Settings

READABLE_S = 0.25
MOST_BRIEF_SHARE = 0.15
PLAIN_S, PLAIN_COMMAS = 0.4, 1.0
_BLOCK_FRAMES = 20


class NameTimes(NamedTuple):
    """The time for which each name stayed, each new plain note's wait, and the time sung."""

    stays_s: list[float]
    waits_s: list[float]
    sung_s: float


def grids_of(frames: Frames) -> list[Grid]:
    """The page's grid at each frame."""
    tracker, grids = MakamTracker(Settings()), list[Grid]()
    for start in range(0, len(frames.time_s), _BLOCK_FRAMES):
        block = Frames(*(column[start : start + _BLOCK_FRAMES] for column in frames))
        grids += [tracker.reading.grid] * len(block.time_s)
        tracker.push(block, np.empty(0, np.float32), 44_100)
    return grids


def plain_notes(frames: Frames) -> Iterator[tuple[int, int, float]]:
    """The first frame, the frame after the last, and the pitch in Hz of each plain note."""
    commas = OCTAVE_COMMAS * np.log2(np.where(frames.f0_hz > 0, frames.f0_hz, np.nan))
    least = round(PLAIN_S / np.median(np.diff(frames.time_s)))
    windows = np.lib.stride_tricks.sliding_window_view(commas, least)
    medians = np.median(windows, axis=1)
    end = 0
    for start in np.flatnonzero(np.abs(windows - medians[:, None]).max(axis=1) <= PLAIN_COMMAS):
        if start >= end:
            left = np.append(~(np.abs(commas[start:] - medians[start]) <= PLAIN_COMMAS), True)
            end = start + int(left.argmax())
            yield start, end, 2 ** (medians[start] / OCTAVE_COMMAS)


def name_times(frames: Frames, grids: list[Grid]) -> NameTimes:
    namer, time_s = PerdeNamer(), frames.time_s
    steps = map(namer.push, time_s.tolist(), frames.f0_hz.tolist(), grids)
    names = np.array([step.name if step else "" for step in steps])
    changes = np.flatnonzero(names[1:] != names[:-1]) + 1
    stays_s = np.diff(time_s[changes])[names[changes[:-1]] != ""]
    waits_s = []
    for start, end, hz in plain_notes(frames):
        edges = (transpose(hz, -PLAIN_COMMAS), transpose(hz, PLAIN_COMMAS))
        right, *others = {label(at, grids[i]).perde for at in edges for i in (start, end - 1)}
        if not others and names[start] != right:
            shown = np.flatnonzero(names[start:end] == right)
            waits_s.append(time_s[start + shown[0]] - time_s[start] if len(shown) else np.inf)
    sung_s = np.count_nonzero(frames.f0_hz) * float(np.median(np.diff(time_s)))
    return NameTimes(stays_s.tolist(), waits_s, sung_s)


def tell(title: str, times: NameTimes) -> bool:
    """Print a line, and return whether it meets the targets."""
    stays_s, waits_s = np.array(times.stays_s), np.array(times.waits_s or [np.nan])
    brief, prompt = np.mean(stays_s < READABLE_S - 1e-6), np.mean(waits_s <= READABLE_S + 1e-6)
    print(
        f"{title[:36]:36} {len(stays_s) / times.sung_s:4.1f} names/s, median "
        f"{np.median(stays_s):.2f} s, {brief:5.1%} brief; {len(times.waits_s):4} new plain notes, "
        f"median wait {np.median(waits_s):.2f} s, {prompt:6.1%} prompt"
    )
    return bool(brief <= MOST_BRIEF_SHARE and prompt >= 0.95)


def together(each: list[NameTimes]) -> NameTimes:
    return NameTimes(
        [stay_s for times in each for stay_s in times.stays_s],
        [wait_s for times in each for wait_s in times.waits_s],
        sum(times.sung_s for times in each),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    each = []
    for path in parser.parse_args().files:
        frames = load_contour(path, live=True)
        each.append(name_times(frames, grids_of(frames)))
        tell(path.stem, each[-1])
    sys.exit(0 if tell("All", together(each)) else 1)


if __name__ == "__main__":
    main()
