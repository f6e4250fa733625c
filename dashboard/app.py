"""The web app: two Dash pages, the feed and the routes, on one FastAPI server.

Dash lays the pages out. The moving parts are drawn by the modules in `assets/`, from the feed.
"""

import json
import mimetypes
from collections.abc import Callable, Sequence
from importlib.util import find_spec
from pathlib import Path

from dash import Dash
from dash.development.base_component import Component
from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import FileResponse, HTMLResponse, JSONResponse, Response
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from seyir.dashboard import controls, status
from seyir.dashboard.feed import PageFeed
from seyir.dashboard.layout import shell, stage
from seyir.dashboard.microphone import MicrophoneReceiver
from seyir.dashboard.page import ASSETS, add_page
from seyir.dashboard.piece import layout as piece_view
from seyir.dashboard.piece import routes as piece
from seyir.dashboard.practice import routes as practice
from seyir.dashboard.uploads import upload_folder
from seyir.dsp.errors import SeyirError
from seyir.dsp.languages import LANGUAGES, phrases
from seyir.streamer.live.engine import Engine
from seyir.streamer.takes import TakeStore

Panel = Callable[[Dash], Component]  # lays out a card of the live view, and adds its callbacks


def create_app(engine: Engine, takes: TakeStore, panels: Sequence[Panel] = ()) -> FastAPI:
    """The app, unguarded."""
    mimetypes.add_type("text/javascript", ".js")  # the Windows registry may say otherwise
    app = FastAPI(openapi_url=None)
    for kind in (SeyirError, HTTPException, RequestValidationError, ClientDisconnect):
        app.add_exception_handler(kind, _explain)
    feed = PageFeed(engine)
    app.add_api_websocket_route("/api/feed", feed.serve)
    app.add_api_websocket_route("/api/this-microphone", MicrophoneReceiver(engine).serve)
    app.include_router(status.router(engine, feed))
    app.add_api_route("/plotly.js", _plotly)
    app.add_api_route("/languages.js", _languages)
    app.add_api_route("/favicon.ico", lambda: FileResponse(ASSETS / "icon.svg"))
    app.include_router(practice.router(engine, takes))
    app.include_router(piece.router(engine, takes))

    def main_layout(page: Dash) -> Component:
        cards = [panel(page) for panel in panels]
        return shell.layout(piece_view.layout(page, engine, takes), cards)

    add_page(app, "/", main_layout, "shell")
    stage_page = add_page(app, "/stage/", lambda _: stage.layout(), "stage")

    @app.get("/stage")
    async def stage_index() -> HTMLResponse:
        return HTMLResponse(stage_page.index())  # type: ignore[no-untyped-call]

    app.include_router(controls.router(engine, upload_folder()))
    return app


def _languages() -> Response:
    """The page's phrases in every language, as a module."""
    tables = {
        language: {table: phrases(table, language) for table in ("language", "page", "errors")}
        for language in LANGUAGES
    }
    return Response(f"export default {json.dumps(tables)};", media_type="text/javascript")


def _plotly() -> FileResponse:
    """Plotly's own bundle, found without importing Plotly."""
    spec = find_spec("plotly")
    assert spec is not None
    return FileResponse(Path(spec.origin or "").parent / "package_data" / "plotly.min.js")


def _explain(_request: Request, error: Exception) -> JSONResponse:
    """Every refusal is `{"error": one line}`."""
    if isinstance(error, HTTPException):
        return JSONResponse({"error": error.detail}, error.status_code, error.headers)
    if isinstance(error, RequestValidationError):
        first = error.errors()[0]
        return JSONResponse({"error": f"{first['loc'][-1]}: {first['msg']}."}, 400)
    return JSONResponse({"error": str(error)}, 400)
