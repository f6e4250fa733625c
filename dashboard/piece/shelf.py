"""The library's pane, which Dash's callbacks run: search, download and removal."""

import json
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from dash import Dash, Input, Output, State, ctx, dcc, html, set_props
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate
from starlette.concurrency import run_in_threadpool

from seyir.dashboard.layout import parts
from seyir.dashboard.layout.parts import button, card, tag, words
from seyir.dashboard.piece.byline import byline
from seyir.dashboard.uploads import upload_folder
from seyir.dsp.errors import SeyirError
from seyir.dsp.languages import LANGUAGES, fill, phrases
from seyir.dsp.scores.score import ScoreEntry
from seyir.recordings import PIECES
from seyir.streamer.jobs.analysis_process import AnalysisProcess
from seyir.streamer.live.engine import Engine
from seyir.streamer.takes import TakeStore

CHANGES = AnalysisProcess("seyir.dashboard.piece.library_jobs")

_Shown = dict[str, Any] | None

_MOST_SHOWN = 60
_TICK_MS = 300


def say(shown: _Shown, key: str, /, **values: object) -> str:
    """A phrase of the page, in the language that a store from that page names."""
    language = (shown or {}).get("language", "")
    language = language if language in LANGUAGES else "en"
    return fill(phrases("page", language)[key], language, **values)


def layout(app: Dash, engine: Engine, takes: TakeStore) -> list[Component]:
    """The search and its results, and beside them the ways to get scores."""
    _add_search(app, engine, takes)
    _add_removal(app, engine)
    _add_download(app, engine)
    shelf = tag(
        html.Section,
        tag(html.P, id="pc-for-take", key="pc_for_take", hidden=True),
        tag(
            html.Label,
            words("pc_search"),
            dcc.Input(id="pc-query", type="search", debounce=0.2, autoComplete="off"),
            css="field",
        ),
        tag(html.Div, id="pc-results"),
        id="pc-shelf",
        css="card in-library",
    )
    symbtr = card(
        "pc_symbtr",
        tag(html.P, key="pc_symbtr_text"),
        tag(html.P, key="pc_symbtr_licence", css="hint"),
        html.Button(words("pc_download"), id="pc-download", className="button primary"),
        tag(html.Div, id="pc-download-progress", role="status", hidden=True),
        tag(html.P, id="pc-downloaded", role="status"),
    )
    own = card(
        "pc_own",
        tag(html.P, key="pc_own_text", css="hint"),
        button("pc-add", "pc_add", icon="folder"),
        parts.Input("pc-file", type="file", hidden=True),
        tag(html.P, id="pc-added", role="status"),
    )
    stores = ("pc-library-shown", "pc-library-changed", "pc-removal", "pc-problem")
    return [
        shelf,
        tag(html.Div, symbtr, own, id="pc-sources", css="in-library"),
        _confirmation(),
        dcc.Interval(id="pc-tick", interval=_TICK_MS, disabled=True),
        *(dcc.Store(id=name) for name in stores),
    ]


def _confirmation() -> Component:
    return tag(
        html.Dialog,
        tag(html.H2, id="pc-question", css="title"),
        tag(html.P, key="pc_remove_hint", css="hint"),
        tag(
            html.Div,
            button("pc-cancel", "p_cancel"),
            button("pc-confirm", "pc_remove", css="danger"),
            css="row",
        ),
        id="pc-dialog",
        aria_labelledby="pc-question",
    )


def _add_search(app: Dash, engine: Engine, takes: TakeStore) -> None:
    @app.callback(
        Output("pc-results", "children"),
        Output("pc-download", "className"),
        Input("pc-query", "value"),
        Input("pc-library-shown", "data"),
        Input("pc-library-changed", "data"),
        prevent_initial_call=True,
    )
    def search(text: str | None, shown: _Shown, _changed: object) -> tuple[list[Component], str]:
        if ctx.triggered_id == "pc-library-shown":
            engine.reload_scores()  # `seyir scores` may have changed it
        library, text = engine.library, (text or "").strip()
        found = library.search(text) if text else _hers_first(library.entries, takes)
        if not found:
            key = "pc_none_found" if len(library) else "pc_library_empty"
        else:
            key = "pc_found_many" if len(found) > _MOST_SHOWN else "pc_found"
        count = say(shown, key, count=len(found), shown=_MOST_SHOWN)
        rows = [_row(entry, library.removable(entry.name), shown) for entry in found[:_MOST_SHOWN]]
        results = [tag(html.P, count, css="hint", role="status"), tag(html.Ul, *rows)]
        return results, "button" if library.own_count > _MOST_SHOWN else "button primary"


