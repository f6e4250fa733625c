"""The network of `seyir.dsp.pitch.auto.network` in PyTorch, and its loss."""

from typing import Any

import numpy as np
import torch
from torch import Tensor, nn

from seyir.dsp.frames import Samples
from seyir.dsp.jit import kernel
from seyir.dsp.pitch.auto.cues import CUES, SCENE_CUES
from seyir.dsp.pitch.auto.dense import WIDTH
from seyir.dsp.pitch.auto.memory import GATES, MEMORY, link, remember

Links = tuple[np.ndarray, Samples, int]


@kernel
def _link_all(pitch: Samples, source: np.ndarray, step: Samples, way: int) -> None:
    for b in range(len(pitch)):
        before = np.zeros_like(pitch[b, 0])
        for t in np.arange(pitch.shape[1])[::way]:
            link(pitch[b, t], before, source[b, t], step[b, t])
            before = pitch[b, t]


@kernel
def _scan(gates: Samples, source: np.ndarray, step: Samples, way: int, memory: Samples) -> None:
    for b in range(len(gates)):
        before = np.zeros_like(memory[b, 0])
        for t in np.arange(gates.shape[1])[::way]:
            remember(gates[b, t], source[b, t], step[b, t], before, memory[b, t])
            before = memory[b, t]


