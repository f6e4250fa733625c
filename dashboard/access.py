"""Who may watch the microphone, and who may control it.

Every request and websocket passes `AccessGuard`. A route is closed to view-only links unless
`_WATCHABLE` names it, so a new route is private until someone decides otherwise.
"""

import hmac
import ipaddress
import re
import socket
from dataclasses import dataclass
from typing import Literal
from urllib.parse import urlsplit

from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import HTTPConnection
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from seyir.dashboard.uploads import MAX_UPLOAD_BYTES, too_large

Role = Literal["control", "view"]

_MAX_MESSAGE_BYTES = 1_000_000
_COOKIE_S = 400 * 86_400  # the longest that browsers allow; every visit renews it
_WATCHABLE = re.compile(
    r"/|/stage/?|/api/(now|health|feed)|/(plotly|languages)\.js|/favicon\.ico|/seyir\.crt"
    r"|/assets/.*"
    r"|(/stage)?/_dash-(layout|dependencies|component-suites/.*)"
)
_HEADERS = {
    # Dash and Plotly need inline code. What this rules out is any request to another machine.
    "content-security-policy": "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:; "
    "frame-ancestors 'self'",
    "cross-origin-resource-policy": "same-origin",
    "referrer-policy": "same-origin",
    "x-content-type-options": "nosniff",
    "cache-control": "no-cache",
}


def is_loopback(host: str) -> bool:
    """Whether the name or address `host` can only mean this machine."""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


@dataclass(frozen=True)
class Access:
    """The rules of a server on `host`. With no `token`, whoever reaches it controls it."""

    host: str
    token: str | None = None

    @property
    def view_token(self) -> str:
        """Follows from the control token, and does not give it away."""
        return hmac.new((self.token or "").encode(), b"view", "sha256").hexdigest()[:24]

    def role(self, offered: str) -> Role | None:
        """What the holder of the token `offered` may do."""
        given = offered.encode(errors="replace")
        if self.token is None or hmac.compare_digest(given, self.token.encode()):
            return "control"
        return "view" if hmac.compare_digest(given, self.view_token.encode()) else None

    def answers_to(self, name: str, reached_at: str) -> bool:
        """Any other name was pointed at this machine by someone else's DNS."""
        if is_loopback(name) or name == self.host.lower():
            return True
        machine = socket.gethostname().lower()
        own = {reached_at.removeprefix("::ffff:"), machine, machine.partition(".")[0] + ".local"}
        return not is_loopback(self.host) and name in own


class AccessGuard:
    """The ASGI middleware that enforces `access`, and puts the role in `scope["role"]`."""

    def __init__(self, app: ASGIApp, access: Access) -> None:
        self._app = app
        self._access = access

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        connection = HTTPConnection(scope)
        upload = scope.get("method") == "PUT" and scope["path"].startswith("/api/")
        limit_bytes = MAX_UPLOAD_BYTES if upload else _MAX_MESSAGE_BYTES
        try:
            self._check_site(connection)
            cookie = self._check_token(connection)
            if int(connection.headers.get("content-length", 0)) > limit_bytes:
                raise too_large(limit_bytes)
        except HTTPException as refusal:
            if scope["type"] == "websocket":
                await send({"type": "websocket.close", "code": 1008})
            else:
                response = JSONResponse({"error": refusal.detail}, refusal.status_code)
                await response(scope, receive, send)
            return
        received_bytes = 0

        async def receive_limited() -> Message:
            nonlocal received_bytes
            message = await receive()
            received_bytes += len(message.get("body", b""))
            if received_bytes > limit_bytes:
                raise too_large(limit_bytes)
            return message

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
                if cookie:
                    headers.append("set-cookie", cookie)
            await send(message)

        await self._app(scope, receive_limited, send_with_headers)

    def _check_site(self, connection: HTTPConnection) -> None:
        host = connection.headers.get("host", "").lower()
        try:
            name = urlsplit(f"//{host}").hostname or ""
        except ValueError:
            name = ""
        if "@" in host or not self._access.answers_to(name, connection.scope["server"][0]):
            raise HTTPException(403, "Seyir does not answer to this name. Use the link it printed.")
        origin = connection.headers.get("origin")
        if origin is not None and origin.lower() not in (f"http://{host}", f"https://{host}"):
            raise HTTPException(403, "Seyir answers only its own pages.")

    def _check_token(self, connection: HTTPConnection) -> str | None:
        """Returns the cookie that carries a link's token on to the page's own requests."""
        scope = connection.scope
        name = f"seyir-{scope['server'][1]}"  # browsers share cookies between ports
        offered = (
            connection.query_params.get("token")
            or connection.headers.get("authorization", "").partition("Bearer ")[2]
            or connection.cookies.get(name, "")
        )
        scope["role"] = self._access.role(offered)
        if scope["role"] is None:
            raise HTTPException(401, "Seyir needs its token. Use the link it printed.")
        reads = scope.get("method", "GET") in ("GET", "HEAD")
        if scope["role"] == "view" and not (reads and _WATCHABLE.fullmatch(scope["path"])):
            raise HTTPException(403, "This link can only watch.")
        if self._access.token is None or scope["path"] not in ("/", "/stage", "/stage/"):
            return None
        secure = "; Secure" if scope["scheme"] == "https" else ""
        return f"{name}={offered}; Max-Age={_COOKIE_S}; Path=/; HttpOnly; SameSite=Lax{secure}"
