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
from numpy.typing import NDArray

from seyir.dsp.errors import SeyirError
from seyir.dsp.frames import Samples
from seyir.dsp.pitch.auto.dense import WIDTH, add_product
from seyir.dsp.pitch.auto.features import CANDIDATES, Features
from seyir.dsp.pitch.auto.memory import MEMORY, link, remember
from seyir.dsp.pitch.compiled import aligned, buffer, in_place, inner
from seyir.dsp.pitch.lanes import LANES, larger, load, spread, store, total
from seyir.dsp.pitch.stages import Stage

VERSION = 1
MODELS = Path(__file__).parent
# From a file, frames are weighed in stretches, each once so many more frames have been heard.
STRETCH, FORESIGHT = 1000, 250
NO_ODDS = -30.0

_RUN_IN = 120
_PLAIN_ODDS = 2.0
# Where each matrix starts among the rows of a block. The first three end in a row of biases.
_SCENE_GATES, _SCENE, _OWN = WIDTH + 1, 2 * WIDTH + 2, 3 * WIDTH + 3
_MEMORY = _OWN + WIDTH
_SCENE_MEMORY = _MEMORY + MEMORY
# The frame as a whole is one more row after the candidates, and its own forerunner.
_ROWS = CANDIDATES + 1


class CandidateOdds(NamedTuple):
    """The network's output, a row for each frame.

    It has the candidates' corrected pitches and their log odds to silence, and the frame's level.
    """

    pitch: Samples
    odds: Samples
    level_db: Samples


@cache
def load_weights(path: Path) -> dict[str, Samples]:
    with np.load(path) as stored:
        if stored["version"] > VERSION:
            raise SeyirError(f"The pitch model {path.name} is newer than this Seyir. Reinstall.")
        return {key: aligned(stored[key]) for key in stored.files if key != "version"}


def coming_rise(peak_db: Samples) -> Samples:
    """How much louder the sound is about to become, which tells a lead-in from the music."""
    later = peak_db[np.minimum(np.arange(len(peak_db)) + FORESIGHT, len(peak_db) - 1)]
    return np.asarray(np.clip(later - peak_db, 0, 40) / 20, np.float32)


class LiveNetwork:
    """The network's forward half, whose `stages` turn rows of `features` into rows of `odds`."""

    def __init__(self, name: str, features: Features) -> None:
        weights, most = load_weights(MODELS / f"{name}.npz"), len(features.pitch)
        self.odds = CandidateOdds(
            buffer(most, CANDIDATES), buffer(most, CANDIDATES), features.level_db
        )
        hidden = buffer(most, CANDIDATES, WIDTH)
        head = features.pitch, features.plain, weights["live_head"]
        self.stages = (
            Stage(_forward, hidden, *_forward_state(weights, features)),
            Stage(_read_out, hidden, *head, *self.odds[:2]),
        )


class WholeNetwork:
    """The whole network, which weighs frames in stretches once their future is known."""

    def __init__(self, name: str, features: Features) -> None:
        self._weights, self._features = load_weights(MODELS / f"{name}.npz"), features
        self.odds = CandidateOdds(
            buffer(STRETCH, CANDIDATES), buffer(STRETCH, CANDIDATES), buffer(STRETCH)
        )
        self._forward = _forward_state(self._weights, features)
        most = STRETCH + FORESIGHT + len(features.pitch)
        self._hidden, self._count = buffer(most, CANDIDATES, WIDTH), 0
        self._kept = *buffer(2, most, CANDIDATES), *buffer(2, most)

    def weigh(self, count: int, last: bool) -> Iterator[int]:
        """Take the first `count` rows of the features, and count each run that fills `odds`."""
        _forward(count, self._hidden[self._count :], *self._forward)
        new = self._features
        for kept, column in zip(
            self._kept, (new.pitch, new.plain, new.level_db, new.peak_db), strict=True
        ):
            kept[self._count : self._count + count] = column[:count]
        self._count += count
        while self._count >= (1 if last else STRETCH + FORESIGHT):
            yield self._look_back()

    def _look_back(self) -> int:
        weights, hidden, count = self._weights, self._hidden, self._count
        pitch, plain, level_db, peak_db = self._kept
        done, span = min(count, STRETCH), min(count, STRETCH + _RUN_IN)
        rest = hidden[done:count].copy()
        rise = coming_rise(peak_db[: min(count, STRETCH + FORESIGHT)])
        _backward(span, hidden, rise, weights["rise"], pitch, weights["whole_blocks"], _blank())
        _read_out(done, hidden, pitch, plain, weights["whole_head"], *self.odds[:2])
        self.odds.level_db[:done] = level_db[:done]
        self._count = count - done
        hidden[: self._count] = rest
        for kept in self._kept:
            kept[: self._count] = kept[done:count]
        return done


# The last frame's pitches, with each candidate's step from its forerunner among them; those
# forerunners; each block's memories, with room for the new ones; and room for sums.
_Recurrence = tuple[Samples, NDArray[np.int32], Samples, Samples]


