"""`seyir evaluate`: a pitch track scored against a reference."""

from json import dumps
from pathlib import Path
from typing import Annotated

import typer

from seyir.commands import _options as options
from seyir.dsp.pitch.methods import FMAX_HZ, FMIN_HZ


def command(
    estimate: Annotated[
        Path, typer.Argument(metavar="ESTIMATE", help="A pitch table, or audio to track.")
    ],
    reference: Annotated[
        Path, typer.Argument(metavar="REFERENCE", help="The table of the true pitch.")
    ],
    tolerance: Annotated[
        float,
        typer.Option(
            "--tolerance",
            metavar="CENTS",
            callback=options.within(0.01, 600, "cents"),
            help="How far a pitch may be off and still be right.",
        ),
    ] = 50.0,
    json: options.Json = False,
    method: options.Method = "auto",
    live: Annotated[
        bool, typer.Option("--live", help="Track audio as the live engine would.")
    ] = False,
    fmin: options.Fmin = FMIN_HZ,
    fmax: options.Fmax = FMAX_HZ,
    channel: options.Channel = None,
    hop: options.Hop = None,
) -> None:
    """Score a pitch track against a reference, with the MIREX melody measures.

    JSON gives shares of 1, and the text percentages.
    """
    options.check_range(fmin, fmax)

    from seyir.dsp.errors import UsageError
    from seyir.dsp.evaluation import evaluate
    from seyir.streamer.analysis.offline import is_table, load_contour

    if not is_table(reference):
        raise UsageError(
            f"{reference} is not a pitch table. Give the estimate, then the reference."
        )
    truth = load_contour(reference, hop_s=hop)
    frames = load_contour(
        estimate, hop_s=hop, method=method, live=live, fmin_hz=fmin, fmax_hz=fmax, channel=channel
    )
    scores = evaluate(frames, truth, tolerance_cents=tolerance)
    if json:
        print(dumps(scores))
        return
    for name, score in scores.items():
        scale, unit = (1, "cents") if name.endswith("_cents") else (100, "%")
        shown = "none" if score is None else f"{scale * score:.2f}"
        print(f"{name.removesuffix('_cents').replace('_', ' '):<20}{shown:>8} {unit}")
