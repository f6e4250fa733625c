"""Fitting the motif network of `seyir.dsp.recognition.motifs`, with PyTorch.

An excerpt is tried on its tonic and on a few of the other pitches that it dwells on, and the loss
is the cross-entropy over those tonics and the makams, at several moments. A track is never counted
against a makam that only scores teach, or the network would learn that nobody plays those.
"""

from collections.abc import Callable

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from seyir.dsp.frames import Floats
from seyir.dsp.recognition import motifs
from seyir.dsp.recognition.slices import (
    HARMONICS,
    SLICE_TICKS,
    WIDTH,
    describe_slices,
    shorten_rests,
)
from seyir.dsp.recognition.ticks import TICK_S
from seyir.dsp.tuning.commas import OCTAVE_COMMAS, wrap_octave
from training.makam.material import Material
from training.makam.performer import perform, vary

_SLICE_UNITS, _UNITS, _HEAD_UNITS = 48, 80, 160
_TONICS = 6
_MOMENTS = 5
_SHAPES = ((40, 32), (40, 32), (24, 56), (12, 120))  # excerpts in a batch, and steps in each
_FROM_THE_START = 0.5
_DROPOUT = 0.2
# A processor that has to emulate bfloat16 is several times faster in single precision.
_HALVED = bool(torch.ops.mkldnn._is_mkldnn_bf16_supported())


class MotifTrainee(nn.Module):
    """The network in a form that can be taught."""

    def __init__(self, makams: int) -> None:
        super().__init__()
        self.slice = nn.Linear(WIDTH, _SLICE_UNITS)
        self.layers = nn.ModuleList(
            nn.Linear(motifs.TAPS * units, _UNITS) for units in (_SLICE_UNITS, _UNITS, _UNITS)
        )
        self.head = nn.Linear(motifs.POOLS * (_SLICE_UNITS + 2 * _UNITS) + 1, _HEAD_UNITS)
        self.output = nn.Linear(_HEAD_UNITS, makams)
        for layer in self.layers:
            nn.init.kaiming_normal_(layer.weight)  # type: ignore[arg-type]

    def forward(self, slices: Tensor, tonics: Tensor, moments: Tensor) -> Tensor:
        """Excerpts x moments x tonics x makams. A moment is the index of the last step heard."""
        count, tried = tonics.shape
        angles = (2 * np.pi / OCTAVE_COMMAS) * tonics[..., None, None] * torch.tensor(HARMONICS)
        real, imaginary = self.slice.weight.chunk(2, dim=1)
        cos, sin = angles.cos(), angles.sin()
        turned = torch.cat((real * cos + imaginary * sin, imaginary * cos - real * sin), dim=-1)
        with torch.autocast("cpu", torch.bfloat16, enabled=_HALVED):
            first = slices[:, None] @ turned.transpose(2, 3)
            first = (first + self.slice.bias.to(first.dtype)).relu().flatten(0, 1)
            levels = [first]
            for layer, stride in zip(self.layers, motifs.STRIDES, strict=True):
                padded = functional.pad(levels[-1], (0, 0, motifs.TAPS - stride, 0))
                taps = [padded[:, tap:][:, : levels[-1].shape[1] : stride] for tap in range(4)]
                levels.append(layer(torch.cat(taps, dim=-1)).relu())
            sounds = first.unflatten(1, (-1, motifs.STEP_SLICES)).mean(dim=2)
            steps = torch.cat((sounds, *levels[2:]), dim=-1).unflatten(0, (count, tried))
            voiced_s = slices[..., 0].unflatten(1, (-1, motifs.STEP_SLICES)).sum(dim=2)
            weights, heard_s = _pooling(voiced_s * SLICE_TICKS * TICK_S, moments)
            pools = (weights.flatten(1, 2)[:, None] @ steps).float()
        pools = (pools.reshape(count, tried, moments.shape[1], -1) + motifs.FLOOR).sqrt()
        pools = pools - motifs.CENTRE
        if self.training:
            pools = pools * functional.dropout(torch.ones_like(pools[:, :1, :1]), _DROPOUT)
        length = torch.log(heard_s.clamp(*motifs.HEARD_RANGE_S) / motifs.TYPICAL_S)
        length = length[:, None, :, None].expand(-1, tried, -1, -1)
        with torch.autocast("cpu", torch.bfloat16, enabled=_HALVED):
            units = self.head(torch.cat((pools, length), dim=-1)).relu()
        return self.output(units.float()).transpose(1, 2)  # type: ignore[no-any-return]

    def arrays(self) -> motifs.MotifWeights:
        """The weights as the recognizer takes them, each with its bias as the last row."""
        layers = (self.slice, *self.layers, self.head, self.output)
        return motifs.MotifWeights(
            *(torch.vstack((one.weight.T, one.bias)).detach().numpy() for one in layers)  # type: ignore[arg-type]
        )


