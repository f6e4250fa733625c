"""The `seyir` command."""

import pkgutil
import sys
from importlib import import_module

import typer

from dsp.errors import SeyirError, UsageError
from seyir import commands


def _app() -> typer.Typer:
    app = typer.Typer(
        help="A real-time pitch tracker for Turkish makam music.",
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    app.callback()(lambda: None)
    for module in pkgutil.iter_modules(commands.__path__):
        if not module.name.startswith("_"):
            app.command(module.name)(import_module(f"seyir.commands.{module.name}").command)
    return app


def main() -> None:
    """Run the command line, and turn Seyir's own errors into one line."""
    try:
        _app()(prog_name="seyir")
    except SeyirError as error:
        print(f"seyir: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, UsageError) else 1)
