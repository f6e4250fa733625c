"""The recognizer on Seyir's own trackers: held-out contours rendered as synthetic sound."""

from collections import defaultdict

import numpy as np

from benchmarks.recognition_folds import held_out, is_right, parser, percent, row
from seyir.dsp.frames import between
from seyir.dsp.recognition.model import load_model
from seyir.dsp.recognition.streaming import StreamingRecognizer
from seyir.streamer.analysis.hearing import Hearing
from training.makam.render import render

RATE = 16_000
EXCERPT_S = 60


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


if __name__ == "__main__":
    main()
