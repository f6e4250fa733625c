"""Reports and comparisons for a terminal. Users' text is printed as text, never as markup."""

from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from seyir.dashboard.report import words
from seyir.dsp.practice.compare import Comparison
from seyir.dsp.practice.progress import Progress
from seyir.dsp.practice.report import Report
from seyir.dsp.practice.search import Match
from seyir.streamer.analysis.practice import Performance, Recording

_COLOURS = {"●": "green", "▲": "red", "▼": "red"}
_PITCH_COLUMNS = 6


def print_report(
    performance: Performance, report: Report, *, progress: Sequence[Progress], language: str
) -> None:
    console = Console()
    console.print(plain_text(performance.name, "bold"))
    print_lines(console, words.summary(performance, report, language))
    if report.fixes:
        print_places(console, words.say("fixes", language), words.advice(report, language))
    else:
        print_lines(console, words.advice(report, language))
    if report.degrees:
        _print_degrees(console, *words.table(report, language))
        print_lines(console, words.legend(report, language), "dim")
    if len(progress) > 1:
        console.print("", table_of(*words.progress_table(progress, language)))


def print_comparison(
    take: Performance, reference: Recording, comparison: Comparison, *, language: str
) -> None:
    console = Console()
    console.print(plain_text(f"{take.name} · {reference.name}", "bold"))
    print_lines(console, words.comparison_summary(comparison, language))
    if places := words.differences(take, comparison, language):
        print_places(console, words.say("differences", language), places)
    elif comparison.same_piece:
        print_lines(console, [words.say("no_differences", language)])


def print_matches(matches: Sequence[Match], *, language: str) -> None:
    lines = [words.describe_match(match, language) for match in matches]
    print_lines(Console(), lines or [words.say("no_matches", language)])


def plain_text(text: str, style: str = "") -> Text:
    return Text("".join(filter(str.isprintable, text)), style)


def print_lines(console: Console, lines: Iterable[str], style: str = "") -> None:
    for line in lines:
        console.print(plain_text(line, style))


def print_places(console: Console, title: str, lines: Iterable[str]) -> None:
    places = Table.grid(padding=(0, 1))
    for number, line in enumerate(lines, 1):
        places.add_row(f"{number}.", plain_text(line))
    console.print("", plain_text(title, "bold"), places, sep="\n")


def _print_degrees(console: Console, headings: list[str], rows: list[list[str]]) -> None:
    """In two tables, the pitch and then the manner, where one would not fit."""
    lines = [headings, *rows]
    parts = [lines]
    if sum(max(map(len, column)) + 2 for column in zip(*lines, strict=True)) > console.width:
        parts = [
            [line[:_PITCH_COLUMNS] for line in lines],
            [line[:1] + line[_PITCH_COLUMNS:] for line in lines],
        ]
    for part in parts:
        console.print("", table_of(part[0], part[1:]))


def table_of(headings: list[str], rows: list[list[str]]) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for index, heading in enumerate(headings):
        table.add_column(heading, justify="right" if index else "left")
    for row in rows:
        table.add_row(*(plain_text(cell, _COLOURS.get(cell[:1], "")) for cell in row))
    return table
