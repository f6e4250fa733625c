"""The piece view: the notation, and three panes around it. `assets/piece/` brings it alive."""

from typing import Any

from dash import Dash, Output, dcc, html
from dash import Input as Trigger
from dash.development.base_component import Component

from seyir.dashboard.layout.parts import Input, button, canvas, card, field, switch, tag, words
from seyir.dashboard.piece import shelf
from seyir.dashboard.piece.routes import JOBS, load_score
from seyir.dsp.errors import SeyirError
from seyir.dsp.languages import LANGUAGES
from seyir.streamer.live.engine import Engine
from seyir.streamer.takes import TakeStore

_PANES = ("follow", "review", "library")
_SIGNS = {"in tune": "●", "sharp": "▲", "flat": "▼", "wrong": "✕", "left out": "○", "brief": "●"}


def layout(app: Dash, engine: Engine, takes: TakeStore) -> Component:
    """A pane is shown while the address ends in `#piece/PANE`. This adds the view's callbacks."""
    _add_progress(app, engine, takes)
    tabs = (tag(html.A, id=f"pc-tab-{p}", href=f"#piece/{p}", key=f"pc_{p}") for p in _PANES)
    bar = _row(
        tag(html.Nav, *tabs, label="pc_piece"),
        button("pc-record", "p_record", icon="record", css="primary"),
        id="pc-bar",
    )
    side = _div(*_tuner(), *_review(), id="pc-side")
    return _div(
        *(bar, _stand(), _loop(), side, *shelf.layout(app, engine, takes)),
        id="pc-view",
        data_pane="follow",
        data_sheet="false",
        data_picked="false",
    )


def _div(*children: Component, **props: Any) -> Component:
    return tag(html.Div, *children, **props)


def _row(*children: Component, css: str = "", **props: Any) -> Component:
    return _div(*children, css=f"row {css}", **props)


def _link(key: str, *, css: str = "", **props: Any) -> Component:
    return tag(html.A, words(key), css=f"button {css}", **props)


def _stand() -> Component:
    heading = _row(
        _div(
            tag(html.H2, id="pc-title", css="title"),
            tag(html.P, id="pc-about", css="hint"),
            id="pc-names",
        ),
        tag(html.Span, id="pc-status", css="badge in-follow"),
        button("pc-keep", "pc_keep", icon="lock", css="in-follow"),
        button("pc-find", "pc_find", icon="locked", css="in-follow", hidden=True),
        _div(
            button("pc-smaller", "pc_minus", label="pc_smaller"),
            button("pc-larger", "pc_plus", label="pc_larger"),
            css="segments",
        ),
        id="pc-heading",
        css="with-sheet",
    )
    empty = _div(
        tag(html.H2, key="pc_invitation", css="title"),
        tag(html.P, key="pc_invitation_text", css="hint"),
        _link("pc_open_library", href="#piece/library", css="primary"),
        id="pc-empty",
    )
    sheet = _div(id="pc-sheet", role="group", label="pc_notation", tabIndex="0")
    return tag(html.Section, heading, sheet, empty, id="pc-stand", css="card")


def _loop() -> Component:
    ends = (
        field(f"pc_{end}", Input(f"pc-{end}", type="number", min=1, step=1, inputMode="numeric"))
        for end in ("first", "last")
    )
    tempo = tag(
        html.Label,
        tag(html.Span, id="pc-tempo-text"),
        Input("pc-tempo", type="range", min=20, max=200, step=5),
        id="pc-tempo-field",
        css="field",
    )
    pitch = _row(
        tag(
            html.Label, tag(html.Span, id="pc-karar"), tag(html.Select, id="pc-ahenk"), css="field"
        ),
        button("pc-lower", "p_octave_down_short", label="p_octave_down"),
        button("pc-higher", "p_octave_up_short", label="p_octave_up"),
        id="pc-pitch",
        css="together",
    )
    return tag(
        html.Section,
        _row(_row(*ends, css="together"), tempo, pitch, switch("pc-click", "pc_click")),
        _row(
            button("pc-hear", "pc_hear", icon="play"),
            button("pc-loop", "pc_loop", icon="reset"),
            tag(html.P, id="pc-prompt", role="status"),
            id="pc-actions",
        ),
        id="pc-loop-card",
        css="card with-sheet",
    )


def _tuner() -> list[Component]:
    judgement = _div(
        tag(html.B, id="pc-verdict"), tag(html.Span, id="pc-offset"), id="pc-judgement"
    )
    reading = _div(_div(id="pc-perde"), judgement, id="pc-reading")
    needle, trace = canvas("pc-needle", "needle"), canvas("pc-trace", "trace")
    return [
        tag(html.Section, reading, needle, id="pc-tuner", css="card in-follow"),
        tag(html.Section, trace, id="pc-trace-card", css="card in-follow"),
    ]


def _review() -> list[Component]:
    choice = tag(
        html.Section,
        _row(
            field("pc_take", tag(html.Select, id="pc-take")),
            button("pc-play", "pc_play_mine", icon="play", css="with-sheet"),
            _link("pc_assign", id="pc-assign", css="quiet"),
            id="pc-take-row",
        ),
        tag(html.P, id="pc-review-text", role="status"),
        id="pc-choice",
        css="card in-review",
    )
    counts = (
        tag(
            html.Li,
            tag(html.I, sign, aria_hidden="true"),
            words("pc_" + verdict.replace(" ", "_")),
            tag(html.B, id="pc-count-" + verdict.replace(" ", "-")),
            data_verdict=verdict,
        )
        for verdict, sign in _SIGNS.items()
    )
    share = _div(_div(id="pc-share"), tag(html.P, key="pc_share", css="hint"))
    downloads = (_link(f"p_save_{kind}", id=f"pc-save-{kind}") for kind in ("html", "json"))
    first = tag(html.Ol, id="pc-first-bars"), tag(html.P, id="pc-praise")
    progress = _div(id="pc-progress"), dcc.Store(id="pc-progress-of")
    findings = _div(
        tag(
            html.Section,
            _row(share, tag(html.Ul, *counts, id="pc-counts"), id="pc-score"),
            tag(html.P, id="pc-summary", css="hint"),
            id="pc-result",
            css="card",
        ),
        card("pc_practise_first", *first, id="pc-first-card"),
        card("pc_progress", *progress, id="pc-progress-card"),
        card("p_save", _row(*downloads), id="pc-save-card"),
        id="pc-findings",
        css="in-review",
        hidden=True,
    )
    return [choice, findings]


def _add_progress(app: Dash, engine: Engine, takes: TakeStore) -> None:
    @app.callback(
        Output("pc-progress", "children"),
        Trigger("pc-progress-of", "data"),
        prevent_initial_call=True,
    )
    async def show(asked: dict[str, Any]) -> Component | None:
        language = asked["language"] if asked["language"] in LANGUAGES else "en"
        try:
            score = await load_score(engine, str(asked["piece"]))
            theory_only = engine.now().settings.theory_only
            figure = await JOBS.run("progress_figure", takes.folder, score, theory_only, language)
        except SeyirError:
            return None  # the review beside it says why
        if not figure:
            return tag(html.P, shelf.say(asked, "pc_one_take"), css="hint")
        config: dcc.Graph.Config = {"displayModeBar": False}
        return dcc.Graph(figure=figure, config=config, responsive=True, style={"height": "13rem"})
