"""A look inside the estimators, for the page's analysis panel."""

from typing import NamedTuple

import numpy as np

from seyir.dsp.frames import Floats, Frames, Samples
from seyir.dsp.pitch.methods import FMAX_HZ, FMIN_HZ, create
from seyir.dsp.pitch.modes import IDLE
from seyir.dsp.pitch.vmd import Vmd

FLOOR_DB = -120.0


class Inspection(NamedTuple):
    """The new frames by method, and the latest frame's spectrum and VMD modes.

    Levels are in decibels from a full-scale sine, down to `FLOOR_DB`. `modes_db` has a row on
    `spectrum_hz` for each of the rising `centres_hz`: up to seven, and none in silence.
    """

    contours: dict[str, Frames]
    spectrum_hz: Floats
    spectrum_db: Floats
    modes_db: Floats
    centres_hz: Floats


class Inspector:
    """A runner of `yin`, `hps` and `vmd` side by side. Time counts from the first sample."""

    def __init__(
        self, sample_rate: float, *, fmin_hz: float = FMIN_HZ, fmax_hz: float = FMAX_HZ
    ) -> None:
        self._estimators = {
            method: create(method, sample_rate, fmin_hz=fmin_hz, fmax_hz=fmax_hz)
            for method in ("yin", "hps", "vmd")
        }

    def push(self, samples: Samples) -> Inspection:
        contours = {name: each.push(samples) for name, each in self._estimators.items()}
        vmd = self._estimators["vmd"]
        assert isinstance(vmd, Vmd)
        order = np.argsort(vmd.centres)[np.count_nonzero(vmd.centres == IDLE) :]
        # A sine's power is split between its positive and negative frequencies.
        power = 4 * vmd.peak_power * np.vstack((vmd.spectrum, vmd.modes[order]), dtype=np.float64)
        levels_db = 10 * np.log10(np.maximum(power, 10 ** (FLOOR_DB / 10)))
        centres_hz = vmd.centres[order] * vmd.bins_hz[1]
        return Inspection(contours, vmd.bins_hz, levels_db[0], levels_db[1:], centres_hz)
