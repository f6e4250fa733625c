"""A Dash page on the FastAPI server."""

import asyncio
import inspect
import re
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

from dash import Dash
from dash.backends._fastapi import get_current_request
from dash.development.base_component import Component
from fastapi import FastAPI
from fastapi.responses import JSONResponse

ASSETS = Path(__file__).with_name("assets")

_UNUSED_SCRIPT = re.compile(r'<script src="[^"]*/dash_table/[^"]*"></script>')
_DCC_SCRIPT = re.compile(r'<script src="[^"]*/(dcc/|polyfill@)[^"]*"></script>')


class _Page(Dash):
    """A Dash app that loads only the bundles that it uses, and keeps its callbacks private."""

    def interpolate_index(self, *parts: Any, **named: Any) -> Any:
        named["scripts"] = _UNUSED_SCRIPT.sub("", named["scripts"])
        if not self.callback_map:
            named["scripts"] = _DCC_SCRIPT.sub("", named["scripts"])
        return super().interpolate_index(*parts, **named)  # type: ignore[no-untyped-call]

    def dependencies(self) -> Any:
        """A link that only watches may run no callback, so it is told of none."""
        if get_current_request().scope.get("role") == "view":
            return JSONResponse([])
        return super().dependencies()

    def callback(self, *args: Any, **options: Any) -> Callable[..., Any]:
        """Dash would run a plain function on the event loop, where it would stall every feed."""
        register = super().callback(*args, **options)

        def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
            @wraps(function)
            async def in_thread(*values: Any, **named: Any) -> Any:
                return await asyncio.to_thread(function, *values, **named)

            register(function if inspect.iscoroutinefunction(function) else in_thread)
            return function

        return decorate


def add_page(app: FastAPI, path: str, layout: Callable[[Dash], Component], entry: str) -> Dash:
    """`layout` may add callbacks. `entry` names the page's script and style sheet in `assets/`."""
    template = Path(__file__).with_name("index.html").read_text(encoding="utf-8")
    page = _Page(
        __name__,
        server=False,  # given below: to look at a server here, Dash would import Flask
        backend="fastapi",
        url_base_pathname=path,
        assets_folder=str(ASSETS),
        include_assets_files=False,
        index_string=template.replace("{%entry%}", entry),
        title="Seyir",
        update_title="",
        suppress_callback_exceptions=True,  # a callback may lay out more components
    )
    page.layout = layout(page)
    page.init_app(app)
    return page
