"""Rebuild the shipped model: `python -m training.makam.default DATA WORK`. Needs PyTorch.

What every model of a cross-validation shares is kept in the folder WORK: the histogram network's
examples, and the motif network as the scores alone have taught it.
"""

import argparse
from collections.abc import Collection
from functools import cached_property
from pathlib import Path

import numpy as np
import torch

from seyir.dsp.recognition.model import SHIPPED, Model
from seyir.dsp.tuning.makams import MAKAMS
from seyir.streamer.files.atomic import atomic_write
from training.makam.blend import choose_blend
from training.makam.corpus import read_pieces, read_scores, read_tracks
from training.makam.histograms import HistogramExamples, describe_material, fit_histograms
from training.makam.material import gather
from training.makam.motifs import MotifTrainee, fit_motifs

SEED = 53

_PRETRAINING_ROUNDS = 3
_OTHER_CENTRE_COMMAS = 24.0


class Trainer:
    """A maker of models, with or without some of the tracks."""

    def __init__(self, data: Path, work: Path) -> None:
        self._work = work
        self._material = gather(read_tracks(data), list(read_scores(data)))
        self._pieces = read_pieces(data)
        work.mkdir(parents=True, exist_ok=True)

    def train(self, held_out: Collection[int] = ()) -> Model:
        """A model that has heard neither these tracks nor the scores that they play."""
        everything = self._material
        scores = {name for index in held_out for name in self._pieces[index]}
        material = everything.without(held_out, scores)
        motifs = self._pretrained()
        fit_motifs(motifs, material, steps=5000, played_share=0.7, rate=3e-3, seed=SEED)
        unused = [index for index, one in enumerate(everything.written) if one.score.name in scores]
        unused = [*held_out, *(len(everything.played) + index for index in unused)]
        histograms = fit_histograms(
            everything,
            self._examples,
            ~np.isin(self._examples.sources, unused),
            members=3,
            steps=3000,
            written_share=0.45,
            seed=SEED,
        )
        centres = {
            makam: float(MAKAMS[makam].centre_commas) if makam in MAKAMS else _OTHER_CENTRE_COMMAS
            for makam in material.makams
        }
        return Model(centres, histograms, motifs.arrays(), choose_blend(material))

    @cached_property
    def _examples(self) -> HistogramExamples:
        path = self._work / "examples.npz"
        if not path.exists():
            examples = describe_material(self._material, seed=SEED)
            with atomic_write(path, "wb") as file:
                np.savez(file, **examples._asdict())
        with np.load(path) as arrays:
            return HistogramExamples(**arrays)

    def _pretrained(self) -> MotifTrainee:
        """It has read no score that any track is known to play."""
        torch.manual_seed(SEED)
        network = MotifTrainee(len(self._material.makams))
        material = self._material.without((), {name for names in self._pieces for name in names})
        for number in range(_PRETRAINING_ROUNDS):
            path = self._work / f"pretrained-{number}.pt"
            if not path.exists():
                fit_motifs(network, material, steps=1200, played_share=0, rate=5e-3, seed=number)
                with atomic_write(path, "wb") as file:
                    torch.save(network.state_dict(), file)
            network.load_state_dict(torch.load(path))
        return network


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument("--out", type=Path, default=SHIPPED / "default.npz")
    args = parser.parse_args()
    model = Trainer(args.data, args.work).train()
    with atomic_write(args.out, "wb") as file:
        model.save(file)


if __name__ == "__main__":
    main()
