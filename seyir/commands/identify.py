"""`seyir identify`."""

import math
from pathlib import Path
from typing import Annotated

import typer

from seyir.commands import _options as options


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
    tonic_hz: options.Tonic = None,
    makam: options.MakamOrLabel = None,
    recognizer: options.Recognizer = "default",
    features: options.Features = "histogram",
    model: options.Model = None,
    method: options.Method = "melody",
    channel: options.Channel = None,
    hop_s: options.Hop = None,
    out: Annotated[
        Path | None,
        typer.Option("--out", metavar="DIR", help="Also keep each answer as DIR/<stem>.json."),
    ] = None,
    jobs: options.Jobs = None,
    resume: options.Resume = False,
) -> None:
    """Name the makam and the karar of recordings or pitch tables."""
    options.check_resume(resume, out)

    from seyir.commands._identifying import identify_all
    from seyir.streamer.analysis.identify import IdentifyOptions

    question = IdentifyOptions(
        until_s=until_s,
        tonic_hz=tonic_hz,
        makam=makam,
        recognizer=recognizer,
        features=features,
        model=model,
        method=method,
        channel=channel,
        hop_s=hop_s,
    )
    identify_all(files, question, as_json=as_json, out=out, jobs=jobs, resume=resume)
