"""The parts of both pages that serve a browser's own microphone, and the way to a phone."""

from dash import html
from dash.development.base_component import Component

from seyir.dashboard.layout.parts import button, switch, tag, words


def toggle(css: str = "") -> Component:
    """The button that makes this browser's microphone the source, and turns it off again."""
    return button("this-microphone", "this_microphone", icon="phone", css=css)


def badge() -> Component:
    """Whose microphone is open."""
    return tag(html.Span, id="open-microphone", css="badge", role="status")


def phone_button() -> Component:
    """The button that opens `phone_dialog`."""
    return button("open-phone", "use_phone", icon="qr", css="quiet needs-control")


def phone_dialog() -> Component:
    """The QR code and the steps, or how to start Seyir so that there is one."""
    steps = ("phone_scan", "phone_warning", "phone_press")
    served = tag(
        html.Div,
        tag(
            html.Div,
            tag(html.Img, id="phone-code", alt="", label="phone_code"),
            switch("phone-watch", "phone_watch"),
            tag(html.Select, id="phone-address", label="phone_address"),
        ),
        tag(
            html.Div,
            tag(html.Ol, *(tag(html.Li, key=step) for step in steps)),
            tag(html.P, id="phone-link"),
            tag(
                html.Details,
                tag(html.Summary, key="phone_trouble"),
                tag(html.P, key="phone_firewall"),
                tag(
                    html.P,
                    words("phone_trust"),
                    " ",
                    tag(html.A, href="/seyir.crt", key="phone_certificate"),
                ),
                tag(html.P, words("phone_fingerprint"), " ", tag(html.Code, id="phone-print")),
                css="hint",
            ),
        ),
        id="phone-served",
    )
    return tag(
        html.Dialog,
        tag(
            html.Div,
            tag(html.H2, key="use_phone"),
            button("close-phone", "close", icon="close", css="quiet"),
            css="drawer-head",
        ),
        served,
        tag(
            html.Div,
            tag(html.P, key="phone_unserved"),
            tag(html.Code, "seyir live --lan"),
            id="phone-unserved",
        ),
        id="phone",
        label="use_phone",
    )
