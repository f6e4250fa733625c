"""What the motif network sees: the contour in slices of a fifth of a second, uncut into notes.

A slice is a few pitch-class histograms of its ticks, given by their Fourier coefficients, so that
a transposition is a phase. A row holds the real parts, then the imaginary parts.
"""

import numpy as np
from numpy.typing import NDArray

from seyir.dsp.frames import Floats
from seyir.dsp.tuning.commas import OCTAVE_COMMAS

Singles = NDArray[np.float32]

SLICE_TICKS = 10
REGISTER_SLICES = 60  # the register is the mean pitch over this many
LONGEST_REST_TICKS = 60

_BINS = 2 * OCTAVE_COMMAS
# The harmonics of the histograms: plain, by height over the register, by lateness in the slice.
_PLAIN, _HEIGHT, _LATENESS = np.arange(20), np.arange(7), np.arange(9)
_REGISTER = np.arange(1, 3)
HARMONICS = np.concatenate((_PLAIN, _HEIGHT, _LATENESS, _REGISTER))
WIDTH = 2 * len(HARMONICS)

_WAVES = np.exp(-2j * np.pi / _BINS * np.outer(np.arange(_BINS), _PLAIN)) / SLICE_TICKS
_WAVES = _WAVES.astype(np.complex64)
_LATE = np.linspace(-1.5, 1.5, SLICE_TICKS)


def shorten_rests(commas: Floats, resting_ticks: int = LONGEST_REST_TICKS) -> tuple[Floats, int]:
    """Without the far ends of long rests, and the length of the rest in which they end.

    `resting_ticks` is that length for the ticks before these.
    """
    index = np.arange(len(commas))
    rests = index - np.maximum.accumulate(np.where(np.isnan(commas), -1 - resting_ticks, index))
    return commas[rests <= LONGEST_REST_TICKS], int(rests[-1]) if len(rests) else resting_ticks


def describe_slices(commas: Floats, skip: int = 0) -> Singles:
    """A row for each whole slice. The first `skip` only tell the register. Column 0 is voicing."""
    ticks = commas[: len(commas) // SLICE_TICKS * SLICE_TICKS].reshape(-1, SLICE_TICKS)
    voiced = ~np.isnan(ticks)
    ticks = np.where(voiced, ticks, 0)
    totals = np.cumsum((ticks.sum(axis=1), voiced.sum(axis=1)), axis=1)
    totals[:, REGISTER_SLICES:] -= totals[:, :-REGISTER_SLICES].copy()
    register = (totals[0] / np.maximum(totals[1], 1))[skip:, None]
    ticks, voiced = ticks[skip:], voiced[skip:]
    height = np.clip((ticks - register) / 20, -1.5, 1.5)
    bins = np.rint(2 * ticks).astype(np.intp) % _BINS
    waves = _WAVES[bins]
    weights = np.stack((voiced, voiced * height, voiced * _LATE), axis=1).astype(np.float32)
    sums = (weights @ waves.view(np.float32)).view(np.complex64)
    spectra = np.concatenate(
        (
            sums[:, 0],
            sums[:, 1, : len(_HEIGHT)],
            sums[:, 2, : len(_LATENESS)],
            np.exp(-2j * np.pi / OCTAVE_COMMAS * register * _REGISTER) * sums[:, 0, :1],
        ),
        axis=1,
    )
    return np.concatenate((spectra.real, spectra.imag), axis=1, dtype=np.float32)
