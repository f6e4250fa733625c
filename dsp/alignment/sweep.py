"""How well an excerpt fits a template, and nothing about the path: the fast form of warping.

    D[j,t] = g[j,t] + max(D[j-1,t-1], D[j-2,t-1] - bend, D[j-1,t-2] + g[j,t-1] - bend, entry[t])

This is local alignment (Smith and Waterman, 1981) with slopes from 1/2 to 2. No cell of a state
depends on another of the same state, so a state is one pass of 16-bit vector arithmetic.
Short excerpts are swept over several spans at once, side by side, so that the pass is a long one.
"""

import numpy as np
from numpy.typing import NDArray

from seyir.dsp.alignment.cells import BLUR_COMMAS, TICK_S, gains_of
from seyir.dsp.alignment.templates import Classes, Indices
from seyir.dsp.frames import Floats
from seyir.dsp.jit import kernel
from seyir.dsp.pitch.lanes import LANES, larger, load, store

_Totals = NDArray[np.int16]

_UNITS_PER_NAT = 128  # a gain is under 4 nats a second, so 16 bits hold a minute
_PASS_CELLS = 1024


class Excerpt:
    """A stretch of a contour, of a minute at most, ready to be swept over many templates.

    `bend` is what a second away from the template's tempo costs. `ceiling` is the gain of a
    template that is the excerpt itself. A `shift` is the commas that a template is raised by.
    """

    def __init__(
        self, ticks: Floats, cell_ticks: int, bend: float, blur_commas: float = BLUR_COMMAS
    ) -> None:
        self.cell_s = cell_ticks * TICK_S
        gains = gains_of(ticks[len(ticks) % cell_ticks :], cell_ticks, blur_commas) * self.cell_s
        self.ceiling = float(gains.max(axis=1).sum())
        units = np.round(gains.T * _UNITS_PER_NAT).astype(np.int16)
        padding = LANES, -len(gains) % LANES
        self._table = np.ascontiguousarray(np.pad(np.vstack((units, units)), ((0, 0), padding)))
        self._bend = round(bend * self.cell_s * _UNITS_PER_NAT)

    def fits(self, classes: Classes, spans: Indices, shifts: Indices, jump: float = 0.0) -> Floats:
        """The best gain of a path within each span of states, at that span's shift.

        If `jump` is given, the path may go once to anywhere in the span, for that many nats.
        """
        units = round(jump * _UNITS_PER_NAT)
        return _fits(self._table, classes, spans, shifts, self._bend, units) / _UNITS_PER_NAT

    def fit(self, classes: Classes, shifts: Indices, jump: float = 0.0) -> Floats:
        """The best gain of a path within one template, at each of `shifts`."""
        return self.fits(classes, np.tile((0, len(classes)), (len(shifts), 1)), shifts, jump)


@kernel
def _fits(
    table: _Totals, classes: Classes, spans: Indices, shifts: Indices, bend: int, jump: int
) -> Floats:
    fits, width = np.zeros(len(spans)), table.shape[1]
    abreast = max(1, _PASS_CELLS // width)
    for first in range(0, len(spans), abreast):
        end = min(first + abreast, len(spans))
        entry = np.zeros((end - first) * width, np.int16)
        for _ in range(2 if jump else 1):
            best = _sweep(table, classes, spans[first:end], shifts[first:end], bend, entry)
            for at in range(end - first):
                so_far = 0
                for t in range(np.uint64(at * width + LANES), np.uint64((at + 1) * width)):
                    entry[t] = max(so_far - jump, 0)
                    so_far = max(so_far, best[t])
                fits[first + at] = so_far
    return fits


@kernel
def _sweep(
    table: _Totals, classes: Classes, spans: Indices, shifts: Indices, bend: int, entry: _Totals
) -> _Totals:
    """The best total in each cell. A vector of zeros before each span parts it from the last."""
    width, cells = table.shape[1], len(entry)
    rows, best = np.zeros(3 * cells, np.int16), np.zeros(cells, np.int16)
    now, last, older = 0, cells, 2 * cells
    for j in range((spans[:, 1] - spans[:, 0]).max()):
        for at in range(len(spans)):
            state = spans[at, 0] + j
            if state >= spans[at, 1]:
                continue
            gains = (shifts[at] + classes[np.uint64(state)] - at) * width
            for t in range(at * width + LANES, (at + 1) * width, LANES):
                slow = load(rows, last + t - 2) + load(table, gains + t - 1)
                bent = larger(load(rows, older + t - 1), slow) - bend
                start = larger(load(rows, last + t - 1), load(entry, t))
                total = larger(start, bent) + load(table, gains + t)
                store(rows, now + t, total)
                store(best, t, larger(load(best, t), total))
        now, last, older = older, now, last
    return best
