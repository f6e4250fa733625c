"""Takes the sound of a page's own microphone, over a websocket. The route is the page's own.

The query has the sample `rate`, the device's `name`, a `stream` that stays the same over lost
connections and reloads, and `resume=1` unless the user has just asked for this microphone. Each
message is binary and little-endian: the position of its first sample as a float64, then mono
int16 samples. The server sends a word every second, by which the page knows a dead connection.
A normal close turns the microphone off; after any other it is waited for.
"""

import asyncio
import struct
from contextlib import suppress

import numpy as np
from starlette.concurrency import run_in_threadpool
from starlette.websockets import WebSocket, WebSocketDisconnect

from seyir.dsp.errors import SeyirError
from seyir.dsp.frames import Samples
from seyir.streamer.live.engine import Engine
from seyir.streamer.sources.browser import BrowserSource

# Close codes, which `assets/microphone/sender.js` reads. After any other the page tries again.
SUPERSEDED = 4000
REFUSED = 4001
_TURNED_OFF = 1000
_TRY_AGAIN = 1013

_POSITION = struct.Struct("<d")
_LEAST_SAMPLES = 128  # so that a bound on the sound is one on the messages too
_RATES_HZ = range(8000, 192_001)
_NAME_LETTERS = 40
_TICK_S = 0.2
_TICKS_A_WORD = 5


def read_packet(data: bytes) -> tuple[int, Samples]:
    """A message's position and samples. Raises `ValueError` if it is no packet."""
    samples = np.frombuffer(data, "<i2", offset=_POSITION.size)
    (position,) = _POSITION.unpack_from(data)
    if len(samples) < _LEAST_SAMPLES or not abs(position) < 2**53:
        raise ValueError(position, len(samples))
    return int(position), samples * np.float32(1 / 32768)


class MicrophoneReceiver:
    """The server's end for one page at a time: whichever asked last. It lives on the event loop."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._source: BrowserSource | None = None
        self._stream = ""
        self._sender: WebSocket | None = None
        self._choosing = asyncio.Lock()

    async def serve(self, socket: WebSocket) -> None:
        """Hear one connection, until it ends or another source is chosen."""
        await socket.accept()
        with suppress(WebSocketDisconnect, RuntimeError):  # the page has left
            async with self._choosing:
                refusal = await self._admit(socket)
            if refusal:
                await socket.close(refusal)
                return
            assert self._source
            answering = asyncio.create_task(self._answer(socket, self._source))
            try:
                await self._hear(socket, self._source)
            finally:
                answering.cancel()

    async def _admit(self, socket: WebSocket) -> int | None:
        """Make `socket` the sender, or return the code to close it with."""
        query = socket.query_params
        stream, rate = query.get("stream", ""), query.get("rate", "")
        if not (rate.isdecimal() and len(rate) < 7 and int(rate) in _RATES_HZ):
            return REFUSED
        known = self._source if stream == self._stream else None
        ours = known is not None and not known.closed
        if not (known and ours and known.feed.sample_rate == int(rate)):
            if "resume" in query and not ours and (refusal := self._refuse_return()):
                return refusal
            name = "".join(filter(str.isprintable, query.get("name", "")))[:_NAME_LETTERS]
            source = BrowserSource(name.strip() or "Browser", int(rate))
            await run_in_threadpool(self._engine.use, source)
            self._source, self._stream = source, stream
        self._sender = socket
        return None

    def _refuse_return(self) -> int | None:
        """A page that comes back by itself, as after a restart, may displace only a dead input."""
        now = self._engine.now()
        source = now.source
        if source.browser:
            return SUPERSEDED
        if source.state == "waiting" or (now.inviting and source.problem):
            return None
        return _TRY_AGAIN if source.state == "starting" else SUPERSEDED

    async def _hear(self, socket: WebSocket, source: BrowserSource) -> None:
        while (message := await socket.receive())["type"] == "websocket.receive":
            if socket is not self._sender:
                return await socket.close(SUPERSEDED)
            try:
                source.receive(*read_packet(message.get("bytes") or b""))
            except SeyirError:
                return await socket.close(_TRY_AGAIN)  # the page then forgets its backlog
            except ValueError:
                return await socket.close(REFUSED)
        if message.get("code") == _TURNED_OFF and socket is self._sender:
            source.close()

    async def _answer(self, socket: WebSocket, source: BrowserSource) -> None:
        with suppress(WebSocketDisconnect, RuntimeError):
            ticks = 0
            while socket is self._sender and not source.closed:
                if ticks % _TICKS_A_WORD == 0:
                    await socket.send_text("listening")
                ticks += 1
                await asyncio.sleep(_TICK_S)
            await socket.close(SUPERSEDED)
