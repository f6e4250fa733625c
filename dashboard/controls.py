"""The routes behind the page's controls. They are the page's own, and not public.

The engine's methods block until applied, so these run in FastAPI's thread pool.
"""

import asyncio
from contextlib import suppress
from pathlib import Path
from typing import Annotated

from fastapi import APIRouter, Body, Request
from pydantic import BaseModel, ConfigDict, Field
from starlette.concurrency import run_in_threadpool

from seyir.dashboard.uploads import read_upload, save_upload, upload_name
from seyir.dsp.errors import SeyirError, UsageError
from seyir.dsp.pitch.methods import HIGHEST_HZ, LOWEST_HZ
from seyir.dsp.tuning.ahenks import DEFAULT_AHENK, ahenk_of, find_ahenk
from seyir.dsp.tuning.scala import MAX_SCALA_BYTES, parse_scala
from seyir.dsp.tuning.spelling import parse_pitch
from seyir.dsp.tuning.tunings import find_tuning
from seyir.streamer.files.text import decode
from seyir.streamer.live.engine import Engine

_PITCHES = ("fmin_hz", "fmax_hz", "a4_hz", "rast_hz", "tonic_hz", "drone_hz")
_PITCH_RANGE_HZ = (min(20, LOWEST_HZ), max(5000, HIGHEST_HZ))


def hertz(typed: float | str) -> float:
    """A pitch as it was typed on the page, if it is one that can be heard."""
    hz, (low, high) = parse_pitch(typed), _PITCH_RANGE_HZ
    if not low <= hz <= high:
        raise UsageError(f"A pitch cannot be {hz:g} Hz. Give {low:g} to {high:g}, such as 220.")
    return hz


class _Changes(BaseModel):
    """A change of settings. Only the fields that were sent change, and none of them is a path."""

    model_config = ConfigDict(extra="forbid")

    method: str = ""
    fmin_hz: float | str = ""
    fmax_hz: float | str = ""
    tuning: str = ""
    a4_hz: float | str = 440.0
    ahenk: str | None = None
    rast_hz: float | str | None = None
    piece: str | None = None
    makam: str | None = None
    tonic_hz: float | str | None = None
    drone_hz: float | str | None = None
    theory_only: bool = False
    reset_after_s: Annotated[float, Field(ge=1, le=86_400)] | None = None
    attract: bool = False


def router(engine: Engine, uploads: Path) -> APIRouter:
    """`uploads` is a scratch folder for the audio file that a page has opened."""
    routes = APIRouter(prefix="/api")
    opening = asyncio.Lock()
    opened: list[Path] = []

    @routes.post("/settings")
    def configure(sent: _Changes) -> None:
        changes = sent.model_dump(exclude_unset=True)
        changes |= {key: hertz(changes[key]) for key in _PITCHES if changes.get(key) is not None}
        a4_hz = changes.pop("a4_hz", sent.a4_hz)
        if "tuning" in changes:
            changes["tuning"] = find_tuning(sent.tuning, a4_hz=a4_hz)
        if rast_hz := changes.get("rast_hz"):
            changes |= {"ahenk": ahenk_of(rast_hz), "ahenk_chosen": False}
        elif "ahenk" in changes:
            ahenk = find_ahenk(sent.ahenk) if sent.ahenk else DEFAULT_AHENK
            changes |= {"ahenk": ahenk, "ahenk_chosen": bool(sent.ahenk), "rast_hz": None}
        engine.configure(**changes)

    @routes.put("/scala")
    async def use_scala(request: Request) -> None:
        name = upload_name(request)
        data = await read_upload(request, limit_bytes=MAX_SCALA_BYTES)
        await run_in_threadpool(
            lambda: engine.configure(tuning=parse_scala(decode(data, name), name))
        )

    @routes.post("/tonic-here")
    def lock_tonic_here() -> None:
        engine.lock_tonic_here()

    @routes.post("/place")
    def expect_note(note: Annotated[int, Body(embed=True)]) -> None:
        engine.expect_note(note)

    @routes.post("/reset")
    def reset() -> None:
        engine.reset()

    @routes.post("/pause")
    def pause(paused: Annotated[bool, Body(embed=True)]) -> None:
        engine.pause(paused)

    @routes.post("/seek")
    def seek(position_s: Annotated[float, Body(embed=True, ge=0, allow_inf_nan=False)]) -> None:
        engine.seek(position_s)

    @routes.get("/devices")
    def devices() -> list[dict[str, object]]:
        return [device._asdict() for device in engine.devices()]

    @routes.post("/microphone")
    def use_microphone(
        device: Annotated[str | None, Body()] = None,
        channel: Annotated[int | None, Body(ge=1)] = None,
    ) -> None:
        engine.use_microphone(device, channel)

    @routes.post("/demo")
    def use_demo() -> None:
        engine.use_demo()

    @routes.put("/file")
    async def use_file(request: Request) -> None:
        name = upload_name(request)
        path = await save_upload(request, uploads)
        async with opening:
            try:
                await run_in_threadpool(engine.use_file, path, name=name)
            except SeyirError as error:
                path.unlink()
                message = str(error).replace(str(path), name).replace(path.name, name)
                raise SeyirError(message) from error
            while opened:
                with suppress(OSError):  # Windows keeps a file that is still open
                    opened.pop().unlink()
            opened.append(path)

    return routes
