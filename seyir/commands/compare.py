"""`seyir compare`: a take against a reference, or a phrase against a recording."""

import re
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from seyir.commands import _options as options
from seyir.commands import _practice as practice
from seyir.dsp.errors import InputWarning, UsageError

if TYPE_CHECKING:
    from seyir.streamer.analysis.practice import Recording

_TIME = r"\s*(?:([0-9]{1,4}):)?([0-9]{1,6}(?:[.,][0-9]*)?)\s*"


def command(
    file: practice.Source,
    reference: Annotated[
        Path | None,
        typer.Argument(metavar="[REFERENCE]", help="The teacher's, in any of the same forms."),
    ] = None,
    phrase: Annotated[
        str | None,
        typer.Option(
            "--phrase",
            metavar="START-END",
            help="Find this stretch of FILE, such as 12-15.5 or 1:02-1:07, elsewhere in it, "
            "or in the REFERENCE.",
        ),
    ] = None,
    makam: options.Makam = None,
    tonic: options.Tonic = None,
    tuning: practice.OptionalTuning = None,
    a4: options.A4 = 440.0,
    theory_only: options.TheoryOnly = False,
    json: options.Json = False,
    html: practice.Html = None,
    language: practice.Language = "en",
    method: options.OptionalMethod = None,
    channel: options.Channel = None,
    hop: options.Hop = None,
) -> None:
    """Align a take with a reference, and show where they differ most.

    Tempo, ahenk and octave do not matter. The makam, the tonic and the tuning are those of FILE,
    and only name the perdes.
    """
    span_s = None if phrase is None else _span(phrase)
    if span_s and html:
        raise UsageError("--html saves a comparison, not a search. Leave out --html or --phrase.")
    practice.check_target(html, file, reference)

    from multiprocessing.pool import ThreadPool

    from seyir.commands import _terminal as terminal
    from seyir.dashboard.report import document, records
    from seyir.dsp.alignment.renditions import NoMelodyError
    from seyir.dsp.practice.compare import compare
    from seyir.streamer.analysis.offline import is_table
    from seyir.streamer.analysis.practice import load_recording, place

    def load(path: Path) -> "Recording":
        return load_recording(path, method=method, hop_s=hop, channel=channel)

    if span_s:
        _search(load(file), load(reference) if reference else None, span_s, json, language)
        return
    if reference is None:
        raise UsageError("Give a REFERENCE to compare with, or a --phrase to search for.")
    chosen = practice.chosen_tuning(tuning, a4)
    # The trackers release the GIL. Reading a table changes the warning filters, so it goes alone.
    tables = any(path.is_file() and is_table(path) for path in (file, reference))
    with ThreadPool(1 if tables else 2) as pool:
        recording, teacher = pool.imap(load, (file, reference))
    try:
        comparison = compare(recording.frames, teacher.frames)
    except NoMelodyError as error:
        warnings.warn(str(error), InputWarning, stacklevel=1)
        if json:
            print(records.comparison_json(None))
        return
    if json:
        print(records.comparison_json(comparison))
    if html or not json:
        take = place(recording, makam=makam, tonic_hz=tonic, tuning=chosen, theory_only=theory_only)
        if html:
            page = document.comparison_html(take, teacher, comparison, language=language)
            practice.save(html, page.encode(errors="replace"))
        if not json:
            terminal.print_comparison(take, teacher, comparison, language=language)


def _span(text: str) -> tuple[float, float]:
    if found := re.fullmatch(f"{_TIME}[-–]{_TIME}", text):
        start_s, end_s = (
            60 * int(minutes or 0) + float(seconds.replace(",", "."))
            for minutes, seconds in (found.group(1, 2), found.group(3, 4))
        )
        if start_s < end_s:
            return start_s, end_s
    raise UsageError(f"--phrase {text!r} is no stretch of time. Write 12-15.5 or 1:02-1:07.")


def _search(
    source: "Recording",
    within: "Recording | None",
    span_s: tuple[float, float],
    json: bool,
    language: str,
) -> None:
    from seyir.commands import _terminal as terminal
    from seyir.dashboard.report import records
    from seyir.dsp.practice.search import find_phrase

    matches = find_phrase(source.frames, *span_s, within=within.frames if within else None)
    if json:
        print(records.matches_json(matches))
    else:
        terminal.print_matches(matches, language=language)
