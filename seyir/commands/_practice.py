"""What `report`, `compare` and `export` share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from seyir.commands._options import one_of
from seyir.dsp.errors import UsageError
from seyir.dsp.languages import LANGUAGES

if TYPE_CHECKING:
    from seyir.dsp.tuning.tunings import Tuning

Source = Annotated[
    Path, typer.Argument(metavar="FILE", help="Audio, a pitch table, or the folder of a take.")
]
OptionalTuning = Annotated[
    str | None,
    typer.Option(
        "--tuning",
        metavar="NAME|FILE",
        help="aeu, 12tet, arabic, swara, shruti, or a .scl file.  [default: a take's, or aeu]",
    ),
]
Language = Annotated[
    str,
    typer.Option(
        "--language",
        metavar="CODE",
        callback=one_of(LANGUAGES, "language"),
        help=" or ".join(LANGUAGES) + ".",
    ),
]
Html = Annotated[
    Path | None,
    typer.Option("--html", metavar="FILE", help="Also save one self-contained HTML file."),
]


def chosen_tuning(name_or_path: str | None, a4_hz: float) -> "Tuning | None":
    """None leaves the choice to the take."""
    from seyir.streamer.files.tunings import load_tuning

    return load_tuning(name_or_path, a4_hz=a4_hz) if name_or_path else None


def check_target(target: Path | None, *sources: Path | None) -> None:
    """Refuse to write over an input."""
    if target and any(source and source.resolve() == target.resolve() for source in sources):
        raise UsageError(f"{target} is an input, and would be lost. Choose another name.")


def save(target: Path, data: bytes) -> None:
    from seyir.streamer.files.atomic import atomic_write

    with atomic_write(target, "wb") as file:
        file.write(data)