def _blank() -> _Recurrence:
    source = np.full(_ROWS, CANDIDATES, np.int32)
    return buffer(2, _ROWS), source, buffer(4, _ROWS, MEMORY), buffer(2 * _ROWS + 1, WIDTH)


def _forward_state(
    weights: dict[str, Samples], features: Features
) -> tuple[Samples, Samples, Samples, Samples, Samples, Samples, _Recurrence]:
    layers = weights["cues"], weights["scene"], weights["live_blocks"]
    return features.cues, features.scene, features.pitch, *layers, _blank()


@inner
def _affine(inputs: Samples, weights: Samples, out: Samples) -> None:
    add_product(inputs, weights, weights[inputs.shape[1] : inputs.shape[1] + 1], out)


@in_place
def _step(rows: Samples, pitch: Samples, blocks: Samples, recurrence: _Recurrence) -> None:
    """Pass a frame's hidden `rows` through the blocks, in place."""
    track, source, memories, sums = recurrence
    before, step, memory = track[0, :CANDIDATES], track[1], memories[2]
    gates, change = sums[:_ROWS], sums[_ROWS : _ROWS + CANDIDATES]
    top, common = sums[-2:-1], sums[-1:]
    link(pitch, before, source, step)
    for c in range(CANDIDATES):
        before[c] = pitch[c]
    for b in range(len(blocks)):
        weights = blocks[b]
        for i in range(0, WIDTH, LANES):
            tops = load(rows, i)
            for c in range(1, CANDIDATES):
                tops = larger(tops, load(rows, c * WIDTH + i))
            store(top, i, tops)
        _affine(rows, weights, gates)
        _affine(top, weights[_SCENE_GATES:], gates[CANDIDATES:])
        remember(gates, source, step, memories[b], memory)
        for c in range(_ROWS):
            store(memories[b], c * MEMORY, load(memory, c * MEMORY))
            store(memories[b], (c + 1) * MEMORY - LANES, load(memory, (c + 1) * MEMORY - LANES))
        _affine(top, weights[_SCENE:], common)
        add_product(memory[CANDIDATES:], weights[_SCENE_MEMORY:], common, common)
        add_product(rows, weights[_OWN:], common, change)
        add_product(memory[:CANDIDATES], weights[_MEMORY:], change, change)
        for i in range(0, CANDIDATES * WIDTH, LANES):
            store(rows, i, load(rows, i) + larger(load(change, i), 0))


@in_place
def _forward(
    count: int,
    hidden: Samples,
    cues: Samples,
    scene: Samples,
    pitch: Samples,
    own: Samples,
    shared: Samples,
    blocks: Samples,
    recurrence: _Recurrence,
) -> None:
    common = recurrence[3][-1:]
    for t in range(count):
        rows = hidden[t]
        _affine(scene[t : t + 1], shared, common)
        add_product(cues[t], own, common, rows)
        for i in range(0, CANDIDATES * WIDTH, LANES):
            store(rows, i, larger(load(rows, i), 0))
        _step(rows, pitch[t], blocks, recurrence)


@in_place
def _backward(
    count: int,
    hidden: Samples,
    rise: Samples,
    rise_weights: Samples,
    pitch: Samples,
    blocks: Samples,
    recurrence: _Recurrence,
) -> None:
    for t in range(count - 1, -1, -1):
        rows = hidden[t]
        for i in range(0, CANDIDATES * WIDTH, LANES):
            store(rows, i, load(rows, i) + larger(rise[t] * load(rise_weights, i % WIDTH), 0))
        _step(rows, pitch[t], blocks, recurrence)


@in_place
def _read_out(
    count: int,
    hidden: Samples,
    pitch: Samples,
    plain: Samples,
    head: Samples,
    corrected: Samples,
    odds: Samples,
) -> None:
    """The network may say which of the plain candidates sounds, but not that none does."""
    for t in range(count):
        top, top_plain, favourite = -np.inf, -np.inf, -1
        for c in range(CANDIDATES):
            corrected[t, c], odds[t, c] = 0, NO_ODDS
            if pitch[t, c] > 0:
                scores = shifts = spread(0)
                for i in range(0, WIDTH, LANES):
                    scores += load(hidden[t, c], i) * load(head[0], i)
                    shifts += load(hidden[t, c], i) * load(head[1], i)
                score, semitones = head[0, WIDTH] + total(scores), head[1, WIDTH] + total(shifts)
                corrected[t, c] = pitch[t, c] + min(max(semitones, -1.0), 1.0) / 12
                odds[t, c] = min(max(score, NO_ODDS), -NO_ODDS)
                top = max(top, score)
                if plain[t, c] and score > top_plain:
                    top_plain, favourite = score, c
        if favourite >= 0 and top < _PLAIN_ODDS:
            odds[t, favourite] = _PLAIN_ODDS
