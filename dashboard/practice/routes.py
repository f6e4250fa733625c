"""The routes behind the practice view. They are the page's own, and not public."""

import asyncio
import re
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Annotated, Any, Literal
from urllib.parse import quote

from fastapi import APIRouter, Body, Query, Request, Response
from fastapi.responses import FileResponse
from pydantic import BaseModel, BeforeValidator

from seyir.dashboard.controls import hertz
from seyir.dashboard.practice.library import RecordingLibrary
from seyir.dashboard.uploads import save_upload, upload_folder, upload_name
from seyir.dsp.errors import SeyirError
from seyir.dsp.languages import LANGUAGES
from seyir.dsp.practice.drone import drone_partials
from seyir.dsp.tuning.ahenks import AHENKS
from seyir.dsp.tuning.makams import find_makam
from seyir.streamer.analysis.chosen import Knowledge, as_chosen
from seyir.streamer.jobs.analysis_process import AnalysisProcess
from seyir.streamer.live.engine import Engine
from seyir.streamer.takes import Take, TakeAbout, TakeStore

_Language = Annotated[str, Query(pattern=f"^({'|'.join(LANGUAGES)})$")]
_Download = Literal["html", "json", "contour", "notes", "midi", "audio"]
_Wanted = Annotated[bool, Body(embed=True)]
_Seconds = Annotated[float, Query(ge=0, allow_inf_nan=False)]


def _karar_hz(typed: float | str | None) -> float | None:
    return None if typed is None else hertz(typed)


class _Setting(BaseModel):
    """A makam and a karar, as the page sends them. None has it guessed."""

    makam: str | None
    tonic_hz: Annotated[float | None, BeforeValidator(_karar_hz)]

    @property
    def slug(self) -> str | None:
        return find_makam(self.makam).slug if self.makam else None


class _Description(_Setting):
    """A take's setting, with its name."""

    name: str


def router(engine: Engine, takes: TakeStore) -> APIRouter:
    """Everything under `/api/practice`."""
    routes = APIRouter(prefix="/api/practice")
    library = RecordingLibrary(takes)
    _add_exercises(routes, engine)
    _add_takes(routes, engine, takes, library)
    analyst = AnalysisProcess("seyir.dashboard.practice.jobs")
    _add_analyses(routes, engine, takes, library, analyst)
    _add_files(routes, engine, takes, library, analyst)
    return routes


def _knowledge(engine: Engine) -> Knowledge:
    settings = engine.now().settings
    return Knowledge(settings.theory_only, settings.scores)


def _add_exercises(routes: APIRouter, engine: Engine) -> None:
    @routes.get("/karars")
    def karars(makam: str = "") -> dict[str, float]:
        tuning, slug = engine.now().settings.tuning, find_makam(makam).slug if makam else None
        return {ahenk: tuning.grid(makam=slug, ahenk=ahenk).karar_hz for ahenk in AHENKS}

    @routes.post("/drone")
    def drone(wanted: _Wanted) -> dict[str, object] | None:
        if not wanted:
            engine.configure(drone_hz=None)
            return None
        hz = engine.now().reading.grid.karar_hz
        engine.configure(drone_hz=hz, tonic_hz=hz)
        return {"hz": hz, "partials": drone_partials(hz)}


def _add_takes(
    routes: APIRouter, engine: Engine, takes: TakeStore, library: RecordingLibrary
) -> None:
    @routes.post("/record")
    def record(wanted: _Wanted) -> str | None:
        return engine.start_take() if wanted else engine.stop_take()

    @routes.get("/takes")
    def listing() -> dict[str, object]:
        take = engine.now().take
        kept = library.listing(without=take.id if take and take.recording else None)
        return kept | {"has_scores": bool(engine.library.own_count)}

    @routes.patch("/takes/{take_id}")
    def describe(take_id: str, sent: _Description) -> None:
        chosen = as_chosen(takes.open(take_id).about)
        if (sent.slug, sent.tonic_hz) != (chosen.makam, chosen.tonic_hz):
            takes.correct(take_id, makam=sent.slug, tonic_hz=sent.tonic_hz)
        takes.rename(take_id, sent.name)

    @routes.post("/takes/{take_id}/setting")
    def practise_as_in(take_id: str, sent: _Setting) -> None:
        tuning = takes.open(take_id).about.tuning
        engine.configure(tuning=tuning, makam=sent.slug, tonic_hz=sent.tonic_hz)

    @routes.delete("/takes/{take_id}")
    def delete(take_id: str) -> None:
        takes.delete(take_id)


