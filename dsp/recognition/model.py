"""A trained network as a judge, and its file: plain arrays in an `.npz`, never a pickle."""

import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import IO

import numpy as np

from seyir.dsp.errors import SeyirError
from seyir.dsp.frames import Floats
from seyir.dsp.recognition import network
from seyir.dsp.recognition.circle import BIN_COMMAS
from seyir.dsp.recognition.features import CHANNELS, HARMONICS, Spectra, describe
from seyir.dsp.recognition.memory import PitchStatistics

SHIPPED = Path(__file__).with_name("models")
VERSION = 1
MAX_MODEL_BYTES = 64 * 2**20

_TYPICAL_S = 70.0
_TONICS = network.synthesis(BIN_COMMAS)


@dataclass(frozen=True)
class Model:
    """Implements `Scorer`."""

    centres_commas: dict[str, float]
    weights: network.Weights

    def scores(self, memory: PitchStatistics, *, ended: bool) -> Floats:
        scores = score(self.weights, describe(memory, ended=ended)[None])[0]
        # One calibration for all lengths is too bold on an opening, and too shy on a whole piece.
        boldness = (np.clip(memory.heard_s, 12, 200) / _TYPICAL_S) ** 0.125
        return np.asarray(scores * boldness, np.float64)

    def save(self, file: IO[bytes]) -> None:
        """Write the model, at half precision."""
        np.savez_compressed(
            file,
            version=VERSION,
            makams=list(self.centres_commas),
            centres_commas=list(self.centres_commas.values()),
            filters=self.weights.filters.astype(np.float16),
            hidden_bias=self.weights.hidden_bias,
            output=self.weights.output,
            output_bias=self.weights.output_bias,
        )


def score(weights: network.Weights, spectra: Spectra) -> network.Singles:
    """Examples x makams x the 159 tonics."""
    units = network.hidden(weights, network.as_real(spectra), _TONICS)
    return network.logits(weights, units).transpose(1, 2, 0)


def load_model(path: Path) -> Model:
    """Read a model, refusing whatever is not one."""
    try:
        with zipfile.ZipFile(path) as archive:
            size = sum(member.file_size for member in archive.infolist())
        if size > MAX_MODEL_BYTES:
            raise SeyirError(f"{path}: is over {MAX_MODEL_BYTES >> 20} MB, too large for a model.")
        with np.load(path, allow_pickle=False) as arrays:
            if int(arrays["version"]) > VERSION:
                raise SeyirError(f"{path}: is from a newer Seyir. Upgrade, or train it again.")
            makams, centres = arrays["makams"].tolist(), arrays["centres_commas"]
            weights = network.Weights(
                *(arrays[name].astype(np.float32) for name in network.Weights._fields)
            )
        units, count = len(weights.hidden_bias), len(set(makams))
        shapes = [(HARMONICS, 2 * CHANNELS, units), (units,), (units, count), (count,), (count,)]
        if count and [a.shape for a in (*weights, centres) if np.isfinite(a).all()] == shapes:
            return Model(dict(zip(map(str, makams), centres.tolist(), strict=True)), weights)
    except SeyirError:
        raise
    except OSError as error:
        raise SeyirError(f"{path}: cannot be read: {error.strerror or error}.") from error
    except (KeyError, TypeError, ValueError, EOFError, MemoryError, zipfile.BadZipFile, zlib.error):
        pass
    raise SeyirError(f"{path}: is not a Seyir model, or is damaged. Make one with `seyir train`.")
