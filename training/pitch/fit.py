"""The training loop."""

import time
from pathlib import Path

import numpy as np
import torch

from seyir.dsp.pitch.auto.network import coming_rise
from training.pitch.model import Model, loss
from training.pitch.scenes import FRAMES

_BATCH = 8
_CROP = 200


def fit(
    model: Model, shards: list[Path], *, steps: int, rate: float, candidates: int, checkpoint: Path
) -> None:
    """Muon for the matrices and AdamW for the rest, on random excerpts.

    Early stages see only the strongest `candidates`, which teaches as much in half the time.
    """
    rng = np.random.default_rng(len(shards))
    examples = []
    for path in shards:
        examples.append(shard := dict(np.load(path)))
        for name in "pitch", "cues":
            shard[name] = np.ascontiguousarray(shard[name][:, :, :candidates])
        shard["rise"] = np.stack([coming_rise(peak_db) for peak_db in shard["peak_db"]])
    matrices = [p for p in model.parameters() if p.ndim == 2 and min(p.shape) > 2]
    others = [p for p in model.parameters() if p.ndim == 1 or min(p.shape) <= 2]
    adam = torch.optim.AdamW(others, rate, weight_decay=0)
    momenta = [torch.zeros_like(matrix) for matrix in matrices]
    recent, began = np.zeros(2), time.process_time()
    for step in range(1, steps + 1):
        picks = [
            (examples[rng.integers(len(examples))], rng.integers(len(examples[0]["truth"])), start)
            for start in np.clip(rng.integers(-80, FRAMES - _CROP + 40, _BATCH), 0, FRAMES - _CROP)
        ]
        pitch, cues, scene, rise, truth = (
            torch.from_numpy(np.stack([s[name][n, t : t + _CROP] for s, n, t in picks])).float()
            for name in ("pitch", "cues", "scene", "rise", "truth")
        )
        losses = [loss(head, pitch, truth) for head in model(pitch, cues, scene, rise)]
        model.zero_grad()
        sum(losses).backward()
        torch.nn.utils.clip_grad_norm_(model.parameters(), 1.0)
        now = rate * min(step / 50, 1, 0.01 + 1.4 * (1 - step / steps))
        adam.param_groups[0]["lr"] = now
        adam.step()
        _muon(matrices, momenta, 2 * now)
        recent += [value.item() / 250 for value in losses]
        if step % 250 == 0 or step == steps:
            print(f"step {step}: loss {recent.round(4)}, {time.process_time() - began:.0f} s")
            recent[:] = 0
            torch.save(model.state_dict(), checkpoint)


@torch.no_grad()
def _muon(matrices: list[torch.Tensor], momenta: list[torch.Tensor], rate: float) -> None:
    """Keller Jordan's orthogonalized momentum. PyTorch's works in bfloat16, slow on most CPUs."""
    for matrix, momentum in zip(matrices, momenta, strict=True):
        update = matrix.grad.lerp(momentum.lerp_(matrix.grad, 0.07), 0.93)
        update /= update.norm() + 1e-9
        for _ in range(5):
            gram = update @ update.T
            update = 3.4445 * update + (2.0315 * gram @ gram - 4.775 * gram) @ update
        matrix.mul_(1 - 0.02 * rate).sub_(update, alpha=rate)


def _layers(model: Model) -> dict[str, list[list[torch.nn.Linear]]]:
    """The layers of each stored array: a list for each block, in the order of their rows."""
    layers = {name: [[getattr(model, name)]] for name in ("cues", "scene", "rise")}
    for name, blocks, head in (
        ("live", model.forwards, model.live),
        ("whole", model.backwards, model.whole),
    ):
        layers[f"{name}_head"] = [[head]]
        layers[f"{name}_blocks"] = [
            [b.gates, b.scene_gates, b.scene, b.own, b.memory, b.scene_memory] for b in blocks
        ]
    return layers


def _rows(block: list[torch.nn.Linear]) -> list[torch.Tensor]:
    """Views of the weights: a row for each input of a layer, and its bias as a last row."""
    return [
        rows.detach()
        for layer in block
        for rows in [layer.weight.T] + ([] if layer.bias is None else [layer.bias[None]])
    ]


def export(model: Model, path: Path) -> None:
    """Write plain arrays, in half precision."""
    arrays = {}
    for name, blocks in _layers(model).items():
        array = np.stack([torch.cat(_rows(block)).numpy() for block in blocks])
        if not name.endswith("blocks"):
            array = array[0].T if name.endswith("head") else array[0]
        arrays[name] = np.ascontiguousarray(array, np.float16)
    np.savez(path, allow_pickle=False, version=1, **arrays)


def restore(path: Path) -> Model:
    """The model that `export` wrote."""
    model, stored = Model(), np.load(path)
    for name, blocks in _layers(model).items():
        array = torch.from_numpy(stored[name].T if name.endswith("head") else stored[name])
        for block, matrix in zip(blocks, array if array.ndim == 3 else [array], strict=True):
            views = _rows(block)
            for view, rows in zip(views, matrix.split([len(v) for v in views]), strict=True):
                view.copy_(rows)
    return model
