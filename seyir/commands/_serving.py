"""What `demo` and `live` share: their options, and the run from engine to page."""

import functools
import gc
import inspect
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from seyir.commands import _options as options
from seyir.dsp.pitch.methods import FMAX_HZ, FMIN_HZ
from seyir.dsp.tuning.ahenks import DEFAULT_AHENK
from seyir.streamer.jobs.notice import announce_compiling

if TYPE_CHECKING:
    from seyir.streamer.live.engine import Engine
    from seyir.streamer.live.state import Settings

_STAGE_RESET_S = 20.0


@dataclass(frozen=True, kw_only=True)
class ServingOptions:
    """The options of both commands, a field for each."""

    lan: Annotated[
        bool,
        typer.Option("--lan", help="Serve phones on this network over HTTPS, and show a QR code."),
    ] = False
    host: Annotated[
        str | None,
        typer.Option(
            "--host",
            metavar="ADDRESS",
            help="Where to listen. Beyond loopback, links need a token."
            "  [default: 127.0.0.1, or with --lan every address]",
        ),
    ] = None
    port: Annotated[
        int | None,
        typer.Option(
            "--port",
            metavar="N",
            callback=options.within(0, 65535),
            help="The page's port.  [default: the first free one from 8050, or with --lan 8443]",
        ),
    ] = None
    token: Annotated[
        str | None,
        typer.Option(
            "--token",
            metavar="TEXT",
            envvar="SEYIR_TOKEN",
            help="A token of your own for the links.",
        ),
    ] = None
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Do not open the page.")] = False
    stage: Annotated[bool, typer.Option("--stage", help="Open the full-screen view.")] = False
    reset_after: Annotated[
        float | None,
        typer.Option(
            "--reset-after",
            metavar="SECONDS",
            callback=options.within(1, 86_400, "seconds"),
            help="The silence after which the guess is forgotten and the next person is invited."
            f"  [default: {_STAGE_RESET_S:g} on the stage, else never]",
        ),
    ] = None
    mute: Annotated[bool, typer.Option("--mute", help="Play files and the demo silently.")] = False
    osc: Annotated[
        str | None, typer.Option("--osc", metavar="HOST:PORT", help="Send OSC messages there.")
    ] = None
    method: options.Method = "auto"
    fmin_hz: options.Fmin = FMIN_HZ
    fmax_hz: options.Fmax = FMAX_HZ
    makam: options.MakamOrLabel = None
    tonic_hz: options.Tonic = None
    ahenk: options.OptionalAhenk = None
    tuning: options.Tuning = "aeu"
    a4_hz: options.A4 = 440.0
    theory_only: options.TheoryOnly = False
    recognizer: options.Recognizer = "default"
    features: options.Features = "histogram"
    model: options.Model = None
    scores: options.Scores = None
    piece: Annotated[
        str | None,
        typer.Option("--piece", metavar="NAME", help="Follow this score of the library."),
    ] = None
    takes: options.Takes = None
    panel: Annotated[
        list[Path] | None,
        typer.Option(
            "--panel",
            metavar="FILE",
            help="Add the panel of this Python file to the page. May be repeated.",
        ),
    ] = None

    def run(
        self,
        start: Callable[["Engine"], None],
        *,
        check: Callable[[], object] = lambda: None,
        attract: bool = False,
        as_json: bool = False,
    ) -> None:
        """Run until Ctrl-C or SIGTERM. `start` gives the engine its source.

        `check` may refuse the run once the imports are done, before the wait for the kernels.
        """
        gc.disable()  # start-up makes many objects and little garbage
        from seyir.dsp.jit import import_leanly, on_first_compile
        from seyir.streamer.live import outputs
        from seyir.streamer.live.engine import Engine
        from seyir.streamer.live.faults import telling_faults
        from seyir.streamer.takes import TakeStore

        settings, takes = self._settings(attract), TakeStore(self.takes)
        osc = outputs.osc_client(self.osc) if self.osc else None
        import_leanly()
        check()
        with on_first_compile(_compiling):
            engine = Engine(settings, takes=takes, audible=not self.mute)
        stop = threading.Event()
        with ExitStack() as running:
            # Held until the engine has closed, so that a second Ctrl-C cannot cut a take short.
            for number in (signal.SIGINT, signal.SIGTERM):
                running.callback(
                    signal.signal, number, signal.signal(number, lambda *_: stop.set())
                )
            running.enter_context(engine)
            running.enter_context(telling_faults(engine))
            if osc:
                running.enter_context(outputs.sending_osc(engine, osc))
            start(engine)
            if as_json:
                _resume_collecting()
                outputs.print_frames(engine, sys.stdout, stop)
                return
            from seyir.dashboard.server import serve

            panels = []
            if self.panel:
                from seyir.api.panels import load_panels

                panels = load_panels(self.panel, engine)
            _resume_collecting()
            serve(
                engine,
                host=self.host,
                port=self.port,
                token=self.token,
                open_browser=not self.no_browser,
                takes=takes,
                stop=stop,
                page="/stage" if self.stage else "/",
                lan=self.lan,
                panels=panels,
            )

    def _settings(self, attract: bool) -> "Settings":
        from seyir.streamer.files.tunings import load_tuning
        from seyir.streamer.live.state import Settings

        options.check_range(self.fmin_hz, self.fmax_hz)
        return Settings(
            method=self.method,
            fmin_hz=self.fmin_hz,
            fmax_hz=self.fmax_hz,
            recognizer=self.recognizer,
            features=self.features,
            model=self.model,
            tuning=load_tuning(self.tuning, a4_hz=self.a4_hz),
            ahenk=self.ahenk or DEFAULT_AHENK,
            ahenk_chosen=self.ahenk is not None,
            scores=self.scores,
            piece=self.piece,
            makam=self.makam,
            tonic_hz=self.tonic_hz,
            theory_only=self.theory_only,
            reset_after_s=self.reset_after or (_STAGE_RESET_S if self.stage or attract else None),
            attract=attract,
        )


def _compiling() -> None:
    announce_compiling()
    gc.enable()  # the compiler does make garbage, which would otherwise be frozen for good


def _resume_collecting() -> None:
    """Frozen objects are never walked again, which would stall the page for tenths of a second."""
    gc.freeze()
    gc.enable()


def with_serving(command: Callable[..., None]) -> Callable[..., None]:
    """Give `command` the fields of `ServingOptions` as options, gathered in its first argument."""

    @functools.wraps(command)
    def wrapper(**values: Any) -> None:
        shared = {field.name: values.pop(field.name) for field in fields(ServingOptions)}
        command(ServingOptions(**shared), **values)

    own = list(inspect.signature(command).parameters.values())[1:]
    parameters = [*own, *inspect.signature(ServingOptions).parameters.values()]
    wrapper.__dict__["__signature__"] = inspect.Signature(parameters)
    wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return wrapper