def _pooling(voiced_s: Tensor, moments: Tensor) -> tuple[Tensor, Tensor]:
    """Each step's weight in each pool at each moment, and the time heard by then."""
    clock_s = voiced_s.cumsum(dim=1)
    heard_s = clock_s.gather(1, moments)
    past = voiced_s[:, None] * (torch.arange(voiced_s.shape[1]) <= moments[..., None])
    age_s = (heard_s[..., None] - clock_s[:, None]).clamp(min=0)
    opening = torch.exp(-clock_s / motifs.OPENING_S)[:, None]
    weights = torch.stack((past, past * opening, past * torch.exp(-age_s / motifs.RECENT_S)), dim=2)
    return weights / (weights.sum(dim=-1, keepdim=True) + motifs.SPARSE_S), heard_s


def fit_motifs(
    network: MotifTrainee,
    material: Material,
    *,
    steps: int,
    played_share: float,
    rate: float,
    seed: int,
    on_step: Callable[[int, float], object] = lambda step, loss: None,
) -> None:
    """Teach it on batches of which `played_share` are tracks, and the rest scores."""
    rng = np.random.default_rng(seed)
    torch.manual_seed(seed)
    matrices = [one.weight for one in (network.slice, *network.layers, network.head)]
    others = [one for one in network.parameters() if all(one is not m for m in matrices)]
    optimizers = (
        torch.optim.Muon(matrices, rate, weight_decay=0.1, adjust_lr_fn="match_rms_adamw"),  # type: ignore[arg-type]
        torch.optim.AdamW(others, rate, weight_decay=0.1),
    )
    # The priors are taken out here, so that the recognizer can put in its own.
    written_prior = torch.tensor(np.log(material.score_shares() + 1e-4), dtype=torch.float32)
    played_prior = torch.where(torch.arange(len(material.makams)) < material.recorded, 0, -40)
    odds = material.score_odds()
    network.train()
    for step in range(steps):
        count, length = _SHAPES[step % len(_SHAPES)]
        played = np.arange(count) < round(played_share * count)
        scores = rng.choice(len(odds), count, p=odds)
        lines, labels = zip(
            *(
                _excerpt(material, None if real else int(score), length, rng)
                for real, score in zip(played, scores, strict=True)
            ),
            strict=True,
        )
        slices = torch.from_numpy(np.array([describe_slices(line) for line in lines]))
        tonics = torch.tensor(np.array([_tonics(line, rng) for line in lines]), dtype=torch.float32)
        moments = torch.from_numpy(rng.integers(6, length, (count, _MOMENTS)))
        logits = network(slices, tonics, moments)
        priors = torch.where(torch.from_numpy(played)[:, None], played_prior, written_prior)
        logits = (logits + priors[:, None, None]).flatten(2).flatten(0, 1)
        loss = functional.cross_entropy(logits, torch.tensor(labels).repeat_interleave(_MOMENTS))
        network.zero_grad()
        loss.backward()  # type: ignore[no-untyped-call]
        for optimizer in optimizers:
            optimizer.param_groups[0]["lr"] = rate * min((step + 1) / 20, 1 - step / steps)
            optimizer.step()
        on_step(step, loss.item())
    network.eval()


def _excerpt(
    material: Material, score: int | None, steps: int, rng: np.random.Generator
) -> tuple[Floats, int]:
    """So many steps of a score, or of any track, with the tonic at 0."""
    ticks = steps * motifs.STEP_SLICES * SLICE_TICKS
    late = 0.0 if rng.random() < _FROM_THE_START else rng.random()
    if score is None:
        played = material.played[rng.integers(len(material.played))]
        first = int(late * max(len(played.commas) - ticks, 0))
        line, label = played.commas[first : first + 2 * ticks], played.label
    else:
        written = material.written[score]
        first = int(0.85 * late * len(written.score.commas))
        line = perform(written.score, written.karar, rng, first=first, most_s=1.3 * ticks * TICK_S)
        label = written.label
    line = vary(shorten_rests(line)[0], rng)[:ticks]
    return np.pad(line, (0, ticks - len(line)), constant_values=np.nan), label


def _tonics(commas: Floats, rng: np.random.Generator) -> Floats:
    """The true one, then rivals: mostly pitches that are played, above all its fourth and fifth."""
    classes = np.arange(OCTAVE_COMMAS)
    bins = np.rint(commas[~np.isnan(commas)]).astype(np.intp) % OCTAVE_COMMAS
    odds = np.bincount(bins, minlength=OCTAVE_COMMAS) / (len(bins) + 1) + 0.002
    odds[[22, 31]] += 0.08
    keys = np.log(odds) + rng.gumbel(size=OCTAVE_COMMAS)
    chosen = [0]
    while len(chosen) < _TONICS:
        keys[np.abs(wrap_octave(classes - float(chosen[-1]))) < 3] = -np.inf
        chosen.append(int(keys.argmax()))
    return np.array(chosen) + rng.uniform(-0.4, 0.4, _TONICS)
