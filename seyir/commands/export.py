"""`seyir export`: a performance for Sonic Visualiser or a sequencer."""

from pathlib import Path
from typing import Annotated

import typer

from seyir.commands import _options as options
from seyir.commands import _practice as practice
from seyir.dsp.tuning.spelling import match


def command(
    file: practice.Source,
    out: Annotated[
        Path, typer.Option("--out", metavar="DIR", help="The folder to write into.")
    ] = Path(),
    only: Annotated[
        str | None,
        typer.Option("--only", metavar="NAME", help="Write only this: contour, notes or midi."),
    ] = None,
    makam: options.Makam = None,
    tonic: options.Tonic = None,
    theory_only: options.TheoryOnly = False,
    tuning: practice.OptionalTuning = None,
    a4: options.A4 = 440.0,
    method: options.OptionalMethod = None,
    channel: options.Channel = None,
    hop: options.Hop = None,
) -> None:
    """Write the contour and the notes as CSV for Sonic Visualiser, and the notes as MIDI.

    The files are STEM.contour.csv, STEM.notes.csv and STEM.mid.
    """
    from seyir.streamer.analysis.practice import load_performance
    from seyir.streamer.exports import EXPORTS

    kinds = [match(only, EXPORTS, "export")] if only else list(EXPORTS)
    performance = load_performance(
        file,
        makam=makam,
        tonic_hz=tonic,
        tuning=practice.chosen_tuning(tuning, a4),
        method=method,
        hop_s=hop,
        channel=channel,
        theory_only=theory_only,
    )
    stem = performance.take.id if performance.take else file.stem
    for kind in kinds:
        target = out / f"{stem}{EXPORTS[kind].suffix}"
        practice.check_target(target, file)
        data = EXPORTS[kind].render(performance.frames, performance.grid, performance.bands)
        practice.save(target, data)
        print(target)
