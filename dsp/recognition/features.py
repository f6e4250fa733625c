"""What the network sees: the memory's histograms, folded, and split by register.

A transposition only turns each profile round the octave. So a profile is given by its Fourier
coefficients, on which a transposition is a phase.
"""

import numpy as np
from numpy.typing import NDArray

from seyir.dsp.recognition.circle import blur
from seyir.dsp.recognition.memory import BINS, COMMA_BINS, OCTAVE_BINS, ROW, ROWS, PitchStatistics
from seyir.dsp.tuning.commas import OCTAVE_COMMAS

Spectra = NDArray[np.complex64]

HARMONICS = 24

# Register counts from the piece's own median, since the octave of the karar is not known yet.
_BY_REGISTER = [ROW[name] for name in ("held", "opening")]
_REGISTERS_COMMAS = np.array([-30, 0, 30], np.float32)[:, None]
_FINAL = [ROW["last"], ROW["closing"]]
_BIN_COMMAS = np.arange(BINS, dtype=np.float32) / COMMA_BINS
_BLUR = blur(0.5).astype(np.float32)
_SPARSE_S = 0.5  # a row that holds less than this stays faint

CHANNELS = len(ROWS) + len(_BY_REGISTER) * len(_REGISTERS_COMMAS) + len(_FINAL) + 2


def describe(memory: PitchStatistics, *, ended: bool) -> Spectra:
    """Harmonics by channels. Two constant channels give the time heard and whether it is over."""
    rows = memory.rows / (memory.rows.sum(axis=1, keepdims=True) + _SPARSE_S)
    distance = (_BIN_COMMAS - memory.median_commas() - _REGISTERS_COMMAS) / 30
    distance[0], distance[-1] = np.maximum(distance[0], 0), np.minimum(distance[-1], 0)
    registers = rows[_BY_REGISTER, None] * np.maximum(1 - np.abs(distance), 0)
    unfolded = np.concatenate((rows, registers.reshape(-1, BINS), rows[_FINAL] * ended))
    profiles = unfolded.reshape(len(unfolded), -1, OCTAVE_BINS).sum(axis=1) @ _BLUR
    spectra = np.zeros((HARMONICS, CHANNELS), np.complex64)
    spectra[:, :-2] = np.fft.rfft(np.sqrt(profiles * OCTAVE_BINS))[:, :HARMONICS].T / OCTAVE_BINS
    spectra[0, :-2] -= 0.5
    spectra[0, -2:] = 0.3 * np.log(np.clip(memory.heard_s, 2, 300) / 40), 0.5 * ended
    return spectra


def turn(commas: float | NDArray[np.floating]) -> Spectra:
    """The factor for each harmonic that brings the pitch class `commas` to 0."""
    angles = 2 * np.pi / OCTAVE_COMMAS * np.multiply.outer(commas, np.arange(HARMONICS))
    return np.asarray(np.exp(1j * angles), np.complex64)