def _add_analyses(
    routes: APIRouter,
    engine: Engine,
    takes: TakeStore,
    library: RecordingLibrary,
    analyst: AnalysisProcess,
) -> None:
    async def answer(job: str, take_id: str, *args: Any) -> Response:
        content = await analyst.run(job, takes.open(take_id), *args)
        return Response(content, media_type="application/json")

    @routes.post("/prepare")
    async def prepare() -> None:
        await analyst.run("prepare", _knowledge(engine))

    @routes.get("/takes/{take_id}/report")
    async def report(take_id: str, language: _Language) -> Response:
        return await answer("report", take_id, language, _knowledge(engine))

    @routes.get("/takes/{take_id}/progress")
    async def progress(take_id: str, language: _Language) -> Response:
        return await answer("progress", take_id, language, _knowledge(engine))

    @routes.get("/takes/{take_id}/phrase")
    async def phrase(
        take_id: str, start_s: _Seconds, end_s: _Seconds, language: _Language, within: str = ""
    ) -> Response:
        path = library.find(within).path if within else None
        return await answer("phrase", take_id, start_s, end_s, path, language)

    @routes.get("/takes/{take_id}/comparison")
    async def comparison(
        take_id: str, reference: str, language: _Language, ensemble: bool = False
    ) -> Response:
        path = library.find(reference).path
        return await answer("comparison", take_id, path, ensemble, language, _knowledge(engine))

    @routes.get("/takes/{take_id}/save/{kind}")
    async def save(take_id: str, kind: _Download, language: _Language) -> Response:
        take = takes.open(take_id)
        if kind == "audio":
            return _sound(take.audio_path, attachment(take, ".wav"))
        suffix, media_type, content = await analyst.run(
            "download", take, kind, language, _knowledge(engine)
        )
        return Response(content, media_type=media_type, headers=attachment(take, suffix))


def _add_files(
    routes: APIRouter,
    engine: Engine,
    takes: TakeStore,
    library: RecordingLibrary,
    analyst: AnalysisProcess,
) -> None:
    decoding = asyncio.Lock()

    @routes.get("/sound")
    async def sound(key: str) -> Response:
        path = library.find(key).sound_path
        if path.suffix == ".wav":
            return _sound(path)
        wav = upload_folder() / f"{path.stem}.wav"  # Safari before 18.4 plays no Ogg
        async with decoding:
            if not wav.exists():
                await analyst.run("decode", path, wav)
        return _sound(wav)

    @routes.put("/references")
    async def add_reference(request: Request) -> str:
        async with _uploaded(request) as upload:
            wav = upload.with_suffix(".wav")
            await analyst.run("decode", upload, wav)
        return library.add(upload_name(request), wav)

    @routes.put("/takes")
    async def add_take(request: Request) -> str:
        settings, name = engine.now().settings, Path(upload_name(request)).stem
        about = TakeAbout(tuning=settings.tuning)
        async with _uploaded(request) as upload:
            job = "add_take", upload, name, takes.folder, about, _knowledge(engine)
            return str(await analyst.run(*job))


@asynccontextmanager
async def _uploaded(request: Request) -> AsyncIterator[Path]:
    """The file that was sent, for a while. An error calls it by the user's name for it."""
    upload = await save_upload(request, upload_folder())
    try:
        yield upload
    except SeyirError as error:
        raise SeyirError(str(error).replace(str(upload), upload_name(request))) from error
    finally:
        upload.unlink()


def _sound(path: Path, headers: dict[str, str] | None = None) -> Response:
    if not path.is_file():
        raise SeyirError("The sound of that recording is missing.")
    return FileResponse(path, media_type="audio/wav", headers=headers)


def attachment(take: Take, suffix: str) -> dict[str, str]:
    """The take's name as a file's, with nothing that a header or a file system would act on."""
    stem = re.sub(r"[^\w\-]+", " ", take.name or take.id).strip(" -")[:60].strip() or "take"
    return {"content-disposition": f"attachment; filename*=UTF-8''{quote(stem + suffix)}"}
