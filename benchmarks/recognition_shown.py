"""What the page shows of held-out tracks, as shares of the seconds of their first two minutes."""

import numpy as np

from benchmarks.recognition_folds import (
    TOLERANCE_CENTS,
    held_out,
    library,
    parser,
    percent,
    row,
    tonic_error_cents,
)
from seyir.dsp.recognition.learning.examples import LabelledContour
from seyir.streamer.analysis.identify import IdentifyOptions
from seyir.streamer.analysis.shown import readings
from seyir.streamer.live.reading import Reading


def mark(reading: Reading, truth: LabelledContour) -> list[bool]:
    """Whether the makam, the family and the karar on show are right, and whether each is wrong."""
    karar = tonic_error_cents(reading.tonic_hz, truth) <= TOLERANCE_CENTS
    parts = (
        (karar and reading.makam == truth.makam, reading.makam),
        (karar and truth.makam in reading.family, reading.family),
        (karar, reading.tonic_hz),
    )
    return [one for right, shown in parts for one in (right, bool(shown) and not right)]


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--scores", action="store_true", help="with SymbTr as the library")
    args = arguments.parse_args()
    marks, count = [], 0
    with library(args) as scores:
        for model, tracks in held_out(args):
            options = IdentifyOptions(model=model, scores=scores, until_s=120)
            count += len(tracks)
            for track in tracks:
                marks += [mark(one.reading, track) for one in readings(track.frames, options, 1)]
    row("Tracks", "Makam right", "Wrong", "In the family", "Not", "Karar right", "Wrong")
    row(count, *map(percent, np.transpose(marks)))


if __name__ == "__main__":
    main()
