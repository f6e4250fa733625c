"""The small recurrent network that weighs the candidates. `training/pitch` rebuilds it.

Two blocks run forward in time and give the live answer. Where the future may be used, two more
run backward over their result. A block remembers along each pitch track, and for the frame as a
whole, from the maximum over its candidates.
"""

from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from seyir.dsp.errors import SeyirError
from seyir.dsp.frames import Samples
from seyir.dsp.jit import kernel
from seyir.dsp.pitch.auto.dense import WIDTH, add_product
from seyir.dsp.pitch.auto.features import CANDIDATES, Features
from seyir.dsp.pitch.auto.memory import MEMORY, link, remember

VERSION = 1
MODELS = Path(__file__).parent
_FORESIGHT = 250
_PLAIN_ODDS = 2.0

# Where each matrix starts among the rows of a block. The first three end in a row of biases.
_SCENE_GATES, _SCENE, _OWN = WIDTH + 1, 2 * WIDTH + 2, 3 * WIDTH + 3
_MEMORY = _OWN + WIDTH
_SCENE_MEMORY = _MEMORY + MEMORY


class CandidateOdds(NamedTuple):
    """A row for each frame: the candidates' corrected pitches, and their log odds to silence."""

    pitch: Samples
    odds: Samples


@cache
def load(path: Path) -> dict[str, Samples]:
    with np.load(path) as stored:
        if stored["version"] > VERSION:
            raise SeyirError(f"The pitch model {path.name} is newer than this Seyir. Reinstall.")
        return {key: stored[key].astype(np.float32) for key in stored.files}


def coming_rise(peak_db: Samples) -> Samples:
    """How much louder the sound is about to become, which tells a lead-in from the music."""
    later = peak_db[np.minimum(np.arange(len(peak_db)) + _FORESIGHT, len(peak_db) - 1)]
    return np.asarray(np.clip(later - peak_db, 0, 40) / 20, np.float32)


class Network:
    """Judges evidence as it comes, or, unless `live`, in stretches once their future is known."""

    _STRETCH = 1000
    _RUN_IN = 120

    def __init__(self, name: str, *, live: bool) -> None:
        self._weights, self._live = load(MODELS / f"{name}.npz"), live
        self._state = _blank_state()
        self._waiting: list[tuple[Samples, ...]] = []
        self._count = 0

    def judge(self, evidence: Features, *, last: bool = False) -> Iterator[CandidateOdds]:
        weights = self._weights
        hidden = np.zeros((len(evidence.pitch), CANDIDATES, WIDTH), np.float32)
        _embed(evidence.cues, evidence.scene, weights["cues"], weights["scene"], hidden)
        _run(hidden, evidence.pitch, weights["live_blocks"], 1, *self._state)
        if self._live:
            yield CandidateOdds(
                *_read_out(hidden, evidence.pitch, evidence.plain, weights["live_head"])
            )
            return
        self._waiting.append((hidden, evidence.pitch, evidence.plain, evidence.peak_db))
        self._count += len(hidden)
        while self._count >= (1 if last else self._STRETCH + _FORESIGHT):
            yield self._look_back()

    def _look_back(self) -> CandidateOdds:
        weights, span = self._weights, self._STRETCH + self._RUN_IN
        hidden, pitch, plain, peak_db = map(np.concatenate, zip(*self._waiting, strict=True))
        rest = slice(self._STRETCH, None)
        self._waiting = [(hidden[rest].copy(), pitch[rest], plain[rest], peak_db[rest])]
        self._count = len(pitch[rest])
        rise = coming_rise(peak_db[: self._STRETCH + _FORESIGHT])[:span, None, None]
        hidden = hidden[:span]
        hidden += np.maximum(rise * weights["rise"], 0)
        _run(hidden, pitch[:span], weights["whole_blocks"], -1, *_blank_state())
        done = slice(self._STRETCH)
        return CandidateOdds(
            *_read_out(hidden[done], pitch[done], plain[done], weights["whole_head"])
        )


def _blank_state() -> tuple[Samples, Samples]:
    """The last frame's pitches, and each block's memories: the candidates', then the frame's."""
    return np.zeros(CANDIDATES, np.float32), np.zeros((2, CANDIDATES + 1, MEMORY), np.float32)


