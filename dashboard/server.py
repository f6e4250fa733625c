"""Listens, prints the links, and runs the app until it is told to stop."""

import errno
import logging
import os
import signal
import socket
import threading
import webbrowser
from collections.abc import Iterator
from contextlib import contextmanager

import uvicorn

from seyir.dashboard.access import Access, AccessGuard, is_loopback
from seyir.dashboard.app import create_app
from seyir.dashboard.tokens import checked_token, kept_token
from seyir.dsp.errors import SeyirError, UsageError
from seyir.streamer.live.engine import Engine
from seyir.streamer.takes import TakeStore

DEFAULT_PORTS = range(8050, 8100)
_EVERYWHERE = ("0.0.0.0", "::")


def serve(
    engine: Engine,
    *,
    host: str,
    port: int | None,
    open_browser: bool,
    takes: TakeStore,
    stop: threading.Event,
    page: str = "/",
    token: str | None = None,
) -> None:
    """Serve the dashboard until SIGINT or SIGTERM, then return. Call it on the main thread.

    With no `port`, the first free one of `DEFAULT_PORTS` is taken. Beyond loopback every
    request needs a token: the one given, or one that is kept between runs. `stop` tells of a
    signal that the caller's handler took while the server was being built.
    """
    token = checked_token(token) if token else None
    with _listen(host, port) as listener, create_app(engine, takes) as app:
        address, port = listener.getsockname()[:2]
        access = Access(host or address, token or (None if is_loopback(address) else kept_token()))
        config = uvicorn.Config(
            AccessGuard(app, access),
            lifespan="off",
            log_level="error",
            proxy_headers=False,
            server_header=False,
            ws_max_size=4096,
            ws_per_message_deflate=False,
            timeout_graceful_shutdown=2,
        )
        server = _Server(config)
        with _stopping_on_signals(server):
            if stop.is_set():
                return
            link = _announce(access, port, page)
            if open_browser:
                # A text-mode browser would block until it is closed.
                threading.Thread(target=webbrowser.open, args=(link,), daemon=True).start()
            server.run(sockets=[listener])


class _Server(uvicorn.Server):
    @contextmanager
    def capture_signals(self) -> Iterator[None]:
        """Uvicorn would raise the signal again afterwards, before a take could be closed."""
        yield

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


def _listen(host: str, port: int | None) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    for candidate in DEFAULT_PORTS if port is None else (port,):
        try:
            return socket.create_server((host, candidate), family=family)
        except OverflowError:
            raise UsageError(f"There is no port {port}. Use one from 1 to 65535.") from None
        except OSError as error:
            if error.errno != errno.EADDRINUSE:
                known = error.errno is not None and error.errno > 0
                cause = os.strerror(error.errno or 0) if known else "unknown name"
                raise SeyirError(
                    f"Cannot listen on {host}, port {candidate}: {cause}. Check --host and --port."
                ) from None
    taken = f"Port {port} is" if port else f"Ports {DEFAULT_PORTS[0]} to {DEFAULT_PORTS[-1]} are"
    raise SeyirError(f"{taken} taken. Stop the other program, or choose another with --port.")


def _announce(access: Access, port: int | None, page: str) -> str:
    """Print the links, and return the one that controls."""

    def link(host: str, token: str | None) -> str:
        name = f"[{host}]" if ":" in host else host
        return f"http://{name}:{port}{page}" + (f"?token={token}" if token else "")

    everywhere = access.host in _EVERYWHERE
    here = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(access.host, access.host)
    control = link(here, access.token)
    lines = [f"Seyir is at {control}"]
    if access.token:
        lines.append(f"To watch only: {link(here, access.view_token)}")
    if everywhere:
        lines.append(
            f"From another device, put this machine's address or name ({socket.gethostname()}) "
            f"in place of {here}."
        )
    print(*lines, "Press Ctrl-C to stop.", sep="\n", flush=True)
    return control
