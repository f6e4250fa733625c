"""One hidden layer, applied at every candidate tonic.

The hidden units are circular correlations of the profiles with learnt filters,

    hidden(tonic) = relu(Re sum over harmonics f of turn(tonic)[f] * spectra[f] @ filters[f]),

so a transposition moves the scores round the octave and changes nothing else.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seyir.dsp.recognition.features import Spectra, turn

Singles = NDArray[np.float32]


class Weights(NamedTuple):
    """The parameters of one network.

    `filters`: harmonics x (real, then imaginary channels) x units. `output`: units x makams.
    """

    filters: Singles
    hidden_bias: Singles
    output: Singles
    output_bias: Singles


def as_real(spectra: Spectra) -> Singles:
    """Examples, laid out so that one real product with the filters gives the complex one."""
    real, imaginary = spectra.real.transpose(1, 0, 2), spectra.imag.transpose(1, 0, 2)
    return np.block([[real, -imaginary], [imaginary, real]])


def synthesis(tonics_commas: NDArray[np.floating]) -> Singles:
    """The matrix that takes harmonics to their sum at each tonic."""
    turns = turn(tonics_commas)
    return np.stack((turns.real, -turns.imag), axis=-1).reshape(len(turns), -1)


def hidden(weights: Weights, inputs: Singles, tonics: Singles) -> Singles:
    """Tonics x examples x units, from `as_real` inputs and a `synthesis` matrix."""
    harmonics = (inputs @ weights.filters).reshape(tonics.shape[1], -1)
    units: Singles = (tonics @ harmonics).reshape(len(tonics), -1, len(weights.hidden_bias))
    units += weights.hidden_bias
    return np.maximum(units, 0, out=units)


def logits(weights: Weights, units: Singles) -> Singles:
    """Tonics x examples x makams."""
    flat = units.reshape(-1, units.shape[-1]) @ weights.output + weights.output_bias
    return np.asarray(flat.reshape(*units.shape[:2], -1), np.float32)


def average(members: list[Weights]) -> Weights:
    """One wide network whose logits are the mean of the members'."""
    filters, hidden_bias, output, output_bias = zip(*members, strict=True)
    return Weights(
        np.concatenate(filters, axis=-1),
        np.concatenate(hidden_bias),
        np.concatenate(output) / len(members),
        np.mean(output_bias, axis=0),
    )
