"""Listens, prints the links, and runs the app until it is told to stop."""

import asyncio
import logging
import signal
import socket
import threading
import webbrowser
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from types import FrameType

import uvicorn
from starlette.types import ASGIApp

from seyir.dashboard import lan as lan_site
from seyir.dashboard.access import Access, AccessGuard, is_loopback
from seyir.dashboard.app import Panel, create_app
from seyir.dashboard.lan import LanSite, lan_addresses, link, terminal_code
from seyir.dashboard.ports import HTTP_PORTS, HTTPS_PORTS, listen
from seyir.dashboard.tokens import checked_token, kept_token
from seyir.streamer.live.engine import Engine
from seyir.streamer.takes import TakeStore

_LOOPBACK = "127.0.0.1"
_EVERYWHERE = {"0.0.0.0": _LOOPBACK, "::": "::1"}  # and this machine's own address there
_WARNING = (
    "The phone's browser will warn that the connection is not private, because this computer\n"
    "made its own certificate. Choose Advanced or Show Details, and go on."
)


def serve(
    engine: Engine,
    *,
    host: str | None,
    port: int | None,
    open_browser: bool,
    takes: TakeStore,
    stop: threading.Event,
    page: str = "/",
    token: str | None = None,
    lan: bool = False,
    panels: Sequence[Panel] = (),
) -> None:
    """Serve the dashboard until SIGINT or SIGTERM, then return. Call it on the main thread.

    With no `port`, a free one is taken. Beyond loopback every request needs a token: the one
    given, or one that is kept between runs. With `lan`, `host` and `port` serve HTTPS, and this
    machine's own browser gets plain HTTP on loopback, where it needs no certificate. `stop` tells
    of a signal that the caller's handler took while the server was being built.
    """
    token = checked_token(token) if token else None
    if host is None:
        host = "0.0.0.0" if lan else _LOOPBACK
    with ExitStack() as stack:
        listener = stack.enter_context(listen(host, port, HTTPS_PORTS if lan else HTTP_PORTS))
        address, port = listener.getsockname()[:2]
        assert port is not None
        guarded = lan or not is_loopback(address)
        access = Access(host or address, token or (kept_token() if guarded else None))
        site = _site(access, port, page) if lan else None
        app = create_app(engine, takes, panels)
        app.include_router(lan_site.router(site))
        guard = AccessGuard(app, access)
        server = _Server(_config(guard))
        if site:
            server.beside = _Server(_config(guard, site.certificate.path)), listener
            listener = stack.enter_context(listen(_LOOPBACK, None, HTTP_PORTS))
        with _stopping_on_signals(server):
            if stop.is_set():
                return
            here = _announce(access, listener.getsockname()[1], page, site)
            if open_browser:
                # A text-mode browser would block until it is closed.
                threading.Thread(target=webbrowser.open, args=(here,), daemon=True).start()
            server.run(sockets=[listener])


def _site(access: Access, port: int, page: str) -> LanSite:
    from seyir.dashboard.certificate import kept_certificate

    hosts = lan_addresses() if access.host in _EVERYWHERE else [access.host]
    return LanSite(hosts, port, page, access, kept_certificate([*hosts, "localhost", _LOOPBACK]))


def _config(app: ASGIApp, certificate: Path | None = None) -> uvicorn.Config:
    return uvicorn.Config(
        app,
        lifespan="off",
        log_level="error",
        proxy_headers=False,
        server_header=False,
        ssl_certfile=certificate,
        ws_max_size=8192,
        ws_per_message_deflate=False,
        timeout_graceful_shutdown=2,
    )


class _Server(uvicorn.Server):
    """A server that leaves signals to its caller, and may run a second one on its event loop."""

    beside: tuple["_Server", socket.socket] | None = None

    @contextmanager
    def capture_signals(self) -> Iterator[None]:
        """Uvicorn would raise the signal again afterwards, before a take could be closed."""
        yield

    async def serve(self, sockets: list[socket.socket] | None = None) -> None:
        others = [self.beside[0].serve([self.beside[1]])] if self.beside else []
        await asyncio.gather(super().serve(sockets), *others)

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        super().handle_exit(sig, frame)
        if self.beside:
            self.beside[0].handle_exit(sig, frame)

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        """A request that is still open, such as a take's audio, is cut without a traceback."""
        logging.getLogger("uvicorn.error").disabled = True
        await super().shutdown(sockets)


@contextmanager
def _stopping_on_signals(server: uvicorn.Server) -> Iterator[None]:
    stops = (signal.SIGINT, signal.SIGTERM)
    before = {stop: signal.signal(stop, server.handle_exit) for stop in stops}
    try:
        yield
    finally:
        for stop, handler in before.items():
            signal.signal(stop, handler)


def _announce(access: Access, port: int, page: str, site: LanSite | None) -> str:
    """Print the links, and return the one for this machine's own browser."""
    here = _LOOPBACK if site else _EVERYWHERE.get(access.host, access.host)
    control = link("http", here, port, page, access.token)
    lines = [f"Seyir is at {control}"]
    if site:
        lines += _invitation(site)
    elif access.token:
        lines.append(f"To watch only: {link('http', here, port, page, access.view_token)}")
    if access.host in _EVERYWHERE and not site:
        lines.append(
            f"From another device, put this machine's address or name ({socket.gethostname()}) "
            f"in place of {here}."
        )
    print(*lines, "Press Ctrl-C to stop.", sep="\n", flush=True)
    return control


def _invitation(site: LanSite) -> list[str]:
    if not site.hosts:
        return ["This computer is on no network, so no phone can reach it. Join one, and restart."]
    first, *others = site.hosts
    control, view = site.links(first)
    lines = [
        f"On a phone on the same Wi-Fi, scan this code or open {control}",
        terminal_code(control),
        _WARNING,
        f"To watch only: {view}",
    ]
    if others:
        lines.append(f"If the page does not load, put {' or '.join(others)} in place of {first}.")
    return lines
