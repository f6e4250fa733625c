"""Recurrence along pitch tracks: a candidate inherits the memory of its nearest forerunner."""

import numpy as np
from numpy.typing import NDArray

from seyir.dsp.frames import Samples
from seyir.dsp.jit import kernel
from seyir.dsp.pitch.auto.dense import WIDTH

GATES = WIDTH // 2
MEMORY = GATES + 2


@kernel
def link(pitch: Samples, before: Samples, source: NDArray[np.int32], step: Samples) -> None:
    """For each candidate, the nearest one of the frame `before`, and the step in semitones."""
    for c in range(len(pitch)):
        nearest, distance = 0, abs(pitch[c] - before[0])
        for other in range(1, len(before)):
            gap = abs(pitch[c] - before[other])
            nearest = other if gap < distance else nearest
            distance = min(gap, distance)
        source[c] = nearest
        step[c] = min(max(12 * (pitch[c] - before[nearest]), -3), 3)


@kernel
def remember(
    gates: Samples, source: NDArray[np.int32], step: Samples, before: Samples, memory: Samples
) -> None:
    """m = a m' + (1 - a) u, the minimal gated unit of Feng and others, "Were RNNs all we needed?".

    The halves of `gates` are z and u, m' is the forerunner's memory, and a is a sigmoid of z
    times the forerunner's nearness. The last two columns tell the step and the nearness.
    """
    half, one = np.float32(0.5), np.float32(1)
    for c in range(len(gates)):
        near = one / (one + (step[c] * step[c] * half) ** 2)
        for i in range(gates.shape[1] // 2):
            z, update = gates[c, i], gates[c, GATES + i]
            keep = near * (half + half * z / np.sqrt(one + z * z))
            memory[c, i] = update + keep * (before[source[c], i] - update)
        memory[c, GATES], memory[c, GATES + 1] = step[c], near
