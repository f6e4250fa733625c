"""How readable and how prompt the big perde is: python -m benchmarks.names FILE...

Each recording is tracked as the page tracks it (a pitch table is taken as it is), and named on the
grid that the page would have at each instant, with nothing locked.

Notes are found with hindsight, without the namer. A plain one stays 0.4 s or more within one comma
of its own median; a held one does so once its vibrato is averaged out. A note counts where the grid
gives one name to all of that range, and another name, or none, was showing when it began. Its wait
ends when its name shows. Exits with 1 where a target is missed.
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
_VIBRATO_S = 0.4  # a Hann window so long takes out any vibrato of 5 Hz or more
_BLOCK_FRAMES = 20


class NameTimes(NamedTuple):
    """The time for which each name stayed, the waits of new notes, and the time sung."""

    stays_s: list[float]
    plain_waits_s: list[float]
    held_waits_s: list[float]
    sung_s: float


def grids_of(frames: Frames) -> list[Grid]:
    """The page's grid at each frame."""
    tracker, grids = MakamTracker(Settings()), list[Grid]()
    for start in range(0, len(frames.time_s), _BLOCK_FRAMES):
        block = Frames(*(column[start : start + _BLOCK_FRAMES] for column in frames))
        grids += [tracker.reading.grid] * len(block.time_s)
        tracker.push(block, np.empty(0, np.float32), 44_100)
    return grids


def notes_of(frames: Frames, *, smooth_s: float) -> Iterator[tuple[int, int, float]]:
    """The first frame, the frame after the last, and the pitch in Hz of each note."""
    commas = OCTAVE_COMMAS * np.log2(np.where(frames.f0_hz > 0, frames.f0_hz, np.nan))
    hop_s = np.median(np.diff(frames.time_s))
    window = np.hanning(2 * round(smooth_s / hop_s / 2) + 1)
    commas, least = np.convolve(commas, window / window.sum(), "same"), round(PLAIN_S / hop_s)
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

    def waits_s(smooth_s: float) -> Iterator[float]:
        for start, end, hz in notes_of(frames, smooth_s=smooth_s):
            edges = (transpose(hz, -PLAIN_COMMAS), transpose(hz, PLAIN_COMMAS))
            right, *others = {label(at, grids[i]).perde for at in edges for i in (start, end - 1)}
            if not others and names[start] != right:
                shown = np.flatnonzero(names[start:end] == right)
                yield time_s[start + shown[0]] - time_s[start] if len(shown) else np.inf

    sung_s = np.count_nonzero(frames.f0_hz) * float(np.median(np.diff(time_s)))
    return NameTimes(stays_s.tolist(), list(waits_s(0)), list(waits_s(_VIBRATO_S)), sung_s)


def tell(title: str, times: NameTimes) -> bool:
    """Print a line, and return whether it meets the targets."""
    brief = np.mean(np.array(times.stays_s) < READABLE_S - 1e-6)
    line = (
        f"{title[:36]:36} {len(times.stays_s) / times.sung_s:3.1f} names/s, "
        f"median {np.median(times.stays_s):.2f} s, {brief:5.1%} brief"
    )
    prompt = {}
    for kind, waits_s in (("plain", times.plain_waits_s), ("held", times.held_waits_s)):
        prompt[kind] = sum(wait_s <= READABLE_S + 1e-6 for wait_s in waits_s)
        line += f"; {prompt[kind]} of {len(waits_s)} {kind} notes named in time"
    print(f"{line}, {np.isinf(times.held_waits_s).sum()} never")
    return bool(brief <= MOST_BRIEF_SHARE and prompt["plain"] >= 0.95 * len(times.plain_waits_s))


def together(each: list[NameTimes]) -> NameTimes:
    return NameTimes(
        [stay_s for times in each for stay_s in times.stays_s],
        [wait_s for times in each for wait_s in times.plain_waits_s],
        [wait_s for times in each for wait_s in times.held_waits_s],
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
