"""A user's own panels on the page: Python files that define `panel(app, engine)`."""

import runpy
import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from dash import Dash
from dash.development.base_component import Component

from seyir.api.listener import LiveState, live_state
from seyir.api.pitch import Contour
from seyir.dashboard.app import Panel
from seyir.dsp.errors import SeyirError
from seyir.streamer.files.probe import read_head
from seyir.streamer.live.engine import Engine


class EngineView:
    """The part of the engine that a panel may read. Neither call waits."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine

    def now(self) -> LiveState:
        """The present, as `Listener.push` returns it."""
        return live_state(self._engine.now())

    def contour(self) -> Contour:
        """The last 20 seconds."""
        trace = self._engine.trace()
        return Contour(trace.time_s, trace.f0_hz, trace.confidence)


def load_panels(paths: Sequence[Path], engine: Engine) -> list[Panel]:
    """Each file is run when the page is laid out."""
    return [partial(_lay_out, path, EngineView(engine)) for path in paths]


def _lay_out(path: Path, engine: EngineView, app: Dash) -> Component:
    read_head(path)
    with _blaming(path):
        build = runpy.run_path(str(path)).get("panel")
        layout = build(app, engine) if callable(build) else None
    if not isinstance(layout, Component):
        raise SeyirError(f"{path}: must define panel(app, engine), and return a Dash component.")
    return layout


@contextmanager
def _blaming(path: Path) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [f", line {frame.lineno}" for frame in frames if frame.filename == str(path)]
        raise SeyirError(f"{path}{''.join(lines[-1:])}: {type(error).__name__}: {error}") from error
