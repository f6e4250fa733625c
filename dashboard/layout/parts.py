"""The pieces that pages are built from. A `key` names a phrase in `dsp/languages/`."""

from collections.abc import Callable
from typing import Any

from dash import html
from dash.development.base_component import Component


class Input(Component):
    """The browser's own `<input>`, which `dash.html` lacks. See `assets/components.js`."""

    _namespace = "seyir_components"
    _type = "Input"

    def __init__(self, id: str, **attributes: object) -> None:
        self._prop_names = ["id", "attributes"]
        self._valid_wildcard_attributes: list[str] = []
        super().__init__(id=id, attributes=attributes)  # type: ignore[no-untyped-call]


def tag(kind: Callable[..., Component], *children: object, **props: Any) -> Component:
    """An element that only the page's scripts will change.

    `css` is its class, `key` its text and `label` its accessible name. `data_x` and `aria_x`
    stand for `data-x` and `aria-x`.
    """
    names = {"css": "className", "key": "data-t", "label": "data-t-label"}
    props = {names.get(name, name.replace("_", "-")): value for name, value in props.items()}
    return kind(list(children) or None, disable_n_clicks=True, **props)


def words(key: str, **props: Any) -> Component:
    """A phrase in the viewer's language."""
    return tag(html.Span, key=key, **props)


def button(id: str, key: str, *, icon: str = "", css: str = "", **props: Any) -> Component:
    """`icon` is one of those in `assets/icons.css`."""
    picture = [tag(html.I, css=f"icon icon-{icon}", aria_hidden="true")] if icon else []
    return tag(html.Button, *picture, words(key), id=id, css=f"button {css}", **props)


def field(key: str, control: Component, **props: Any) -> Component:
    """A control under its label."""
    return tag(html.Label, words(key), control, css="field", **props)


def switch(id: str, key: str) -> Component:
    """A checkbox beside its label."""
    return tag(html.Label, Input(id, type="checkbox"), words(key), css="switch")


def card(key: str, *children: Component, css: str = "", **props: Any) -> Component:
    """A titled panel."""
    return tag(html.Section, tag(html.H2, key=key), *children, css=f"card {css}", **props)


def canvas(id: str, label: str) -> Component:
    """A canvas that fills whatever room its frame is given."""
    drawing = tag(html.Canvas, id=id, role="img", label=label)
    return tag(html.Div, drawing, id=f"{id}-frame", css="canvas-frame")


def notices() -> Component:
    """Where a lasting problem, and a passing message, appear."""
    return tag(
        html.Div,
        tag(html.P, id="problem", css="notice", role="alert"),
        tag(
            html.P,
            tag(html.Span, id="range-problem"),
            tag(html.Button, id="widen", css="button needs-control"),
            id="range-notice",
            css="notice",
            role="status",
            hidden=True,
        ),
        tag(html.P, id="toast", css="notice", role="status"),
        css="notices",
    )
