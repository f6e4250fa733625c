"""`seyir identify`."""

import math
from pathlib import Path
from typing import Annotated

import typer

from seyir.commands import _options as options
from seyir.dsp.errors import UsageError


def command(
    files: Annotated[
        list[Path],
        typer.Argument(metavar="FILE", help="Audio or video files, pitch tables, or folders."),
    ],
    *,
    as_json: options.Json = False,
    until_s: Annotated[
        float | None,
        typer.Option(
            "--until",
            metavar="SECONDS",
            callback=options.within(0, math.inf, "seconds"),
            help="Give the running guess at this second.",
        ),
    ] = None,
    every_s: Annotated[
        float | None,
        typer.Option(
            "--every",
            metavar="SECONDS",
            callback=options.within(0.1, 86_400, "seconds"),
            help="Give a line this often, with what the page would show by then.",
        ),
    ] = None,
    pieces: Annotated[
        bool, typer.Option("--pieces", help="List the pieces of a concert, with their times.")
    ] = False,
    scores: options.Scores = None,
    tonic_hz: options.Tonic = None,
    makam: options.MakamOrLabel = None,
    recognizer: options.Recognizer = "default",
    features: options.Features = "histogram",
    model: options.Model = None,
    theory_only: options.TheoryOnly = False,
    method: options.OptionalMethod = None,
    channel: options.Channel = None,
    hop_s: options.Hop = None,
    out: Annotated[
        Path | None,
        typer.Option("--out", metavar="DIR", help="Also keep each answer as DIR/<stem>.json."),
    ] = None,
    jobs: options.Jobs = None,
    resume: options.Resume = False,
) -> None:
    """Name the makam, the karar and the piece of recordings or pitch tables.

    The default method is melody, but with --every it is auto, as on the page.
    """
    options.check_resume(resume, out)
    if pieces and every_s is not None:
        raise UsageError("--pieces and --every each give their own lines. Leave out one.")

    from seyir.commands._identifying import identify_all
    from seyir.streamer.analysis.identify import IdentifyOptions

    question = IdentifyOptions(
        until_s=until_s,
        tonic_hz=tonic_hz,
        makam=makam,
        recognizer=recognizer,
        features=features,
        model=model,
        method=method or ("melody" if every_s is None else "auto"),
        scores=scores,
        theory_only=theory_only,
        channel=channel,
        hop_s=hop_s,
    )
    identify_all(
        files,
        question,
        every_s=every_s,
        pieces=pieces,
        as_json=as_json,
        out=out,
        jobs=jobs,
        resume=resume,
    )
