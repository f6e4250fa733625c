"""The engine's frames for other programs: JSON lines and OSC."""

import json
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, TextIO

from pythonosc.udp_client import SimpleUDPClient

from seyir.dsp.errors import SeyirError, UsageError
from seyir.dsp.tuning.labels import PerdeNamer, label
from seyir.streamer.live.engine import Engine
from seyir.streamer.live.state import Now

_TICK_S = 0.01
_REPEAT_S = 1.0


def print_frames(engine: Engine, out: TextIO, stop: threading.Event) -> None:
    """Write a line for each frame, until `stop` is set or a file ends.

    A reader that stalls holds up nothing, and misses the frames that are too old by then.
    """
    namer, cursor, ended = PerdeNamer(), 0, False
    while not (ended or stop.wait(_TICK_S)):
        now = engine.now()
        ended = now.source.state == "ended"
        *columns, cursor = engine.trace(cursor)
        reading = now.reading
        for time_s, f0_hz, confidence, level_db in zip(*(c.tolist() for c in columns), strict=True):
            step = namer.push(time_s, f0_hz, reading.grid)
            named = label(f0_hz, reading.grid, step) if f0_hz else None
            line = {
                "time_s": round(time_s, 5),
                "f0_hz": round(f0_hz, 3),
                "confidence": round(confidence, 3),
                "perde": named and named.perde,
                "offset_commas": named and round(named.offset_commas, 2),
                "level_db": round(level_db, 1),
                "makam": reading.makam,
                "tonic_hz": reading.tonic_hz and round(reading.tonic_hz, 2),
                "makam_confidence": round(reading.guess.confidence, 3),
                "dropped_samples": now.dropped_samples,
                "piece": now.piece_name,
            }
            out.write(json.dumps(line) + "\n")
        out.flush()


def osc_client(address: str) -> SimpleUDPClient:
    """A sender to `HOST:PORT`. The name is looked up once, here."""
    host, _, port = address.rpartition(":")
    if not (host and port.isdecimal() and 0 < int(port) < 65536):
        raise UsageError(f"--osc {address!r} is not HOST:PORT. Try --osc 127.0.0.1:9000.")
    try:
        found = socket.getaddrinfo(host.strip("[]"), port, type=socket.SOCK_DGRAM)
    except (OSError, UnicodeError) as error:
        raise SeyirError(f"The OSC host {host!r} is unknown. Give its IP address.") from error
    # IPv4 first: `localhost` may also be ::1, on which Max and Pure Data do not listen.
    place = min(found, key=lambda info: info[0] != socket.AF_INET)[4]
    return SimpleUDPClient(str(place[0]), int(port))


def osc_messages(now: Now) -> dict[str, list[Any]]:
    """The arguments for each address."""
    named, reading, score = now.label, now.reading, now.piece.score if now.piece else None
    return {
        "/seyir/pitch": [float(now.f0_hz)],
        "/seyir/perde": [named.perde, float(named.offset_commas)] if named else ["", 0.0],
        "/seyir/level": [float(now.level_db)],
        "/seyir/tonic": [float(reading.tonic_hz or 0)],
        "/seyir/makam": [reading.makam or "", float(reading.guess.confidence)],
        "/seyir/piece": [score.name, score.title, score.composer] if score else ["", "", ""],
    }


@contextmanager
def sending_osc(engine: Engine, client: SimpleUDPClient) -> Iterator[None]:
    """Send each value when it changes, and every second for a receiver that starts late."""
    stop = threading.Event()

    def run() -> None:
        while not stop.is_set():
            sent: dict[str, list[Any]] = {}
            for _ in range(round(_REPEAT_S / _TICK_S)):
                messages = osc_messages(engine.now())
                for address, values in messages.items():
                    if values != sent.get(address):
                        with suppress(OSError):  # the receiver or the network may come back
                            client.send_message(address, values)
                sent = messages
                if stop.wait(_TICK_S):
                    return

    thread = threading.Thread(target=run, name="osc", daemon=True)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join()
