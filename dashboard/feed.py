"""Pushes the engine's state to every open page, over a websocket.

Dash's own websocket queues without bound for a page that has stopped reading. Here a page says
every few messages which it has painted, and is sent nothing while `_WINDOW` messages are
unanswered. So nothing queues, and what a page gets next is always the present. An update leaves
as soon as the engine has it.

A message is a JSON object: `serial`, the new `frames`, and those sections of `seyir.dashboard.wire`
that have changed since the page last had them.
"""

import asyncio
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial

from pydantic_core import to_json
from starlette.websockets import WebSocket, WebSocketDisconnect

from seyir.dashboard import wire
from seyir.streamer.live.engine import Engine
from seyir.streamer.live.state import Now, Settings
from seyir.streamer.live.written import score_rast_commas

UPDATES_PER_S = 60  # at most
_WINDOW = 20
_HEARTBEAT_S = 1.0
_TICK_S = 0.5  # keeps the heartbeat while the engine is held up
_BEHIND_UPDATES_PER_S = 5
_NONSENSE = (ValueError, KeyError, TypeError, OverflowError)  # from reading a malformed answer


def _encode(value: object) -> str:
    return to_json(value, inf_nan_mode="null").decode()


def _locked(settings: Settings) -> bool:
    return bool(settings.makam or settings.piece)


@dataclass(eq=False)
class _Viewer:
    """An open page, and what it has been sent."""

    socket: WebSocket
    due: asyncio.Event = field(default_factory=asyncio.Event)
    has: dict[str, str] = field(default_factory=dict)
    cursor: int | None = None
    sent: int = 0
    painted: int = 0
    sent_at: float = 0.0
    wants_analysis: bool = False

    @property
    def ready(self) -> bool:
        return self.sent - self.painted < _WINDOW


class PageFeed:
    """The sender to all open pages, on the event loop. It encodes each section once for all."""

    def __init__(self, engine: Engine) -> None:
        self.shed_updates = 0
        self._engine = engine
        self._viewers: set[_Viewer] = set()
        self._clock: asyncio.Task[None] | None = None
        self._published_at = self._due_at = 0.0
        self._sections: dict[str, str] = {}
        self._made_from: dict[str, object] = {}
        self._note: wire.Json = {}
        self._frames: dict[int | None, tuple[str, int]] = {}

    @property
    def viewers(self) -> int:
        return len(self._viewers)

    async def serve(self, socket: WebSocket) -> None:
        """Feed one page until it leaves. All it can send is `{"painted": n, "analysis": bool}`."""
        await socket.accept()
        viewer = _Viewer(socket)
        self._viewers.add(viewer)
        if self._clock is None or self._clock.done():
            self._clock = asyncio.create_task(self._tick())
        sender = asyncio.create_task(self._send(viewer))
        try:
            with suppress(WebSocketDisconnect, RuntimeError, *_NONSENSE):
                while True:
                    answer = await socket.receive_json()
                    viewer.painted = int(answer["painted"])
                    viewer.wants_analysis = answer.get("analysis") is True
        finally:
            self._viewers.discard(viewer)
            sender.cancel()

    async def _tick(self) -> None:
        publish_soon = partial(asyncio.get_running_loop().call_soon_threadsafe, self._publish)

        def watcher() -> None:
            with suppress(RuntimeError):  # the loop has just closed
                publish_soon()

        with self._engine.watched(watcher):
            while self._viewers:
                self._publish()
                await asyncio.sleep(_TICK_S)

    def _publish(self) -> None:
        behind, clock_s = self._engine.now().behind, time.monotonic()
        if behind and clock_s - self._published_at < 1 / _BEHIND_UPDATES_PER_S:
            self.shed_updates += 1
            return
        # By a schedule, not a gap: an update that comes early after a late one is not lost.
        if clock_s < self._due_at:
            return
        self._published_at = clock_s
        self._due_at = max(self._due_at + 1 / UPDATES_PER_S, clock_s)
        if ready := [viewer for viewer in self._viewers if viewer.ready]:
            self._refresh(behind=behind, analysis=any(v.wants_analysis for v in ready))
            for viewer in ready:
                viewer.due.set()

    def _refresh(self, *, behind: bool, analysis: bool) -> None:
        engine, clock_s = self._engine, time.monotonic()
        now = engine.now()
        self._frames.clear()
        account = (now.reading, now.settings, now.piece)
        if self._changed("account", account):
            self._refresh_account(now)
        if self._changed("note", (account, now.label and now.label.step, now.centre_hz, now.held)):
            self._note = wire.note(now)
        self._sections["now"] = _encode(wire.now(now, self._note))
        if behind:
            return
        karar_hz, locked = now.reading.grid.karar_hz, _locked(now.settings)
        if self._changed("charts", (int(clock_s * 2), now.epoch, karar_hz)):
            self._sections["histogram"] = _encode(wire.histogram(*engine.histogram(), karar_hz))
            self._update(
                "timeline",
                (int(clock_s), now.epoch),
                lambda: wire.timeline(() if locked else engine.timeline()),
            )
        if analysis:
            self._update("analysis", int(clock_s * 4), lambda: wire.analysis(engine.inspection()))

    def _refresh_account(self, now: Now) -> None:
        reading, settings, locked = now.reading, now.settings, _locked(now.settings)
        self._update("options", None, lambda: wire.options(self._engine.makams()))
        self._update("settings", settings, lambda: wire.settings(settings))
        self._update(
            "grid",
            (reading.grid, reading.makam, reading.tonic_hz, settings.theory_only, now.provisional),
            lambda: wire.grid(
                reading, theory_only=settings.theory_only, provisional=now.provisional
            ),
        )
        self._update("reading", (reading, locked), lambda: wire.reading(reading, locked=locked))
        followed = now.piece and (now.piece.chosen, score_rast_commas(now.piece, reading))
        self._update("piece", (now.piece_name, followed), lambda: wire.piece(now))

    def _changed(self, name: str, source: object) -> bool:
        """Whether `name` was last made from something other than `source`."""
        changed = name not in self._made_from or self._made_from[name] != source
        self._made_from[name] = source
        return changed

    def _update(self, name: str, source: object, make: Callable[[], object]) -> None:
        if self._changed(name, source):
            self._sections[name] = _encode(make())

    async def _send(self, viewer: _Viewer) -> None:
        with suppress(WebSocketDisconnect, RuntimeError):  # the page has left
            while True:
                await viewer.due.wait()
                viewer.due.clear()
                if message := self._message(viewer):
                    await viewer.socket.send_text(message)

    def _message(self, viewer: _Viewer) -> str | None:
        sections = {"role": _encode(viewer.socket.scope["role"]), **self._sections}
        if not viewer.wants_analysis:
            sections.pop("analysis", None)
        news = {name: text for name, text in sections.items() if viewer.has.get(name) != text}
        if not news and time.monotonic() - viewer.sent_at < _HEARTBEAT_S:
            return None
        if viewer.cursor not in self._frames:
            trace = self._engine.trace(viewer.cursor)
            self._frames[viewer.cursor] = _encode(wire.frames(trace)), trace.cursor
        viewer.has |= news
        news["frames"], viewer.cursor = self._frames[viewer.cursor]
        viewer.sent += 1
        viewer.sent_at = time.monotonic()
        body = ",".join(f'"{name}":{text}' for name, text in news.items())
        return f'{{"serial":{viewer.sent},{body}}}'
