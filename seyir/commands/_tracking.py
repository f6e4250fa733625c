"""What `seyir track` does with each file, and with all of them."""

import sys
from collections.abc import Iterable, Mapping
from contextlib import nullcontext
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from seyir.dsp.frames import Frames, join
from seyir.dsp.tuning.ahenks import DEFAULT_AHENK
from seyir.dsp.tuning.grid import Grid
from seyir.dsp.tuning.tunings import Tuning
from seyir.streamer.analysis.offline import is_table, track_file
from seyir.streamer.analysis.practice import Recording, place
from seyir.streamer.exports.sonify import write_sonified
from seyir.streamer.files.atomic import atomic_write
from seyir.streamer.files.audiofile import AudioFile
from seyir.streamer.files.folders import SONIFIED_SUFFIX
from seyir.streamer.files.tables import read_contour, write_contour
from seyir.streamer.jobs.batch import Batch
from seyir.streamer.jobs.notice import say
from seyir.streamer.jobs.results import Results

_TABLE_SUFFIX = ".csv"
_PLOT_SUFFIX = ".plot.html"


@dataclass(frozen=True, kw_only=True)
class TrackOptions:
    """The options that bear on the results."""

    method: str
    live: bool
    fmin_hz: float
    fmax_hz: float
    channel: int | None
    hop_s: float | None
    makam: str | None
    tonic_hz: float | None
    ahenk: str | None
    tuning: Tuning
    theory_only: bool
    plot: bool
    sonify: bool

    @property
    def extras(self) -> list[str]:
        """The suffixes of the files that are made besides the table."""
        return [_PLOT_SUFFIX] * self.plot + [SONIFIED_SUFFIX] * self.sonify


def track_all(
    paths: list[Path], recipe: TrackOptions, *, out: Path | None, jobs: int | None, resume: bool
) -> None:
    """Track into the folder `out`, or onto standard output."""
    batch = Batch(paths)
    if out is None:
        _print_all(batch, recipe, jobs)
        return
    results = Results(out, batch.files, suffixes=[_TABLE_SUFFIX, *recipe.extras], recipe=recipe)
    pending = [file for file in batch.files if not (resume and results.is_done(file))]
    if done := len(batch.files) - len(pending):
        say(f"{done} of {len(batch.files)} already done.")
    for file in pending:
        if results.stems[file] != file.stem:
            table = out / (results.stems[file] + _TABLE_SUFFIX)
            say(f"{file} goes to {table}, as its own name is taken.")
    save = partial(_save, recipe, out, results.stems)
    for file, _ in batch.run(save, jobs=jobs, files=pending):
        results.record(file)


def _print_all(batch: Batch, recipe: TrackOptions, jobs: int | None) -> None:
    """One table. A single file streams; several get a last column that tells them apart."""
    here = Path()
    stems = {}
    if recipe.extras:
        stems = Results(here, batch.files, suffixes=recipe.extras, recipe=recipe).stems
    several = len(batch.files) > 1
    work = partial(_collect if several else _print, recipe, here, stems)
    for index, (file, collected) in enumerate(batch.run(work, jobs=jobs)):
        if collected:
            frames, grid = collected
            write_contour(sys.stdout, [frames], grid=grid, source=str(file), header=index == 0)
        for suffix in recipe.extras:
            say(f"wrote {stems[file]}{suffix}")


def _save(recipe: TrackOptions, folder: Path, stems: Mapping[Path, str], file: Path) -> None:
    parts, grid = _analyse(recipe, folder, stems, file)
    with atomic_write(folder / (stems[file] + _TABLE_SUFFIX)) as table:
        write_contour(table, parts, grid=grid)


def _print(recipe: TrackOptions, folder: Path, stems: Mapping[Path, str], file: Path) -> None:
    parts, grid = _analyse(recipe, folder, stems, file)
    write_contour(sys.stdout, parts, grid=grid)


def _collect(
    recipe: TrackOptions, folder: Path, stems: Mapping[Path, str], file: Path
) -> tuple[Frames, Grid]:
    parts, grid = _analyse(recipe, folder, stems, file)
    return join(parts), grid


def _analyse(
    recipe: TrackOptions, folder: Path, stems: Mapping[Path, str], file: Path
) -> tuple[Iterable[Frames], Grid]:
    """The contour and the grid that names it. It is held whole only if something needs it so."""
    table = is_table(file)
    parts: Iterable[Frames] = (
        [read_contour(file, hop_s=recipe.hop_s)]
        if table
        else track_file(
            file,
            method=recipe.method,
            live=recipe.live,
            fmin_hz=recipe.fmin_hz,
            fmax_hz=recipe.fmax_hz,
            channel=recipe.channel,
        )
    )
    grid = recipe.tuning.grid(
        makam=recipe.makam, tonic_hz=recipe.tonic_hz, ahenk=recipe.ahenk or DEFAULT_AHENK
    )
    seeks_karar = recipe.makam is not None and recipe.tonic_hz is None and recipe.ahenk is None
    if not (seeks_karar or recipe.extras):
        return parts, grid
    frames = join(parts)
    if seeks_karar or recipe.plot:
        performance = place(
            Recording(name=file.name, frames=frames),
            makam=recipe.makam,
            tonic_hz=recipe.tonic_hz,
            ahenk=recipe.ahenk,
            tuning=recipe.tuning,
            theory_only=recipe.theory_only,
        )
        grid = performance.grid if seeks_karar else grid
    if recipe.plot:
        from seyir.dashboard.report.document import contour_html

        with atomic_write(folder / (stems[file] + _PLOT_SUFFIX)) as page:
            page.write(contour_html(performance))
    if recipe.sonify:
        with nullcontext() if table else AudioFile(file, channel=recipe.channel) as original:
            write_sonified(folder / (stems[file] + SONIFIED_SUFFIX), frames, original)
    return [frames], grid
