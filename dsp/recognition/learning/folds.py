"""Splitting performances so that a composition is never on both sides."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from seyir.dsp.recognition.learning.examples import LabelledContour


def compositions(performances: Sequence[LabelledContour]) -> list[list[int]]:
    """Groups of indices. Performances that share a work, even through a third, are one group."""
    leader = list(range(len(performances)))

    def find(index: int) -> int:
        while leader[index] != index:
            index = leader[index]
        return index

    first: dict[str, int] = {}
    for index, performance in enumerate(performances):
        for work in performance.works:
            leader[find(index)] = find(first.setdefault(work, index))
    groups = defaultdict(list)
    for index in range(len(performances)):
        groups[find(index)].append(index)
    return list(groups.values())


def assign_folds(
    performances: Sequence[LabelledContour], count: int, rng: np.random.Generator
) -> NDArray[np.intp]:
    """A fold for each performance, with each makam spread evenly.

    A makam with a single composition cannot spare it, and gets the fold -1.
    """
    groups = compositions(performances)
    makams = [performances[group[0]].makam for group in groups]
    spare = {makam for makam, number in Counter(makams).items() if number > 1}
    sizes = {makam: np.zeros(count) for makam in spare}
    totals = np.zeros(count)
    folds = np.full(len(performances), -1)
    for index in sorted(rng.permutation(len(groups)), key=lambda index: -len(groups[index])):
        if makams[index] in spare:
            fold = np.lexsort((totals, sizes[makams[index]]))[0]
            folds[groups[index]] = fold
            sizes[makams[index]][fold] += len(groups[index])
            totals[fold] += len(groups[index])
    return folds
