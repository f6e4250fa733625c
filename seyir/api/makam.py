"""The makam and the karar of a recording."""

import math
from pathlib import Path

from seyir.api import arguments
from seyir.api.arguments import FilePath, Music, naming_arguments
from seyir.streamer.analysis import identify as identifying
from seyir.streamer.analysis.identify import Identification, IdentifyOptions
from seyir.streamer.takes import is_take, open_take


@naming_arguments
def identify(
    music: Music,
    sample_rate: float | None = None,
    *,
    makam: str | None = None,
    tonic_hz: float | None = None,
    until_s: float | None = None,
    model: FilePath | None = None,
    scores: FilePath | None = None,
    theory_only: bool = False,
) -> Identification:
    """The makam, the karar and the piece, with the fields of `seyir identify --json`.

    `makam` and `tonic_hz` say what is known. `until_s` asks for the running guess at that second.
    `model` is one made by `seyir train`, and `scores` a library other than your own.

    >>> answer = seyir.identify("taksim.flac")
    >>> answer.makam, round(answer.tonic_hz, -1)
    ('hicaz', 330.0)
    """
    found = arguments.as_input(music, sample_rate, "music")
    if isinstance(found, Path) and is_take(found):
        found = open_take(found).contour()
    options = IdentifyOptions(
        makam=makam,
        tonic_hz=arguments.checked_hz(tonic_hz, "tonic_hz"),
        until_s=None if until_s is None else arguments.checked(until_s, "until_s", 0, math.inf),
        model=arguments.optional_path(model),
        scores=arguments.optional_path(scores),
        theory_only=theory_only,
    )
    return identifying.identify(found, options, sample_rate=sample_rate)
