"""Every phrase that a user reads in her own language. A language is one file, `CODE.toml`.

Its tables are `language` (its name and its decimal mark), `page`, `report`, `contrast` (what tells
two makams apart) and `makam` (a line for visitors). A phrase that it lacks is given in English.
"""

import string
import tomllib
from functools import cache
from pathlib import Path

_FOLDER = Path(__file__).parent

LANGUAGES = ("en", *sorted({path.name.split(".")[0] for path in _FOLDER.glob("*.toml")} - {"en"}))


@cache
def read_language(language: str) -> dict[str, dict[str, str]]:
    """The tables of one language, with nothing filled in from English."""
    tables: dict[str, dict[str, str]] = {}
    for path in sorted(_FOLDER.glob(f"{language}.*toml")):
        for name, table in tomllib.loads(path.read_text("utf-8")).items():
            assert not tables.setdefault(name, {}).keys() & table.keys(), (path, name)
            tables[name] |= table
    return tables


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