def _hers_first(entries: Sequence[ScoreEntry], takes: TakeStore) -> list[ScoreEntry]:
    """The pieces of her takes come first, from the latest back."""
    try:
        pieces = list(dict.fromkeys(take.about.piece for take in takes.list()))
    except SeyirError:
        pieces = []
    ranks = {piece: rank for rank, piece in enumerate(pieces)}
    return sorted(entries, key=lambda entry: ranks.get(entry.name, len(ranks)))


def _row(entry: ScoreEntry, removable: bool, shown: _Shown) -> Component:
    names = tag(html.B, entry.title), tag(html.Span, byline(entry))
    is_demo = any(piece.score_path.stem == entry.name for piece in PIECES)
    buttons = [tag(html.Button, *names, data_choose=entry.name, data_demo=str(is_demo).lower())]
    if removable:
        buttons.append(
            tag(
                html.Button,
                tag(html.I, css="icon icon-close", aria_hidden="true"),
                css="button quiet",
                title=say(shown, "pc_remove"),
                aria_label=f"{say(shown, 'pc_remove')}: {entry.title}",
                data_remove=entry.name,
                data_title=entry.title,
            )
        )
    return tag(html.Li, *buttons)


async def _change(engine: Engine, job: str, *args: object) -> Any:
    """The result of one of `library_jobs`, or None once the page has been told why it failed."""
    try:
        result = await CHANGES.run(job, engine.now().settings.scores, *args)
        await run_in_threadpool(engine.reload_scores)
    except SeyirError as error:
        set_props("pc-problem", {"data": {"message": str(error), "at": time.time()}})
        return None
    set_props("pc-library-changed", {"data": time.time()})
    return result


def _add_removal(app: Dash, engine: Engine) -> None:
    @app.callback(Input("pc-removal", "data"), prevent_initial_call=True)
    async def remove(removal: dict[str, object]) -> None:
        await _change(engine, "remove", str(removal["name"]))

    app.clientside_callback(  # type: ignore[no-untyped-call]
        "(problem) => void dispatchEvent(new CustomEvent('pc-problem', {detail: problem.message}))",
        Input("pc-problem", "data"),
        prevent_initial_call=True,
    )


def _add_download(app: Dash, engine: Engine) -> None:
    def gauge_path() -> Path:
        return upload_folder() / "download.json"

    @app.callback(
        Output("pc-downloaded", "children"),
        Input("pc-download", "n_clicks"),
        State("pc-library-shown", "data"),
        running=[
            (Output("pc-download", "disabled"), True, False),
            (Output("pc-download-progress", "hidden"), False, True),
            (Output("pc-tick", "disabled"), False, True),
        ],
        prevent_initial_call=True,
    )
    async def download(_clicks: int, shown: _Shown) -> str:
        gauge_path().unlink(missing_ok=True)
        count = await _change(engine, "download", gauge_path())
        return "" if count is None else say(shown, "pc_added", count=count)

    @app.callback(
        Output("pc-download-progress", "children"),
        Input("pc-tick", "n_intervals"),
        State("pc-library-shown", "data"),
        prevent_initial_call=True,
    )
    def show_progress(_ticks: int, shown: _Shown) -> list[Component]:
        try:
            stage, done, total = json.loads(gauge_path().read_bytes())
        except FileNotFoundError:
            stage, done, total = "fetching", 0, None
        except (OSError, ValueError):
            raise PreventUpdate from None  # it is being written
        bar = html.Progress(value=str(done), max=total) if total else html.Progress()
        text = say(shown, f"pc_{stage}", mb=done / 1e6, done=done, total=total)
        return [bar, tag(html.P, text, css="hint")]
