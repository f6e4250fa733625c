"""`seyir track`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from dsp.pitch.methods import FMAX_HZ, FMIN_HZ
from seyir.commands import _options as options


def command(
    files: list[Path],
    out: Path | None = None,
    method: options.Method = "auto",
    live: Annotated[bool, typer.Option("--live")] = False,
    fmin: options.Fmin = FMIN_HZ,
    fmax: options.Fmax = FMAX_HZ,
    channel: options.Channel = None,
) -> None:
    """Write the pitch contour of recordings as CSV."""
    from streamer.atomic import atomic_write
    from streamer.batch import Batch
    from streamer.offline import track_file
    from streamer.tables import write_contour

    def work(file: Path) -> None:
        parts = track_file(
            file, method=method, live=live, fmin_hz=fmin, fmax_hz=fmax, channel=channel
        )
        if out is None:
            write_contour(sys.stdout, parts)
        else:
            with atomic_write(out / f"{file.stem}.csv") as table:
                write_contour(table, parts)

    for _ in Batch(files).run(work, jobs=1):
        pass
