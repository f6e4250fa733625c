"""The routes behind the piece view. They are the page's own, and not public."""

import tempfile
from pathlib import Path
from typing import Annotated, Literal, Self

from fastapi import APIRouter, Body, Query, Request, Response
from pydantic import BaseModel, Field, model_validator
from starlette.concurrency import run_in_threadpool

from seyir.dashboard.piece.shelf import CHANGES
from seyir.dashboard.practice.routes import attachment
from seyir.dashboard.uploads import save_upload, upload_folder, upload_name
from seyir.dsp.errors import SeyirError
from seyir.dsp.languages import LANGUAGES
from seyir.dsp.scores.score import Score
from seyir.streamer.jobs.analysis_process import AnalysisProcess
from seyir.streamer.live.engine import Engine
from seyir.streamer.takes import Take, TakeStore

JOBS = AnalysisProcess("seyir.dashboard.piece.jobs")
_ENGRAVER = AnalysisProcess("seyir.dashboard.piece.sheet")

_LANGUAGE = f"^({'|'.join(LANGUAGES)})$"
_Language = Annotated[str, Query(pattern=_LANGUAGE)]
_LONGEST_TURN_S = 200  # twice the longest passage of `assets/piece/loop.js`, and a little more


class _Round(BaseModel):
    """The contour of one try at the bars from `first` to `last` of the piece `name`."""

    name: str
    first: Annotated[int, Field(ge=1)]
    last: Annotated[int, Field(ge=1)]
    karar_hz: Annotated[float, Field(ge=10, le=10_000)]
    language: Annotated[str, Field(pattern=_LANGUAGE)]
    time_s: list[Annotated[float, Field(ge=0, le=_LONGEST_TURN_S)]]
    f0_hz: list[Annotated[float, Field(ge=0, le=20_000)]]

    @model_validator(mode="after")
    def _is_a_contour(self) -> Self:
        if len(self.time_s) != len(self.f0_hz) or self.time_s != sorted(self.time_s):
            raise SeyirError("That contour is damaged. Reload the page.")
        return self


async def load_score(engine: Engine, name: str) -> Score:
    """The score of that name in the engine's library."""
    return await run_in_threadpool(engine.library.load, name)


def router(engine: Engine, takes: TakeStore) -> APIRouter:
    """Everything under `/api/piece`."""
    routes = APIRouter(prefix="/api/piece")
    _add_practice(routes, engine)
    _add_reviews(routes, engine, takes)
    _add_upload(routes, engine)
    return routes


async def _answer(engine: Engine, job: str, name: str, *args: object) -> Response:
    score, theory_only = await load_score(engine, name), engine.now().settings.theory_only
    process = _ENGRAVER if job == "sheet" else JOBS
    return Response(
        await process.run(job, score, theory_only, *args), media_type="application/json"
    )


def _add_practice(routes: APIRouter, engine: Engine) -> None:
    @routes.get("/sheet")
    async def sheet(name: str, spaces: Annotated[int, Query(ge=30, le=300)]) -> Response:
        return await _answer(engine, "sheet", name, spaces)

    @routes.post("/prepare")
    async def prepare() -> None:
        await JOBS.run("prepare")

    @routes.post("/round")
    async def judge_round(sent: _Round) -> Response:
        bars, contour = range(sent.first, sent.last + 1), (sent.time_s, sent.f0_hz)
        return await _answer(
            engine, "judge_round", sent.name, bars, contour, sent.karar_hz, sent.language
        )


def _add_reviews(routes: APIRouter, engine: Engine, takes: TakeStore) -> None:
    def piece_of(take: Take) -> str:
        if not take.about.piece:
            raise SeyirError("Seyir does not know the piece of this take. Choose it first.")
        return take.about.piece

    def title_of(piece: str | None) -> str:
        """Empty if the score cannot be had."""
        entry = engine.library.entry(piece or "")
        return entry.title if entry else ""

    @routes.get("/takes")
    def listing() -> list[dict[str, object]]:
        open_take = engine.now().take
        return [
            {
                "id": take.id,
                "name": take.name,
                "started": take.started.isoformat(),
                "duration_s": take.duration_s,
                "piece": take.about.piece,
                "title": title_of(take.about.piece),
            }
            for take in takes.list()
            if not (open_take and open_take.recording and open_take.id == take.id)
        ]

    @routes.patch("/takes/{take_id}")
    def assign(take_id: str, piece: Annotated[str, Body(embed=True)]) -> None:
        takes.assign_piece(take_id, engine.library.load(piece).name)

    @routes.post("/takes/{take_id}/find")
    async def find(take_id: str) -> str | None:
        """Search the library for a take that was imported, or recorded without it."""
        settings, take = engine.now().settings, takes.open(take_id)
        if not engine.library.own_count:
            return None
        piece: str | None = await JOBS.run("find", take, settings.scores, settings.theory_only)
        return piece and takes.assign_piece(take_id, piece).about.piece

    @routes.get("/takes/{take_id}/review")
    async def review(take_id: str, language: _Language) -> Response:
        take = takes.open(take_id)
        return await _answer(engine, "review", piece_of(take), take, language)

    @routes.get("/takes/{take_id}/save/{kind}")
    async def save(take_id: str, kind: Literal["html", "json"], language: _Language) -> Response:
        take = takes.open(take_id)
        saved = await _answer(engine, "download", piece_of(take), take, kind, language)
        media_type = "text/html" if kind == "html" else "application/json"
        headers = attachment(take, f".review.{kind}")
        return Response(saved.body, media_type=media_type, headers=headers)


def _add_upload(routes: APIRouter, engine: Engine) -> None:
    @routes.put("/scores")
    async def add_scores(request: Request) -> object:
        """A score is named after its file, so the upload takes its name, in a folder of its own."""
        folder, name = engine.now().settings.scores, upload_name(request)
        with tempfile.TemporaryDirectory(dir=upload_folder()) as scratch:
            upload = await save_upload(request, Path(scratch))
            return await CHANGES.run("add", folder, upload, name)
