"""The default recognizer on Seyir's own trackers: held-out contours rendered as synthetic sound.

Also the highest confidence that the running guess reaches on speech (from espeak-ng) and noise.
"""

import subprocess
import tempfile
from collections import defaultdict
from pathlib import Path

import numpy as np

from benchmarks.recognition_folds import held_out, is_right, parser, percent, row
from seyir.dsp.frames import between
from seyir.dsp.recognition.model import load_model
from seyir.dsp.recognition.streaming import StreamingRecognizer
from seyir.dsp.recognition.systems import create
from seyir.streamer.analysis.hearing import Hearing
from seyir.streamer.analysis.offline import track_file
from training.makam.render import render

RATE = 16_000
EXCERPT_S = 60
VOICES = ("tr", "tr+f3", "tr+m3", "en+f2")
SPEECH = (
    "Bu akşamki konserimize hoş geldiniz. Önce bir peşrev, ardından üç şarkı dinleyeceksiniz. "
    "Sazlar akort edilirken kısaca bestekârdan söz edelim: kendisi İstanbul'da doğmuş, genç yaşta "
    "tanbur öğrenmiş ve yüzden fazla eser bırakmış. Telefonlarınızı kapattınız mı? "
) * 3


def highest_confidence(path: Path, method: str) -> float:
    """Over the first minute, with the live tracker."""
    recognizer, highest = create(), 0.0
    for frames in track_file(path, method=method, live=True):
        recognizer.push(frames)
        highest = max(highest, recognizer.guess().confidence)
        if (frames.time_s > EXCERPT_S).any():
            break
    return highest


def main() -> None:
    args = parser(__doc__).parse_args()
    rng = np.random.default_rng(0)
    marks = defaultdict(list)
    for path, tracks in held_out(args):
        model = load_model(path)
        for track in tracks:
            frames = between(track.frames, 0, EXCERPT_S)
            recognizer = StreamingRecognizer(model, follow=False)
            recognizer.push(frames)
            marks["The contour itself"].append(is_right(recognizer.guess(), track))
            for name, method in (("Solo", "auto"), ("Ensemble", "melody")):
                sound = render(frames, RATE, rng, ensemble=name == "Ensemble")
                recognizer.reset()
                for block in Hearing(2.0, method=method, sample_rate=RATE).blocks(sound):
                    recognizer.push(block.frames)
                marks[f"{name}, `{method}`"].append(is_right(recognizer.guess(), track))
    row("First minute", "Tracks", "Joint")
    for name, some in marks.items():
        row(name, len(some), percent(some))
    with tempfile.TemporaryDirectory() as folder:
        spoken = [Path(folder, f"speech {voice}.wav") for voice in VOICES]
        for voice, path in zip(VOICES, spoken, strict=True):
            subprocess.run(["espeak-ng", "-v", voice, "-w", path, SPEECH], check=True)
        for path in (*spoken, *sorted((args.data / "noise").iterdir())):
            row(path.stem, *(f"{highest_confidence(path, m):.2f}" for m in ("auto", "melody")))


if __name__ == "__main__":
    main()
