"""Recurrence along pitch tracks: a candidate inherits the memory of its nearest forerunner."""

import numpy as np
from numpy.typing import NDArray

from seyir.dsp.frames import Samples
from seyir.dsp.pitch.auto.dense import WIDTH
from seyir.dsp.pitch.compiled import inner
from seyir.dsp.pitch.lanes import LANES, load, root, store

GATES = WIDTH // 2
MEMORY = GATES + 2


@inner
def link(pitch: Samples, before: Samples, source: NDArray[np.int32], step: Samples) -> None:
    """For each candidate, the nearest one of the frame `before`, and the step in semitones."""
    for c in range(len(pitch)):
        nearest, distance = 0, abs(pitch[c] - before[0])
        for other in range(1, len(before)):
            gap = abs(pitch[c] - before[other])
            nearest = other if gap < distance else nearest
            distance = min(gap, distance)
        source[c] = nearest
        step[c] = min(max(12 * (pitch[c] - before[nearest]), -3.0), 3.0)


@inner
def remember(
    gates: Samples, source: NDArray[np.int32], step: Samples, before: Samples, memory: Samples
) -> None:
    """m = a m' + (1 - a) u, the minimal gated unit of Feng and others, "Were RNNs all we needed?".

    The halves of `gates` are z and u, m' is the forerunner's memory, and a is a sigmoid of z
    times the forerunner's nearness. The last two columns tell the step and the nearness.
    """
    for c in range(len(gates)):
        near = np.float32(1 / (1 + (step[c] * step[c] / 2) ** 2))
        for i in 0, GATES - LANES:
            z, update = load(gates[c], i), load(gates[c], GATES + i)
            keep = near * (0.5 + 0.5 * z / root(1 + z * z))
            store(memory[c], i, update + keep * (load(before[source[c]], i) - update))
        memory[c, GATES], memory[c, GATES + 1] = step[c], near
