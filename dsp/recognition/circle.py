"""Pitch-class profiles: 159 bins round the octave, with bin 0 at the pitch class of `FLOOR_HZ`."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from seyir.dsp.frames import Floats
from seyir.dsp.recognition.memory import COMMA_BINS, OCTAVE_BINS
from seyir.dsp.tuning.commas import wrap_octave

BIN_COMMAS = np.arange(OCTAVE_BINS) / COMMA_BINS


def sum_octaves(histograms: Floats) -> Floats:
    """Add up the octaves of the last axis."""
    folded: Floats = histograms.reshape(*histograms.shape[:-1], -1, OCTAVE_BINS).sum(axis=-2)
    return folded


def offsets(commas: float | Floats) -> Floats:
    """The signed distance of each bin from a pitch class, in commas."""
    return wrap_octave(BIN_COMMAS - commas)


def bell(commas: float | Floats, width_commas: float) -> Floats:
    """A Gaussian of height 1 on a pitch class."""
    return np.exp(-0.5 * (offsets(commas) / width_commas) ** 2)


@cache
def blur(width_commas: float) -> Floats:
    """The matrix that smooths a profile with a Gaussian and keeps its sum."""
    bells = bell(BIN_COMMAS[:, None], width_commas)
    bells[bells < 1e-9] = 0
    return bells / float(bells[0].sum())


def crests(profile: Floats) -> NDArray[np.intp]:
    """The bins of the local maxima, highest first."""
    ring = np.concatenate((profile[-1:], profile, profile[:1]))
    bins = np.flatnonzero((profile > ring[:-2]) & (profile >= ring[2:]))
    return bins[np.argsort(-profile[bins], kind="stable")]


def standard(profiles: Floats) -> Floats:
    """With a mean of 0 and a length of 1."""
    centred = profiles - profiles.mean(axis=-1, keepdims=True)
    scaled: Floats = centred / (np.linalg.norm(centred, axis=-1, keepdims=True) + 1e-12)
    return scaled


def slide(profile: Floats, templates: Floats) -> Floats:
    """The product of each template with the profile, for the template's bin 0 on each bin."""
    spectra = np.fft.rfft(profile) * np.fft.rfft(templates).conj()
    return np.asarray(np.fft.irfft(spectra, OCTAVE_BINS), np.float64)
