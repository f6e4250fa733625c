"""The documented routes: what is sounding, and whether all is well."""

from fastapi import APIRouter
from fastapi.responses import JSONResponse

from seyir.dashboard.feed import PageFeed
from seyir.streamer.live.engine import Engine


def router(engine: Engine, feed: PageFeed) -> APIRouter:
    """`GET /api/now` and `GET /api/health`."""
    routes = APIRouter(prefix="/api")

    @routes.get("/now")
    async def present() -> JSONResponse:
        now = engine.now()
        return JSONResponse(
            {
                "time_s": now.time_s,
                "f0_hz": now.f0_hz,
                "perde": now.label.perde if now.label else None,
                "makam": now.reading.makam,
                "tonic_hz": now.reading.tonic_hz,
                "confidence": now.reading.guess.confidence,
                "dropped_samples": now.dropped_samples,
                "piece": now.piece_name,
            }
        )

    @routes.get("/health")
    async def health() -> JSONResponse:
        now = engine.now()
        source = now.source
        ok = not source.problem and source.state != "waiting"
        return JSONResponse(
            {
                "ok": ok,
                "source": {
                    "kind": source.kind,
                    "name": source.name,
                    "state": source.state,
                    "problem": source.problem,
                },
                "dropped_samples": now.dropped_samples,
                "shed_updates": now.shed_updates + feed.shed_updates,
                "lag_s": now.lag_s,
                "viewers": feed.viewers,
            }
        )

    return routes
