"""The intonation report on a performance."""

from collections.abc import Sequence
from dataclasses import dataclass

from seyir.dsp.practice.bands import bands_of
from seyir.dsp.practice.degrees import Degree, gather
from seyir.dsp.practice.fixes import Fix, choose_fixes
from seyir.dsp.practice.notes import Note
from seyir.dsp.tuning.grid import Grid


@dataclass(frozen=True, kw_only=True)
class Report:
    """`measured` says that masters' bands were used, and `theory_only` that none were wanted."""

    grid: Grid
    notes: tuple[Note, ...]
    degrees: tuple[Degree, ...]
    fixes: tuple[Fix, ...]
    duration_s: float
    theory_only: bool
    measured: bool

    @property
    def in_tune_share(self) -> float | None:
        """The share of the time on the degrees that was spent in notes within their bands."""
        held_s = sum(degree.time_s for degree in self.degrees)
        return sum(degree.in_tune_s for degree in self.degrees) / held_s if held_s else None


def assess(
    notes: Sequence[Note], grid: Grid, *, duration_s: float, theory_only: bool = False
) -> Report:
    """Judge `notes` on `grid`, against the masters' bands where its makam has them."""
    bands = bands_of(grid.makam, theory_only=theory_only)
    degrees = gather(notes, grid, bands)
    return Report(
        grid=grid,
        notes=tuple(notes),
        degrees=degrees,
        fixes=choose_fixes(degrees, grid.karar_hz),
        duration_s=duration_s,
        theory_only=theory_only,
        measured=bool(bands),
    )
