"""The main page: the views, between a header and the controls that all of them share."""

from collections.abc import Sequence

from dash import html
from dash.development.base_component import Component

from seyir.dashboard.layout import live, microphone, settings
from seyir.dashboard.layout.parts import Input, button, notices, tag, words
from seyir.dashboard.practice import layout as practice


def layout(piece: Component, panels: Sequence[Component] = ()) -> Component:
    """Each view is shown while the address ends in `#NAME`."""
    cards = [tag(html.Section, panel, css="card panel needs-control") for panel in panels]
    views = tag(
        html.Main,
        tag(html.Div, *live.layout(), *cards, id="view-live", css="view"),
        tag(html.Div, practice.layout(), id="view-practice", css="view", hidden=True),
        tag(html.Div, piece, id="view-piece", css="view", hidden=True),
    )
    return tag(
        html.Div,
        _header(),
        notices(),
        views,
        _transport(),
        settings.layout(),
        microphone.phone_dialog(),
        id="page",
    )


def _header() -> Component:
    return tag(
        html.Header,
        tag(html.H1, tag(html.Img, src="/assets/icon.svg", alt=""), "Seyir"),
        tag(
            html.Nav,
            tag(html.A, href="#live", key="live"),
            tag(html.A, href="#practice", key="practice", css="needs-control"),
            tag(html.A, href="#piece", key="pc_piece", css="needs-control"),
            tag(html.A, href="/stage", key="stage"),
        ),
        tag(
            html.Div,
            words("view_only", id="view-only", css="badge"),
            tag(html.Span, id="recording", css="badge alarm"),
            tag(html.Span, id="dropped", css="badge alarm"),
            microphone.badge(),
            tag(html.Span, id="source"),
            css="status",
        ),
        tag(
            html.Div,
            tag(html.Div, tag(html.Div, id="level-bar"), id="level", role="meter", label="level"),
            tag(html.Span, id="clipping", role="img"),
            css="level",
        ),
        microphone.phone_button(),
        button("language", "other_language", css="quiet"),
    )


def _transport() -> Component:
    return tag(
        html.Footer,
        tag(
            html.Div,
            button("use-microphone", "microphone", icon="microphone"),
            microphone.toggle(),
            button("use-demo", "demo", icon="wave"),
            button("use-file", "file", icon="folder"),
            css="segments",
            role="group",
            label="source",
        ),
        Input("file", type="file", hidden=True),
        button("pause", "pause", icon="pause"),
        tag(
            html.Label,
            words("position", css="unseen"),
            Input("seek", type="range", min=0, step=1),
            tag(html.Span, id="position"),
            id="seeker",
        ),
        tag(
            html.Div,
            button("solo", "solo"),
            button("ensemble", "ensemble"),
            css="segments",
            role="group",
            label="players",
        ),
        button("reset", "reset", icon="reset"),
        button("open-settings", "settings", icon="sliders", aria_controls="settings"),
        css="needs-control",
    )