@kernel
def _fill(rows: Samples, source: Samples) -> None:
    for row in range(len(rows)):
        for i in range(len(source)):
            rows[row, i] = source[i]


@kernel
def _affine(inputs: Samples, weights: Samples, out: Samples) -> None:
    _fill(out, weights[inputs.shape[1]])
    add_product(inputs, weights, out)


@kernel
def _add_positive(change: Samples, hidden: Samples) -> None:
    for row in range(len(change)):
        for i in range(change.shape[1]):
            hidden[row, i] += change[row, i] if change[row, i] > 0 else np.float32(0)


@kernel
def _embed(cues: Samples, scene: Samples, own: Samples, shared: Samples, hidden: Samples) -> None:
    common, change = np.empty((1, WIDTH), np.float32), np.empty((CANDIDATES, WIDTH), np.float32)
    for t in range(len(cues)):
        _affine(scene[t : t + 1], shared, common)
        _fill(change, common[0])
        add_product(cues[t], own, change)
        _add_positive(change, hidden[t])


@kernel
def _run(
    hidden: Samples, pitch: Samples, blocks: Samples, way: int, before: Samples, memories: Samples
) -> None:
    """Pass `hidden` through the blocks in place, forward in time if `way` is 1, else backward."""
    # The frame as a whole is one more row after the candidates, and its own forerunner.
    source = np.full(CANDIDATES + 1, CANDIDATES, np.int32)
    step = np.zeros(CANDIDATES + 1, np.float32)
    gates = np.empty((CANDIDATES + 1, WIDTH), np.float32)
    memory = np.empty((CANDIDATES + 1, MEMORY), np.float32)
    top, common = np.empty((1, WIDTH), np.float32), np.empty((1, WIDTH), np.float32)
    change = np.empty((CANDIDATES, WIDTH), np.float32)
    for n in range(len(hidden)):
        t = n if way == 1 else len(hidden) - 1 - n
        link(pitch[t], before, source, step)
        for c in range(CANDIDATES):
            before[c] = pitch[t, c]
        rows = hidden[t]
        for b in range(len(blocks)):
            weights = blocks[b]
            _fill(top, rows[0])
            for c in range(1, CANDIDATES):
                for i in range(rows.shape[1]):
                    top[0, i] = rows[c, i] if rows[c, i] > top[0, i] else top[0, i]
            _affine(rows, weights, gates[:CANDIDATES])
            _affine(top, weights[_SCENE_GATES:], gates[CANDIDATES:])
            remember(gates, source, step, memories[b], memory)
            for c in range(CANDIDATES + 1):
                for i in range(MEMORY):
                    memories[b, c, i] = memory[c, i]
            _affine(top, weights[_SCENE:], common)
            add_product(memory[CANDIDATES:], weights[_SCENE_MEMORY:], common)
            _fill(change, common[0])
            add_product(rows, weights[_OWN:], change)
            add_product(memory[:CANDIDATES], weights[_MEMORY:], change)
            _add_positive(change, rows)


@kernel
def _read_out(
    hidden: Samples, pitch: Samples, plain: Samples, head: Samples
) -> tuple[Samples, Samples]:
    """The network may say which of the plain candidates sounds, but not that none does."""
    corrected, odds = np.empty(pitch.shape, np.float32), np.empty(pitch.shape, np.float32)
    for t in range(len(pitch)):
        top, top_plain, favourite = -np.inf, -np.inf, -1
        for c in range(CANDIDATES):
            corrected[t, c], odds[t, c] = 0, -30
            if pitch[t, c] > 0:
                score, semitones = head[0, WIDTH], head[1, WIDTH]
                for i in range(hidden.shape[2]):
                    score += hidden[t, c, i] * head[0, i]
                    semitones += hidden[t, c, i] * head[1, i]
                corrected[t, c] = pitch[t, c] + min(max(semitones, -1), 1) / 12
                odds[t, c] = min(max(score, -30), 30)
                top = max(top, score)
                if plain[t, c] and score > top_plain:
                    top_plain, favourite = score, c
        if favourite >= 0 and top < _PLAIN_ODDS:
            odds[t, favourite] = _PLAIN_ODDS
    return corrected, odds
