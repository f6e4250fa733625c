"""Trained networks as a scorer, and their file: plain arrays in an `.npz`, never a pickle.

Version 1 holds the histogram network alone, and is what `seyir train` writes. Version 2, the
shipped model, adds the motif network and how the two are blended.
"""

import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any, NamedTuple

import numpy as np

from seyir.dsp.errors import SeyirError
from seyir.dsp.frames import Floats
from seyir.dsp.recognition import network
from seyir.dsp.recognition.circle import BIN_COMMAS
from seyir.dsp.recognition.features import CHANNELS, HARMONICS, Spectra, describe
from seyir.dsp.recognition.memory import OCTAVE_BINS, PitchStatistics
from seyir.dsp.recognition.motifs import MotifWeights
from seyir.dsp.tuning.commas import OCTAVE_COMMAS

SHIPPED = Path(__file__).with_name("models")
VERSION = 2
MAX_MODEL_BYTES = 64 * 2**20

_TYPICAL_S = 70.0
_TONICS = network.synthesis(BIN_COMMAS)
# From the 53 whole commas to the 159 tonics, by Fourier interpolation.
_FINER = (np.fft.irfft(np.fft.rfft(np.eye(OCTAVE_COMMAS)), OCTAVE_BINS) * 3).astype(np.float32)


class Blend(NamedTuple):
    """The weight of each network's scores after so many seconds of notes, and the priors."""

    heard_s: Floats
    histograms: Floats
    motifs: Floats
    log_priors: Floats

    def apply(self, histograms: network.Singles, motifs: network.Singles, heard_s: float) -> Floats:
        """From makams x 159 tonics and makams x 53 tonics."""
        one, other = (float(np.interp(heard_s, self.heard_s, weight)) for weight in self[1:3])
        return np.asarray(one * histograms + other * motifs @ _FINER + self.log_priors[:, None])


@dataclass(frozen=True)
class Model:
    """A learnt `Scorer`: the histogram network, and perhaps the motif network with their blend."""

    centres_commas: dict[str, float]
    weights: network.Weights
    motifs: MotifWeights | None = None
    blend: Blend | None = None

    def scores(self, memory: PitchStatistics, *, ended: bool) -> Floats:
        scores = score(self.weights, describe(memory, ended=ended)[None])[0]
        if self.motifs and self.blend:
            return self.blend.apply(scores, memory.motifs.scores(self.motifs), memory.heard_s)
        # One calibration for all lengths is too bold on an opening, and too shy on a whole piece.
        boldness = (np.clip(memory.heard_s, 12, 200) / _TYPICAL_S) ** 0.125
        return np.asarray(scores * boldness, np.float64)

    def save(self, file: IO[bytes]) -> None:
        """Write the model, with its large arrays at half precision."""
        arrays: dict[str, Any] = self.weights._asdict()
        arrays["filters"] = self.weights.filters.astype(np.float16)
        if self.motifs and self.blend:
            arrays |= {f"motif_{k}": v.astype(np.float16) for k, v in self.motifs._asdict().items()}
            arrays |= {f"blend_{k}": v for k, v in self.blend._asdict().items()}
        np.savez_compressed(
            file,
            version=2 if self.motifs else 1,
            makams=list(self.centres_commas),
            centres_commas=list(self.centres_commas.values()),
            **arrays,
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
            return _from_arrays(arrays)
    except SeyirError:
        raise
    except OSError as error:
        raise SeyirError(f"{path}: cannot be read: {error.strerror or error}.") from error
    except (KeyError, TypeError, ValueError, EOFError, MemoryError, zipfile.BadZipFile, zlib.error):
        pass
    raise SeyirError(f"{path}: is not a Seyir model, or is damaged. Make one with `seyir train`.")


def _from_arrays(arrays: Mapping[str, Any]) -> Model:
    """Raises `KeyError`, `TypeError` or `ValueError` where they are not a model's."""
    makams, centres = arrays["makams"].tolist(), arrays["centres_commas"]
    weights = network.Weights(*(arrays[k].astype(np.float32) for k in network.Weights._fields))
    units, count = len(weights.hidden_bias), len(set(makams))
    found = [*weights, centres]
    shapes = [(HARMONICS, 2 * CHANNELS, units), (units,), (units, count), (count,), (count,)]
    motifs = blend = None
    if int(arrays["version"]) == 2:
        motifs = MotifWeights(
            *(arrays[f"motif_{k}"].astype(np.float32) for k in MotifWeights._fields)
        )
        blend = Blend(*(arrays[f"blend_{k}"].astype(np.float64) for k in Blend._fields))
        found += [*motifs, *blend]
        shapes += [*motifs.shapes(count), *[(max(len(blend.heard_s), 1),)] * 3, (count,)]
    if not count or [array.shape for array in found if np.isfinite(array).all()] != shapes:
        raise ValueError("the arrays do not fit one another")
    return Model(dict(zip(map(str, makams), centres.tolist(), strict=True)), weights, motifs, blend)