@kernel
def _scan_back(
    gates: Samples, source: np.ndarray, way: int, memory: Samples, owed: Samples, out: Samples
) -> None:
    half, one = np.float32(0.5), np.float32(1)
    nothing, passed = np.zeros_like(memory[0, 0]), np.zeros(gates.shape[3] // 2, np.float32)
    for b in range(len(gates)):
        for t in np.arange(gates.shape[1])[::-way]:
            inside = 0 <= t - way < gates.shape[1]
            before = memory[b, t - way] if inside else nothing
            for c in range(gates.shape[2]):
                near, own, old = memory[b, t, c, GATES + 1], gates[b, t, c], before[source[b, t, c]]
                debt, result = owed[b, t, c], out[b, t, c]
                for i in range(len(passed)):
                    root = one / np.sqrt(one + own[i] * own[i])
                    passed[i] = debt[i] * near * (half + half * own[i] * root)
                    result[i] = debt[i] * (old[i] - own[GATES + i]) * near * half * root**3
                for i in range(len(passed)):
                    result[GATES + i] = debt[i] - passed[i]
                if inside:
                    earlier = owed[b, t - way, source[b, t, c]]
                    for i in range(len(passed)):
                        earlier[i] += passed[i]


@kernel
def _pool(hidden: Samples, top: Samples) -> None:
    for n in range(len(hidden)):
        for c in range(hidden.shape[1]):
            for i in range(hidden.shape[2]):
                top[n, i] = max(top[n, i], hidden[n, c, i])


@kernel
def _pool_back(hidden: Samples, top: Samples, owed: Samples, out: Samples) -> None:
    for n in range(len(hidden)):
        for c in range(hidden.shape[1]):
            for i in range(hidden.shape[2]):
                share = owed[n, i] * np.float32(hidden[n, c, i] == top[n, i])
                out[n, c, i] = share
                owed[n, i] -= share


class _Remember(torch.autograd.Function):
    @staticmethod
    def forward(context: Any, gates: Tensor, links: Links) -> Tensor:
        memory = torch.empty(*gates.shape[:3], MEMORY)
        _scan(gates.detach().numpy(), *links, memory.numpy())
        context.kept = gates.detach().numpy(), links[0], links[2], memory.detach().numpy()
        return memory.view_as(memory)

    @staticmethod
    def backward(context: Any, owed: Tensor) -> tuple[Tensor, None]:
        out = torch.empty(context.kept[0].shape)
        _scan_back(*context.kept, owed.contiguous().numpy(), out.numpy())
        return out, None


class _Pool(torch.autograd.Function):
    """The maximum over the candidates; several times as fast as PyTorch's own."""

    @staticmethod
    def forward(context: Any, hidden: Tensor) -> Tensor:
        top = torch.zeros(len(hidden), WIDTH)
        context.kept = hidden.detach().numpy(), top.numpy()
        _pool(*context.kept)
        return top.view_as(top)

    @staticmethod
    def backward(context: Any, owed: Tensor) -> Tensor:
        out = torch.empty(context.kept[0].shape)
        _pool_back(*context.kept, owed.numpy().copy(), out.numpy())
        return out


def _links(pitch: Tensor, way: int) -> Links:
    source, step = np.empty(pitch.shape, np.int32), np.empty(pitch.shape, np.float32)
    _link_all(pitch.numpy(), source, step, way)
    return source, step, way


class Block(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.gates, self.scene_gates = nn.Linear(WIDTH, WIDTH), nn.Linear(WIDTH, WIDTH)
        self.own, self.scene = nn.Linear(WIDTH, WIDTH, bias=False), nn.Linear(WIDTH, WIDTH)
        self.memory = nn.Linear(MEMORY, WIDTH, bias=False)
        self.scene_memory = nn.Linear(MEMORY, WIDTH, bias=False)
        with torch.no_grad():  # memories that last from one frame to a second
            self.gates.bias[:GATES] = torch.linspace(-1, 3, GATES)
            self.scene_gates.bias[:GATES] = torch.linspace(-0.5, 5, GATES)

    def forward(self, hidden: Tensor, links: Links) -> Tensor:
        shape = links[0].shape
        alone = np.zeros((*shape[:2], 1), np.int32), np.zeros((*shape[:2], 1), np.float32), links[2]
        top = _Pool.apply(hidden)
        memory = _Remember.apply(self.gates(hidden).view(*shape, WIDTH), links)
        past = _Remember.apply(self.scene_gates(top).view(*shape[:2], 1, WIDTH), alone)
        shared = self.scene(top) + self.scene_memory(past.view(-1, MEMORY))
        change = (
            self.own(hidden).view(-1, WIDTH).addmm_(memory.view(-1, MEMORY), self.memory.weight.T)
        )
        return hidden + (change.view_as(hidden) + shared[:, None]).relu_()


class Model(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.cues, self.scene = nn.Linear(CUES, WIDTH, bias=False), nn.Linear(SCENE_CUES, WIDTH)
        self.forwards = nn.ModuleList([Block(), Block()])
        self.backwards = nn.ModuleList([Block(), Block()])
        self.rise = nn.Linear(1, WIDTH, bias=False)
        self.live, self.whole = nn.Linear(WIDTH, 2), nn.Linear(WIDTH, 2)
        with torch.no_grad():
            self.cues.weight *= 2

    def forward(self, pitch: Tensor, cues: Tensor, scene: Tensor, rise: Tensor) -> list[Tensor]:
        """The score and the correction of each candidate: live, then with the future known."""
        hidden = (self.cues(cues) + self.scene(scene)[:, :, None]).relu_().flatten(0, 1)
        links = _links(pitch, 1)
        for block in self.forwards:
            hidden = block(hidden, links)
        live = self.live(hidden)
        hidden = hidden + self.rise(rise.reshape(-1, 1, 1)).relu()
        links = _links(pitch, -1)
        for block in self.backwards:
            hidden = block(hidden, links)
        return [head.view(*pitch.shape, 2) for head in (live, self.whole(hidden))]


def loss(head: Tensor, pitch: Tensor, truth: Tensor) -> Tensor:
    """Cross-entropy over the candidates and silence, plus the error of the corrections.

    Where no candidate is right, silence is the least bad answer, and counts for little.
    """
    miss = 12 * (truth[..., None] - pitch)
    right = (miss.abs() < 0.8) & (pitch > 0)
    found = right.any(-1)
    scores = head[..., 0].masked_fill(pitch == 0, -30)
    everything = nn.functional.softplus(scores.logsumexp(-1))
    chosen = scores.masked_fill(~right, -60).logsumexp(-1) * found
    weight = torch.where(~found & (truth > 0), 0.2, 1.0)
    correction = nn.functional.smooth_l1_loss(head[..., 1], miss, reduction="none", beta=0.1)
    return (weight * (everything - chosen) + (correction * right).sum(-1)).mean()
