"""The drawer of settings."""

from dash import html
from dash.development.base_component import Component

from seyir.dashboard.layout.parts import Input, button, field, switch, tag, words


def layout() -> Component:
    """The lists are filled from the feed."""
    return tag(
        html.Aside,
        tag(
            html.Div,
            tag(html.H2, key="settings"),
            button("close-settings", "close", icon="close", css="quiet"),
            css="drawer-head",
        ),
        _group(
            "locks",
            field("makam", _select("makam-lock")),
            tag(html.P, id="makam-caveat", css="hint"),
            tag(html.Label, words("karar_hz", id="tonic-label"), _hertz("tonic-lock"), css="field"),
            tag(html.P, key="pitch_hint", css="hint"),
            field("ahenk", _select("ahenk-choice")),
            tag(html.P, key="ahenk_hint", css="hint"),
        ),
        _group(
            "tuning",
            field("system", _select("tuning")),
            field("a4_hz", _hertz("a4"), id="a4-field"),
            button("use-scala", "open_scala", icon="folder"),
            Input("scala", type="file", hidden=True),  # iOS would grey out an `accept` of .scl
            switch("theory-only", "theory_only"),
        ),
        _group(
            "input",
            field("device", _select("device")),
            field("channel", _select("channel")),
            button("rescan", "rescan", icon="reset"),
            field("method", _select("method")),
            field("lowest_pitch", _hertz("fmin")),
            field("highest_pitch", _hertz("fmax")),
            tag(html.P, id="upload-limit", css="hint"),
        ),
        _group("keys", tag(html.Dl, id="keys")),
        id="settings",
        css="needs-control",
        label="settings",
        hidden=True,
    )


def _group(key: str, *children: Component) -> Component:
    return tag(html.Fieldset, tag(html.Legend, key=key), *children)


def _select(id: str) -> Component:
    return tag(html.Select, id=id)


def _hertz(id: str) -> Component:
    return Input(id, type="text", autoComplete="off", spellCheck=False, enterKeyHint="done")
