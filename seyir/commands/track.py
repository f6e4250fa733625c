"""`seyir track`."""

from pathlib import Path
from typing import Annotated

import typer

from seyir.commands import _options as options
from seyir.dsp.pitch.methods import FMAX_HZ, FMIN_HZ


def command(
    files: Annotated[
        list[Path],
        typer.Argument(metavar="FILE", help="Audio or video files, folders, or pitch tables."),
    ],
    *,
    out: Annotated[
        Path | None,
        typer.Option("--out", metavar="DIR", help="Write DIR/<stem>.csv, not standard output."),
    ] = None,
    method: options.Method = "auto",
    live: Annotated[
        bool, typer.Option("--live", help="Give what the live engine would, without hindsight.")
    ] = False,
    fmin_hz: options.Fmin = FMIN_HZ,
    fmax_hz: options.Fmax = FMAX_HZ,
    channel: options.Channel = None,
    hop_s: options.Hop = None,
    makam: options.Makam = None,
    tonic_hz: options.Tonic = None,
    ahenk: options.OptionalAhenk = None,
    tuning: options.Tuning = "aeu",
    a4_hz: options.A4 = 440.0,
    plot: Annotated[
        bool,
        typer.Option("--plot", help="Draw the contour on the makam's degrees: <stem>.plot.html."),
    ] = False,
    sonify: Annotated[
        bool,
        typer.Option(
            "--sonify", help="Play the contour as a sine beside the original: <stem>.sonified.wav."
        ),
    ] = False,
    theory_only: options.TheoryOnly = False,
    jobs: options.Jobs = None,
    resume: options.Resume = False,
) -> None:
    """Write the pitch contour of recordings as CSV, with each frame's perde."""
    options.check_range(fmin_hz, fmax_hz)
    options.check_resume(resume, out)

    from seyir.commands._tracking import TrackOptions, track_all
    from seyir.streamer.files.tunings import load_tuning

    recipe = TrackOptions(
        method=method,
        live=live,
        fmin_hz=fmin_hz,
        fmax_hz=fmax_hz,
        channel=channel,
        hop_s=hop_s,
        makam=makam,
        tonic_hz=tonic_hz,
        ahenk=ahenk,
        tuning=load_tuning(tuning, a4_hz=a4_hz),
        theory_only=theory_only,
        plot=plot,
        sonify=sonify,
    )
    track_all(files, recipe, out=out, jobs=jobs, resume=resume)
