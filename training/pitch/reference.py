"""Store what PyTorch makes of a few frames, for the test that the kernels make the same.

python -m training.pitch.reference

Run it whenever the shipped models change.
"""

from pathlib import Path

import numpy as np
import torch

from seyir.dsp.pitch.auto.features import HOP, RATE, WINDOW, FeatureExtractor
from seyir.dsp.pitch.auto.network import MODELS, coming_rise
from training.pitch.fit import restore

OUTPUTS = Path(__file__).parents[2] / "tests/dsp/pitch/auto/pytorch-outputs.npz"
FRAMES = 24


def main() -> None:
    time_s = np.arange(FRAMES * HOP + WINDOW) / RATE
    phase = 2 * np.pi * (220 + 150 * time_s) * time_s
    glide = sum(np.sin(n * phase) / n for n in range(1, 7)) * (time_s > 0.12)
    sound = 0.1 * glide + np.random.default_rng(0).normal(0, 0.01, len(time_s))
    extractor = FeatureExtractor(55, 2200, FRAMES)
    extractor.stage(sound.astype(np.float32), FRAMES)
    features = extractor.features._replace(cues=extractor.features.cues.astype(np.float16))
    inputs = features.pitch, features.cues, features.scene, coming_rise(features.peak_db)
    arrays = features._asdict()
    for name in "solo", "ensemble":
        with torch.no_grad():
            heads = restore(MODELS / f"{name}.npz")(
                *(torch.tensor(x[None]).float() for x in inputs)
            )
        arrays[f"{name}_live"], arrays[f"{name}_whole"] = (head[0].numpy() for head in heads)
    np.savez_compressed(OUTPUTS, **arrays)


if __name__ == "__main__":
    main()
