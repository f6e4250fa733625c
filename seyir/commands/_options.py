"""The options that several commands share. Importing this module loads no numpy.

A parameter's name is free, but its flag is also its key in a settings file.
"""

import math
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Annotated, Any

import typer

from seyir.dsp.errors import UsageError
from seyir.dsp.pitch.methods import HIGHEST_HZ, LOWEST_HZ, METHODS
from seyir.dsp.tuning.ahenks import find_ahenk
from seyir.dsp.tuning.makams import find_makam
from seyir.dsp.tuning.spelling import match, parse_pitch


def within(low: float, high: float, unit: str = "") -> Callable[[float | None], float | None]:
    """A callback that refuses a number outside a range. Unlike `min` and `max`, it sees NaN."""

    def check(value: float | None) -> float | None:
        if value is not None and not (math.isfinite(value) and low <= value <= high):
            span = f"at least {low:g}" if math.isinf(high) else f"from {low:g} to {high:g}"
            raise typer.BadParameter(f"{value:g} is out of range. Give {span} {unit}".strip() + ".")
        return value

    return check


def one_of(names: Iterable[str], kind: str) -> Callable[[str | None], str | None]:
    """A callback that turns any spelling of one of `names` into that name."""
    return _spelled(lambda text: match(text, names, kind))


def _spelled(find: Callable[[str], str]) -> Callable[[str | None], str | None]:
    def check(value: str | None) -> str | None:
        return None if value is None else find(value)

    return check


def check_range(fmin_hz: float, fmax_hz: float) -> None:
    """Refuse a pitch range that is empty, or too narrow to hold a note with its vibrato."""
    if fmax_hz < 1.25 * fmin_hz:
        raise UsageError(
            f"--fmin {fmin_hz:g} and --fmax {fmax_hz:g} leave no range to search. "
            f"Give an --fmax of {1.25 * fmin_hz:g} or more, or a lower --fmin."
        )


def check_resume(resume: bool, out: Path | None) -> None:
    """Refuse to resume where nothing is kept."""
    if resume and out is None:
        raise UsageError("--resume continues the work in a folder. Give --out as well.")


def _recognizer(text: str) -> str:
    from seyir.dsp.recognition.systems import RECOGNIZERS

    return match(text, RECOGNIZERS, "recognizer")


def _typed_pitch(text: str) -> float:
    try:
        return parse_pitch(text)
    except UsageError as error:
        raise typer.BadParameter(str(error)) from None


def _pitch(flag: str, help: str, low: float = LOWEST_HZ, high: float = HIGHEST_HZ) -> Any:
    return typer.Option(
        flag, metavar="HZ", parser=_typed_pitch, callback=within(low, high, "Hz"), help=help
    )


_method = typer.Option(
    "--method",
    metavar="NAME",
    callback=one_of(METHODS, "method"),
    help=f"The pitch method: {', '.join(METHODS)}.",
)

Method = Annotated[str, _method]
OptionalMethod = Annotated[str | None, _method]
Fmin = Annotated[float, _pitch("--fmin", "The lowest pitch to find.")]
Fmax = Annotated[float, _pitch("--fmax", "The highest pitch to find.")]
Channel = Annotated[
    int | None,
    typer.Option(
        "--channel",
        metavar="N",
        callback=within(1, math.inf),
        help="Use only this channel, counted from 1.",
    ),
]
Hop = Annotated[
    float | None,
    typer.Option(
        "--hop",
        metavar="SECONDS",
        callback=within(0.0001, 0.5, "seconds"),
        help="The time between the rows of a pitch table that has no times.",
    ),
]
Makam = Annotated[
    str | None,
    typer.Option(
        "--makam",
        metavar="NAME",
        callback=_spelled(lambda text: find_makam(text).slug),
        help="The makam, in any spelling: ussak or Uşşak.",
    ),
]
MakamOrLabel = Annotated[
    str | None,
    typer.Option(
        "--makam",
        metavar="NAME",
        help="The makam, in any spelling, or a label of the --model.",
    ),
]
Tonic = Annotated[
    float | None,
    _pitch("--tonic", "The pitch of the karar: 220.5, 220 Hz or A3."),
]
_ahenk = typer.Option(
    "--ahenk",
    metavar="NAME",
    callback=_spelled(find_ahenk),
    help="The transposition that names the perdes while the karar is unknown: bolahenk, "
    "mansur, kiz, '4 ses' and so on.",
)
Ahenk = Annotated[str, _ahenk]
OptionalAhenk = Annotated[str | None, _ahenk]
Tuning = Annotated[
    str,
    typer.Option(
        "--tuning",
        metavar="NAME|FILE",
        help="aeu, 12tet, arabic, swara, shruti, or a Scala .scl file.",
    ),
]
A4 = Annotated[float, _pitch("--a4", "The pitch of A4 in the equal temperaments.", 300, 600)]
Recognizer = Annotated[
    str,
    typer.Option(
        "--recognizer",
        metavar="NAME",
        callback=_spelled(_recognizer),
        help="What names the makam: default, theory, template or svm.",
    ),
]
Features = Annotated[
    str,
    typer.Option(
        "--features",
        metavar="NAME",
        callback=one_of(("histogram", "hpcp"), "kind of features"),
        help="What theory, template and svm listen to: histogram or hpcp.",
    ),
]
Model = Annotated[
    Path | None,
    typer.Option("--model", metavar="FILE", help="A model made by `seyir train`."),
]
Jobs = Annotated[
    int | None,
    typer.Option(
        "--jobs",
        metavar="N",
        callback=within(1, 1024),
        help="How many files to work on at once.  [default: one for each core]",
    ),
]
Resume = Annotated[
    bool, typer.Option("--resume", help="Reuse the results in --out that are up to date.")
]
Takes = Annotated[
    Path | None,
    typer.Option("--takes", metavar="DIR", help="The folder of recorded takes."),
]
Scores = Annotated[
    Path | None,
    typer.Option(
        "--scores",
        metavar="DIR|FILE",
        help="The library of scores: a folder or an archive.  [default: your own]",
    ),
]
TheoryOnly = Annotated[
    bool,
    typer.Option(
        "--theory-only",
        envvar="SEYIR_THEORY_ONLY",
        help="Go by the theory, without the non-commercial makam models and masters' bands.",
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]
