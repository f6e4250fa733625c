"""The `seyir` command: its table of subcommands, and what they all share."""

import io
import os
import re
import signal
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperArgument, TyperCommand, TyperGroup

from seyir.dsp.errors import InputWarning, SeyirError, UsageError
from seyir.streamer.jobs.blas import ONE_THREAD
from seyir.streamer.jobs.interrupts import repeat_when_lost
from seyir.streamer.jobs.notice import compile_notice, say

# Each is a module of `seyir.commands` with a function `command`. Help lists them in this order.
COMMANDS = (
    "demo",
    "live",
    "devices",
    "track",
    "identify",
    "follow",
    "report",
    "compare",
    "export",
    "takes",
    "scores",
    "evaluate",
    "train",
)
_ANALYSES = (
    "track",
    "identify",
    "follow",
    "report",
    "compare",
    "export",
    "scores",
    "evaluate",
    "train",
)
_INTERRUPTED, _TERMINATED = 130, 143


class _Command(TyperCommand):
    """A subcommand that ends in order on SIGTERM, or when its pipe is closed."""

    def invoke(self, ctx: Any) -> Any:
        """Flush here, where typer would otherwise turn a closed pipe into a failure."""
        try:
            with _analysing() if self.name in _ANALYSES else nullcontext():
                super().invoke(ctx)
            sys.stdout.flush()
        except BrokenPipeError:
            _discard_output()


@contextmanager
def _analysing() -> Iterator[None]:
    """SIGTERM unwinds, as Ctrl-C does, so that no worker or half-written file is left."""
    before = signal.signal(signal.SIGTERM, lambda *_: sys.exit(_TERMINATED))
    try:
        with compile_notice():
            yield
    finally:
        signal.signal(signal.SIGTERM, before)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"seyir {version('seyir')}")
        raise typer.Exit


def _configure(context: typer.Context, path: Path | None) -> None:
    if path:
        from seyir.config import apply_config

        apply_config(context, path)


def _root(
    version: Annotated[
        bool,
        typer.Option("--version", is_eager=True, callback=_show_version, help="Show the version."),
    ] = False,
    config: Annotated[
        Path | None,
        typer.Option(
            "--config",
            metavar="FILE",
            is_eager=True,
            expose_value=False,
            callback=_configure,
            help="Take options from a TOML file. Flags override it.",
        ),
    ] = None,
) -> None:
    """A real-time pitch tracker for Turkish makam music. Start with `seyir demo`."""


def build() -> TyperGroup:
    """The command line, with `--config` on every command."""
    app = typer.Typer(
        add_completion=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["--help", "-h"], "max_content_width": 100},
    )
    app.callback()(_root)
    for name in COMMANDS:
        app.command(name, cls=_Command)(import_module(f"seyir.commands.{name}").command)
    group = typer.main.get_command(app)
    assert isinstance(group, TyperGroup)
    config = next(option for option in group.params if option.name == "config")
    for command in group.commands.values():
        command.short_help = re.split(r"(?<=\.)\s", command.help or "")[0]  # never cut short
        for parameter in command.params:
            if isinstance(parameter, TyperArgument):  # "<list[Path]>" tells a musician nothing
                parameter.display_type_rich = lambda ctx: None  # type: ignore[method-assign]
        command.params.append(config)
    return group


def main() -> None:
    """Run the command line. Whatever a user can cause ends in one line, not a traceback."""
    _prepare_console()
    repeat_when_lost(signal.SIGINT, KeyboardInterrupt)
    for name, value in ONE_THREAD.items():
        os.environ.setdefault(name, value)
    try:
        if len(sys.argv) < 2:
            sys.argv.append("--help")
        status = build().main(prog_name="seyir", standalone_mode=False)
    except typer.TyperException as error:
        status = _fail(error.format_message(), error.exit_code)
    except SeyirError as error:
        status = _fail(str(error), 2 if isinstance(error, UsageError) else 1)
    except OSError as error:
        subject = f"{error.filename}: " if error.filename else ""
        status = _fail(f"{subject}{error.strerror or error}.", 1)
    except MemoryError:
        status = _fail("There is not enough memory. Try a shorter recording.", 1)
    except (KeyboardInterrupt, typer.Abort):
        status = _INTERRUPTED
    try:
        sys.stdout.flush()
    except OSError:
        _discard_output()
    sys.exit(status or 0)


def _prepare_console() -> None:
    """Write UTF-8 and line feeds whatever the locale, and show each warning as one line."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="replace", newline="\n")
    warnings.simplefilter("default", InputWarning)
    warnings.showwarning = lambda message, *_, **__: say(f"warning: {message}")


def _fail(message: str, status: int) -> int:
    say(message)
    return status


def _discard_output() -> None:
    """Keep Python from complaining, as it exits, of output that has nowhere to go."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
