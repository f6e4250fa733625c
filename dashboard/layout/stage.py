"""The full-screen page for a projector or a gallery."""

from dash import html
from dash.development.base_component import Component

from seyir.dashboard.layout import microphone
from seyir.dashboard.layout.parts import Input, button, canvas, notices, switch, tag, words


def layout() -> Component:
    """The melody fills the screen, and the words float over it."""
    return tag(
        html.Main,
        canvas("trace", "trace"),
        tag(html.Div, id="perde"),
        tag(html.P, id="piece-title"),
        tag(
            html.Div,
            tag(html.H1, id="makam"),
            tag(html.P, id="about"),
            id="caption",
        ),
        tag(
            html.Div,
            tag(html.H2, key="invitation"),
            tag(html.P, key="invitation_hint"),
            id="invitation",
        ),
        tag(
            html.Div,
            microphone.badge(),
            tag(html.Span, id="recording", css="badge alarm"),
            tag(html.Span, id="demo-label", css="badge"),
            css="labels",
        ),
        tag(
            html.Nav,
            tag(html.A, href="/", key="live", css="button quiet"),
            tag(
                html.Div,
                microphone.toggle("quiet"),
                tag(
                    html.Label,
                    words("reset_after"),
                    Input("reset-after", type="number", min=1, max=86_400, step="any"),
                    css="switch",
                ),
                switch("attract", "attract"),
                css="needs-control",
            ),
            button("full-screen", "full_screen", css="quiet"),
            button("language", "other_language", css="quiet"),
        ),
        notices(),
        id="page",
    )
