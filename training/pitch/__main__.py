"""Rebuild the models of `auto` and `melody` from synthetic audio.

    python -m training.pitch DATA/noise WORK

Needs FluidSynth, the FluidR3 sound font, eSpeak NG and PyTorch; 7 GB in WORK, 6 GB of memory and
about half an hour of one core. It resumes after the last finished step. Every draw is seeded.
"""

import argparse
from pathlib import Path
from typing import NamedTuple

import torch

from seyir.dsp.pitch.auto.features import CANDIDATES
from seyir.dsp.pitch.auto.network import MODELS
from training.pitch.bank import load_bank
from training.pitch.fit import export, fit, restore
from training.pitch.model import Model
from training.pitch.scenes import write_examples

SCENES_IN_A_SHARD = 100
SHIPPED = ("solo", "ensemble")
FIRST_SEED = {"solo": 0, "ensemble": 100, "studies": 200, "halls": 300, "traps": 400, "masked": 500}


class Stage(NamedTuple):
    """`shards` says how many there are of each kind of scene."""

    start_from: str | None
    shards: dict[str, int]
    steps: int
    rate: float
    candidates: int


STAGES = {
    "common": Stage(None, {"solo": 10, "ensemble": 2}, 3000, 6e-3, 5),
    "solo": Stage(
        "common",
        {"solo": 14, "masked": 5, "halls": 4, "traps": 3, "studies": 3},
        5000,
        2.5e-3,
        CANDIDATES,
    ),
    "band": Stage("common", {"solo": 1, "ensemble": 7}, 1500, 4e-3, CANDIDATES),
    "ensemble": Stage(
        "band",
        {"ensemble": 10, "solo": 2, "masked": 1, "traps": 2, "studies": 1},
        2000,
        1.5e-3,
        CANDIDATES,
    ),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("noise", type=Path, help="a folder of recorded ambience")
    parser.add_argument("work", type=Path, help="a folder for examples and checkpoints")
    parser.add_argument("--stages", nargs="+", choices=STAGES, default=list(STAGES))
    parser.add_argument("--sound-font", type=Path, default="/usr/share/sounds/sf2/FluidR3_GM.sf2")
    parser.add_argument("--out", type=Path, default=MODELS)
    parser.add_argument(
        "--tune",
        action="store_true",
        help="start the stages solo and ensemble from the shipped models",
    )
    args = parser.parse_args()
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    args.work.mkdir(parents=True, exist_ok=True)
    bank = load_bank(args.sound_font, args.noise, args.work / "bank.npz")
    for name in args.stages:
        stage, finished = STAGES[name], args.work / f"{name}.pt"
        torch.manual_seed(0)
        model = Model()
        if not finished.exists():
            shards = []
            for kind, count in stage.shards.items():
                for seed in range(FIRST_SEED[kind], FIRST_SEED[kind] + count):
                    shards.append(path := args.work / f"{kind}-{seed}.npz")
                    if not path.exists():
                        write_examples(path, bank, kind, seed, SCENES_IN_A_SHARD)
            if args.tune and name in SHIPPED:
                model = restore(MODELS / f"{name}.npz")
            elif stage.start_from:
                model.load_state_dict(torch.load(args.work / f"{stage.start_from}.pt"))
            latest = finished.with_suffix(".latest")
            fit(
                model,
                shards,
                steps=stage.steps,
                rate=stage.rate,
                candidates=stage.candidates,
                checkpoint=latest,
            )
            latest.rename(finished)
        if name in SHIPPED:
            model.load_state_dict(torch.load(finished))
            export(model, args.out / f"{name}.npz")


if __name__ == "__main__":
    main()
