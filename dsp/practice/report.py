"""The intonation report on a performance."""

from collections.abc import Sequence
from dataclasses import dataclass

from seyir.dsp.practice.bands import bands_of
from seyir.dsp.practice.degrees import Degree, gather
from seyir.dsp.practice.drift import NO_DRIFT, Drift
from seyir.dsp.practice.fixes import Fix, choose_fixes
from seyir.dsp.practice.levelling import level
from seyir.dsp.practice.notes import Note
from seyir.dsp.tuning.grid import Grid

# The quartiles of `in_tune_share` over the masters' recordings, which `benchmarks/intonation.py`
# prints: against bands that were built without each, and against the theory alone.
_MASTERS_BY_BANDS = (0.64, 0.82)
_MASTERS_BY_THEORY = (0.60, 0.79)


@dataclass(frozen=True, kw_only=True)
class Report:
    """The verdicts on a performance, with its `drift` taken out of the notes.

    `measured` says that masters' bands were used, and `theory_only` that none were wanted.
    Where the scale is `in_doubt`, no fix that depends on it is given.
    """

    grid: Grid
    notes: tuple[Note, ...]
    degrees: tuple[Degree, ...]
    fixes: tuple[Fix, ...]
    duration_s: float
    theory_only: bool
    measured: bool
    drift: Drift = NO_DRIFT
    in_doubt: bool = False

    @property
    def in_tune_share(self) -> float | None:
        """The share of the time in held notes that was spent in the scale, within its bands."""
        held_s = sum(degree.held_s for degree in self.degrees)
        return sum(degree.in_tune_s for degree in self.degrees) / held_s if held_s else None

    @property
    def masters_share(self) -> tuple[float, float] | None:
        """Where the middle half of masters' recordings stand on that measure, in a makam."""
        if not self.grid.makam:
            return None
        return _MASTERS_BY_BANDS if self.measured else _MASTERS_BY_THEORY

    @property
    def drift_commas(self) -> float:
        """The widest move of the whole scale: negative for a sag, and 0 if none was followed."""
        commas = self.drift.commas
        return float(commas.max() - commas.min()) * (
            1 if commas.argmax() >= commas.argmin() else -1
        )


def assess(
    notes: Sequence[Note],
    grid: Grid,
    *,
    duration_s: float,
    theory_only: bool = False,
    in_doubt: bool = False,
) -> Report:
    """Judge `notes` on `grid`, against the masters' bands where its makam has them."""
    bands = bands_of(grid.makam, theory_only=theory_only)
    levelled, drift = level(notes, grid, bands)
    degrees = gather(levelled, grid, bands)
    fixes = choose_fixes(degrees, grid, theory_only=theory_only)
    return Report(
        grid=grid,
        notes=levelled,
        degrees=degrees,
        fixes=tuple(fix for fix in fixes if fix.kind == "unsteady") if in_doubt else fixes,
        duration_s=duration_s,
        theory_only=theory_only,
        measured=bool(bands),
        drift=drift,
        in_doubt=in_doubt,
    )
