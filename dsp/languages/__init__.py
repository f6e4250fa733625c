"""Every phrase that a user reads in her own language. A language is one file, `CODE.toml`.

Its tables are `language` (its name and its decimal mark), `page`, `report`, `piece` (a take beside
its score), `contrast` (what tells two makams apart), `theory` (what the makam table lacks), `makam`
(a line for visitors) and `errors` (by their English text). A missing phrase is given in English.
"""

import string
import tomllib
from functools import cache
from pathlib import Path

_FOLDER = Path(__file__).parent

LANGUAGES = ("en", *sorted({path.stem for path in _FOLDER.glob("*.toml")} - {"en"}))


@cache
def read_language(language: str) -> dict[str, dict[str, str]]:
    """The tables of one language, with nothing filled in from English."""
    return tomllib.loads((_FOLDER / f"{language}.toml").read_text("utf-8"))


@cache
def phrases(table: str, language: str) -> dict[str, str]:
    """The phrases of a table, by key."""
    return read_language("en").get(table, {}) | read_language(language).get(table, {})


class _NumberFormatter(string.Formatter):
    """A formatter that writes numbers with a language's decimal mark."""

    def __init__(self, language: str) -> None:
        self._mark = phrases("language", language)["decimal_mark"]

    def format_field(self, value: object, format_spec: str) -> str:
        text = format(value, format_spec)
        return text.replace(".", self._mark) if isinstance(value, int | float) else text


def fill(template: str, language: str, /, **values: object) -> str:
    """`str.format`, with numbers as the language writes them."""
    return _NumberFormatter(language).format(template, **values)
