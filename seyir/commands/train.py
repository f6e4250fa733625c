"""`seyir train`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from seyir.commands import _options as options


def command(
    labels: Annotated[
        Path,
        typer.Argument(metavar="LABELS", help="A table with the columns file, makam, tonic_hz."),
    ],
    *,
    out: Annotated[
        Path, typer.Option("--out", metavar="FILE", help="Where to write the model.")
    ] = Path("model.npz"),
    seed: Annotated[
        int,
        typer.Option(
            "--seed",
            metavar="N",
            callback=options.within(0, 10**9),
            help="The same seed and files give the same model.",
        ),
    ] = 0,
    method: options.Method = "melody",
    channel: options.Channel = None,
    hop_s: options.Hop = None,
    jobs: options.Jobs = None,
) -> None:
    """Build a model for --model from your own labelled recordings or pitch tables."""
    import zipfile

    from rich.console import Console
    from rich.progress import Progress

    from seyir.dsp.errors import UsageError
    from seyir.dsp.recognition.learning.ensemble import MEMBERS, prepare, train
    from seyir.streamer.analysis.training import read_performances
    from seyir.streamer.files.atomic import atomic_write

    if out.is_dir() or (out.is_file() and out.stat().st_size and not zipfile.is_zipfile(out)):
        raise UsageError(f"{out} exists and is not a model. Give --out another name.")
    with atomic_write(out, "wb") as file:  # opened first, so that no training is lost to a bad path
        performances = read_performances(
            labels, method=method, channel=channel, hop_s=hop_s, jobs=jobs
        )
        hidden = not sys.stderr.isatty()
        with Progress(console=Console(stderr=True), transient=True, disable=hidden) as bar:
            task = bar.add_task("Training", total=MEMBERS)
            corpus = prepare(performances, seed=seed)
            trained = train(corpus, seed=seed, on_member=lambda: bar.advance(task))
        trained.model.save(file)
    count = len(trained.model.centres_commas)
    print(f"Wrote {out}: {count} labels, from {len(performances)} recordings.")
    if trained.tried:
        print(f"Held out in turn, {trained.right} of {trained.tried} got their label and tonic.")
    else:
        print("Its accuracy is unknown: no label has a second composition to hold out.")
