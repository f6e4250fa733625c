"""The practice view: three panes beside the takes. `assets/practice/` brings it alive."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from seyir.dashboard.layout.parts import Input, button, canvas, card, field, switch, tag, words
from seyir.streamer.takes.store import MAX_NAME_LETTERS

_PANES = ("practise", "review", "compare")
_DOWNLOADS = ("html", "json", "contour", "notes", "midi", "audio")


def layout() -> Component:
    """A pane is shown while the address ends in `#practice/PANE/TAKE`."""
    tabs = (tag(html.A, id=f"p-tab-{pane}", key=f"p_{pane}") for pane in _PANES)
    bar = _row(
        tag(html.Nav, *tabs, label="practice"),
        button("p-open", "p_open", icon="folder"),
        Input("p-open-file", type="file", hidden=True),
        button("p-record", "p_record", icon="record", css="primary"),
        id="p-bar",
    )
    panes = _div(_practise(), _no_take(), _review(), _compare(), id="p-panes")
    return _div(bar, _setup(), panes, _takes(), _confirmation(), id="p-view")


def _div(*children: Component, **props: Any) -> Component:
    return tag(html.Div, *children, **props)


def _row(*children: Component, **props: Any) -> Component:
    return _div(*children, css="row", **props)


def _hint(**props: Any) -> Component:
    return tag(html.P, css="hint", **props)


def _number(id: str, **limits: float) -> Component:
    return Input(id, type="number", step="any", inputMode="decimal", **limits)


def _pitch(id: str) -> Component:
    """Text, since a pitch may be typed as `220,5` or `A3`."""
    return Input(id, type="text", autoComplete="off", spellCheck=False, enterKeyHint="done")


def _setup() -> Component:
    return card(
        "locks",
        field("makam", tag(html.Select, id="p-makam")),
        field("ahenk", tag(html.Select, id="p-ahenk")),
        _row(
            field("karar_hz", _pitch("p-tonic")),
            button("p-lower", "p_octave_down_short", label="p_octave_down"),
            button("p-higher", "p_octave_up_short", label="p_octave_up"),
            id="p-pitch",
        ),
        button("p-tonic-here", "tonic_here", icon="target"),
        button("p-tuning", "tuning", icon="sliders"),
        switch("p-theory", "theory_only"),
        id="p-setup",
    )


def _practise() -> Component:
    scale = tag(
        html.Section,
        _row(
            tag(html.H2, id="p-scale-name"),
            button("p-drone", "p_drone", icon="wave"),
            tag(
                html.Label,
                words("p_volume", css="hint"),
                Input("p-volume", type="range", min=0.05, max=1, step=0.05),
                id="p-volume-field",
            ),
        ),
        _hint(id="p-caveat"),
        _div(id="p-scale", role="group", label="p_scale"),
        _row(
            button("p-up", "p_step_up"),
            button("p-down", "p_step_down"),
            button("p-skip", "p_skip", hidden=True),
            button("p-quit", "p_stop", hidden=True),
            tag(html.P, id="p-prompt", role="status"),
        ),
        id="p-scale-card",
        css="card",
    )
    tuner = tag(
        html.Section,
        _div(_div(id="p-perde"), _div(id="p-offset"), id="p-reading"),
        canvas("p-needle", "needle"),
        _hint(id="p-band"),
        id="p-tuner",
        css="card",
    )
    trace = tag(html.Section, canvas("p-trace", "trace"), id="p-trace-card", css="card")
    return _div(scale, tuner, trace, id="p-practise", css="pane")


def _no_take() -> Component:
    return tag(
        html.Section,
        tag(html.H2, key="p_nothing"),
        _hint(key="p_nothing_text"),
        id="p-empty",
        css="card",
        hidden=True,
    )


def _player(name: str, *extras: Component) -> list[Component]:
    """A chart with a playhead, over its controls."""
    return [
        _div(
            _div(id=f"{name}-chart", css="chart"), _div(id=f"{name}-head", css="head"), css="reel"
        ),
        _row(
            button(f"{name}-play", "p_play", icon="play"),
            *extras,
            button(f"{name}-loop", "p_loop", aria_pressed="false"),
            button(f"{name}-slow", "p_slow", aria_pressed="false"),
            tag(
                html.Label,
                words("position", css="unseen"),
                Input(f"{name}-seek", type="range", min=0, step=0.1),
                tag(html.Span, id=f"{name}-time", css="hint"),
                css="seeker",
            ),
            _div(
                button(f"{name}-out", "p_minus", label="p_zoom_out"),
                button(f"{name}-in", "p_plus", label="p_zoom_in"),
                button(f"{name}-all", "p_whole"),
                css="segments",
            ),
        ),
    ]


def _review() -> Component:
    heading = tag(
        html.Section,
        _div(tag(html.H2, id="p-title"), _hint(id="p-summary", role="status")),
        _div(_div(id="p-share"), _hint(key="p_share"), _hint(id="p-standing"), id="p-score"),
        _row(
            button("p-rename", "p_edit", aria_controls="p-edit"),
            button("p-delete", "p_delete", css="danger"),
            id="p-actions",
        ),
        _row(
            tag(html.P, id="p-guess-text"),
            button("p-guess-right", "p_guess_right", css="primary"),
            _div(id="p-guess-others"),
            button("p-guess-other", "p_guess_other"),
            button("p-guess-karar", "p_guess_karar", icon="play"),
            id="p-guess",
            hidden=True,
        ),
        _row(
            field("p_name", Input("p-name", type="text", maxLength=MAX_NAME_LETTERS)),
            field("makam", tag(html.Select, id="p-take-makam")),
            field("karar_hz", _pitch("p-take-tonic")),
            button("p-karar-here", "p_karar_here", icon="target"),
            button("p-keep", "p_keep", css="primary"),
            id="p-edit",
            hidden=True,
        ),
        id="p-heading",
        css="card",
    )
    downloads = (
        tag(html.A, words(f"p_save_{kind}"), id=f"p-save-{kind}", css="button", data_kind=kind)
        for kind in _DOWNLOADS
    )
    report = _div(
        card(
            "p_fix_first",
            tag(html.Ol, id="p-fixes", css="places"),
            tag(html.P, id="p-drift"),
            _row(tag(html.A, words("pc_in_notation"), id="p-notation", css="button"), id="p-piece"),
        ),
        card("p_contour", *_player("p-take"), _hint(key="p_chart_hint"), _phrase()),
        card(
            "p_degrees",
            _div(id="p-degrees", css="figure"),
            _div(tag(html.Table, id="p-table"), css="scroller", tabIndex="0", label="p_degrees"),
            _hint(id="p-legend"),
            switch("p-review-theory", "theory_only"),
            id="p-degrees-card",
        ),
        card(
            "p_progress",
            _hint(id="p-progress-text"),
            _div(id="p-progress", css="figure"),
            id="p-progress-card",
        ),
        card("p_save", _row(*downloads, id="p-downloads")),
        id="p-report",
        css="pane",
        hidden=True,
    )
    return _div(heading, report, id="p-review", css="pane", hidden=True)


def _phrase() -> Component:
    return tag(
        html.Details,
        tag(html.Summary, key="p_phrase"),
        _hint(key="p_phrase_hint"),
        _row(
            field("p_from", _number("p-from", min=0)),
            field("p_to", _number("p-to", min=0)),
            field("p_within", tag(html.Select, id="p-within")),
            button("p-hear-phrase", "p_hear_phrase", icon="play"),
            button("p-find", "p_find", css="primary"),
        ),
        tag(html.P, id="p-found", role="status"),
        tag(html.Ol, id="p-matches", css="places"),
        id="p-phrase",
    )


def _compare() -> Component:
    choice = tag(
        html.Section,
        tag(html.H2, id="p-compare-title"),
        _row(
            field("p_reference", tag(html.Select, id="p-reference")),
            button("p-upload", "p_upload", icon="folder"),
            Input("p-file", type="file", hidden=True),
            switch("p-ensemble", "p_ensemble"),
        ),
        tag(html.P, id="p-verdict", role="status"),
        id="p-choice",
        css="card",
    )
    sides = _div(
        button("p-side-take", "p_yours"),
        button("p-side-reference", "p_reference"),
        css="segments",
        role="group",
        label="p_play",
    )
    result = _div(
        card("p_overlay", *_player("p-pair", sides), _hint(key="p_chart_hint")),
        card("p_differences", tag(html.Ol, id="p-differences", css="places")),
        id="p-comparison",
        css="pane",
        hidden=True,
    )
    return _div(choice, result, id="p-compare", css="pane", hidden=True)


def _takes() -> Component:
    return card(
        "p_takes",
        tag(html.Ul, id="p-list"),
        _hint(id="p-none", key="p_no_takes"),
        _hint(id="p-folder"),
        id="p-takes",
    )


def _confirmation() -> Component:
    return tag(
        html.Dialog,
        tag(html.H2, id="p-question"),
        _hint(key="p_delete_hint"),
        _row(button("p-cancel", "p_cancel"), button("p-confirm", "p_delete", css="danger")),
        id="p-dialog",
        aria_labelledby="p-question",
    )
