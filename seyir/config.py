"""Options from a TOML file.

A key is a flag without its dashes. At the top it serves every command that has the flag; in a
table named after a command it serves only that one, and wins.
"""

import difflib
import os
import re
import tomllib
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import typer
from typer.core import TyperGroup, TyperOption

from seyir.dsp.errors import InputWarning, SeyirError, UsageError
from seyir.streamer.files.text import read_text

_Flags = dict[str, tuple[TyperOption, bool]]

_DECIMAL_COMMA = re.compile(r"^([ \t]*[\w-]+[ \t]*=[ \t]*[+-]?\d+),(\d+[ \t]*(?:#.*)?)$", re.M)
_SEMICOLON = re.compile(r";[ \t]*$", re.M)
_TITLE = re.compile(r"\A\s*([^\s=#\[][^=\n]*)\n")


def apply_config(context: typer.Context, path: Path) -> None:
    """Make the file's values the defaults of the command that `context` is parsing."""
    group = context.find_root().command
    assert isinstance(group, TyperGroup)
    flags = {name: _flags(command.params) for name, command in group.commands.items()}
    try:
        settings = _load(path)
    except SeyirError as error:
        raise UsageError(str(error)) from None
    try:
        sections = _sections(settings, flags)
        names = [context.info_name or ""] if context.parent else list(flags)
        defaults = {name: _defaults(sections[name], flags[name], context, path) for name in names}
    except UsageError as error:
        raise UsageError(f"{path}: {error}") from None
    context.default_map = {
        **(context.default_map or {}),
        **(defaults[names[0]] if context.parent else defaults),
    }


def _load(path: Path) -> dict[str, Any]:
    """TOML, forgiving a title line, decimal commas and semicolons at the ends of lines."""
    if path.is_file() and not path.stat().st_size:
        return {}
    text = _SEMICOLON.sub("", read_text(path).replace("\xa0", " "))
    text = _DECIMAL_COMMA.sub(r"\1.\2", text)
    if title := _TITLE.match(text):
        warnings.warn(f"{path}: {title[1]!r} sets nothing.", InputWarning, stacklevel=2)
        text = text[: title.start(1)] + text[title.end(1) :]
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise UsageError(
            f"{path}: is not TOML: {error}. Write key = value, and put text and paths in "
            "straight single quotes."
        ) from None


def _flags(parameters: Iterable[object]) -> _Flags:
    """Each key's option, and whether the key is its negation, as `no-browser` is."""
    return {
        flag[2:]: (option, flag in option.secondary_opts)
        for option in parameters
        if isinstance(option, TyperOption) and option.expose_value
        for flag in (*option.opts, *option.secondary_opts)
        if flag.startswith("--")
    }


def _sections(settings: dict[str, Any], flags: dict[str, _Flags]) -> dict[str, dict[str, Any]]:
    """What applies to each command. Every key is checked, whichever command is running."""
    tables = {
        _known(name, flags, "command"): table
        for name, table in settings.items()
        if isinstance(table, dict)
    }
    every = {key for keys in flags.values() for key in keys}
    shared = {
        _known(key, every, "option"): value
        for key, value in settings.items()
        if not isinstance(value, dict)
    }
    return {
        name: {key: value for key, value in shared.items() if key in keys}
        | {_known(k, keys, f"option of {name}"): v for k, v in tables.get(name, {}).items()}
        for name, keys in flags.items()
    }


def _known(key: str, names: Iterable[str], kind: str) -> str:
    name = key.strip("- ").lower().replace("_", "-")
    if name in names:
        return name
    near = difflib.get_close_matches(name, sorted(names), n=1)
    cure = f"Did you mean {near[0]}?" if near else "See seyir COMMAND --help."
    raise UsageError(f"{key!r} is no {kind}. {cure}")


def _defaults(
    section: dict[str, Any], flags: _Flags, context: typer.Context, path: Path
) -> dict[str, Any]:
    """Values by parameter name, checked now so that a refusal can name the file."""
    defaults = {}
    for key, value in section.items():
        option, negated = flags[key]
        if option.is_flag != isinstance(value, bool):
            raise UsageError(f"{key} takes {'true or false' if option.is_flag else 'a value'}.")
        several = option.multiple or option.nargs > 1
        if isinstance(value, dict) or (isinstance(value, list) and not several):
            raise UsageError(f"{key} takes one value.")
        if option.is_flag:
            value = value != negated
        elif several:
            value = [
                _word(v, option, path) for v in (value if isinstance(value, list) else [value])
            ]
        else:
            value = _word(value, option, path)
        try:
            option.process_value(context, value)
        except typer.BadParameter as error:
            raise UsageError(f"{key}: {error.message}") from None
        defaults[option.name or key] = value
    return defaults


def _word(value: object, option: TyperOption, path: Path) -> str:
    """The value as it would be typed. A relative path starts from the file's own folder."""
    word = str(value).strip()
    kinds = (option.metavar or "").split("|")
    if {*kinds} <= {"FILE", "DIR"} or ("FILE" in kinds and Path(word).suffix):
        return str(path.parent / os.path.expanduser(word))  # noqa: PTH111 (Path's can raise)
    return word.replace(",", ".") if re.fullmatch(r"\d+,\d+", word) else word
