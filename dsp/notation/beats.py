"""How a bar falls into beats, by which notes are beamed and a click is sounded."""

import re
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate

from seyir.dsp.scores.score import Bar
from seyir.dsp.tuning.spelling import plain_letters

_QUARTER = Fraction(1, 4)
# The groups of the limping metres: by the number of eighths, and where an usul differs, by name.
_USUAL_GROUPS = {7: (3, 2, 2), 9: (2, 2, 2, 3), 10: (3, 2, 2, 3), 14: (3, 2, 2, 3, 2, 2)}
_USUL_GROUPS = {
    "devrituran": (2, 2, 3),
    "musemmen": (3, 2, 3),
    "oynak": (3, 2, 2, 2),
    "raksaksagi": (2, 3, 2, 2),
}


@lru_cache(256)
def _groups(count: int, usul: str) -> tuple[int, ...]:
    named = [groups for name, groups in _USUL_GROUPS.items() if name in plain_letters(usul)]
    if re.fullmatch(r"[1-9](\+[1-9])+", usul):
        named.append(tuple(map(int, usul.split("+"))))
    for groups in (*named, _USUAL_GROUPS.get(count, ())):
        if sum(groups) == count:
            return groups
    if count % 3 == 0:
        return (3,) * (count // 3)
    return (2,) * (count // 2 - 1) + (2 + count % 2,)


def beat_onsets(bar: Bar) -> list[Fraction]:
    """Where each beat begins, in whole notes from the barline. A first short bar is an upbeat."""
    if bar.unit < 8:
        return [beat * _QUARTER for beat in range(max(-(-bar.length // _QUARTER), 1))]
    onsets = [Fraction(at, bar.unit) for at in accumulate(_groups(bar.beats, bar.usul))]
    missing = Fraction(bar.beats, bar.unit) - bar.length if bar.number == 1 else 0
    return [Fraction(), *(at - missing for at in onsets if 0 < at - missing < bar.length)]
