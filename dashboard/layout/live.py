"""The live view: the perde and its needle, the makam, the trace and the charts."""

from dash import html
from dash.development.base_component import Component

from seyir.dashboard.layout.parts import button, canvas, card, tag, words


def layout() -> list[Component]:
    """The view's panels, in reading order."""
    trace = tag(html.Section, canvas("trace", "trace"), id="trace-card", css="card")
    return [
        tag(html.Div, _tuner(), trace, id="instrument"),
        _makam(),
        card("histogram", canvas("histogram", "histogram"), id="histogram-card"),
        card("timeline", canvas("timeline", "timeline"), id="timeline-card"),
        tag(
            html.Details,
            tag(html.Summary, words("analysis"), words("analysis_hint", css="hint")),
            tag(
                html.Div,
                *(
                    card(name, tag(html.Div, id=name))
                    for name in ("estimators", "spectrum", "modes")
                ),
                css="charts",
            ),
            id="analysis",
        ),
    ]


def _tuner() -> Component:
    return tag(
        html.Section,
        tag(
            html.Div,
            tag(html.Div, id="perde"),
            tag(html.P, *(tag(html.Span, id=id) for id in ("interval", "western", "hertz"))),
            css="naming",
        ),
        tag(
            html.Div,
            tag(html.Div, tag(html.Span, id="commas"), words("commas", css="unit")),
            tag(html.P, tag(html.Span, id="cents"), tag(html.Span, id="verdict")),
            css="offset",
        ),
        canvas("needle", "needle"),
        _settle(),
        id="tuner",
        css="card",
    )


def _settle() -> Component:
    return tag(
        html.Div,
        tag(html.Span, id="assumption"),
        tag(html.Button, id="keep-ahenk", css="button needs-control"),
        tag(
            html.Fieldset,
            words("this_note_is"),
            tag(html.Span, id="name-perdes"),
            tag(html.Button, key="karar", id="name-karar", css="button"),
            id="name-note",
            css="needs-control",
        ),
        id="settle",
        hidden=True,
    )


def _makam() -> Component:
    rows = (
        tag(
            html.Li,
            tag(html.Span, id=f"candidate-{rank}-name", css="name"),
            tag(html.Span, tag(html.I, id=f"candidate-{rank}-bar"), css="bar"),
            tag(html.Span, id=f"candidate-{rank}-share", css="share"),
            id=f"candidate-{rank}",
        )
        for rank in range(3)
    )
    return card(
        "makam",
        tag(
            html.Div,
            tag(html.Div, id="makam", aria_live="polite"),
            button("lock-makam", "lock", icon="lock", css="quiet needs-control"),
            css="heading",
        ),
        tag(html.A, id="piece-title", href="#piece"),
        tag(html.Ol, *rows, id="candidates", label="candidates"),
        tag(html.P, id="contrast"),
        tag(
            html.Dl,
            tag(html.Dt, key="karar"),
            tag(html.Dd, id="karar"),
            tag(html.Dt, key="ahenk"),
            tag(html.Dd, id="ahenk"),
            tag(html.Dt, key="cesni"),
            tag(html.Dd, id="cesni"),
        ),
        tag(
            html.Div,
            button("lock-tonic", "lock_karar", icon="lock"),
            button("tonic-here", "tonic_here", icon="target"),
            css="actions needs-control",
        ),
        id="makam-card",
    )
