"""The routes."""

import asyncio
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from http import HTTPStatus
from pathlib import Path
from typing import Any

from fastapi import FastAPI, Request
from fastapi.responses import JSONResponse, Response

from chestlab import __version__
from chestlab.audio.playback import playable_wav
from chestlab.errors import DISCLAIMER, InputError
from chestlab.screener.screener import Screener
from chestlab.serving import schema
from chestlab.serving.answering import Answering
from chestlab.serving.settings import Settings
from chestlab.serving.uploads import RefusalError, Upload, admit, read_upload

MAX_WAITING = 64  # each holds its upload in memory
MAX_FILES = 16  # of one case
_SCRIPTS = ("main.js", "dom.js", "microphone.js", "pictures.js", "recording.js")
_PAGE = {
    "/": ("index.html", "text/html"),
    "/style.css": ("style.css", "text/css"),
    **{f"/{file}": (file, "text/javascript") for file in _SCRIPTS},
}
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "default-src 'self'; img-src data:; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
}
# Audio that decodes but cannot be judged, such as silence, is a sound request, and gets 200.
_CODES = dict.fromkeys(("empty", "unreadable", "truncated", "non_finite"), 422)
_CODES |= dict.fromkeys(("too_large", "too_long"), 413)


def create_app(screener: Screener, settings: Settings) -> FastAPI:
    # FastAPI's own /docs page loads its scripts from another host.
    app = FastAPI(
        title="chestlab", version=__version__, description=DISCLAIMER, docs_url=None, redoc_url=None
    )
    # One thread: components need not be thread-safe, and one recording at a time is decoded.
    worker = ThreadPoolExecutor(1)
    places = asyncio.Semaphore(MAX_WAITING)
    answering = Answering(screener, settings)

    async def handle(request: Request, work: Callable[[Upload], Response], most_files: int = 1) -> Response:
        admit(request, settings)
        if places.locked():
            raise RefusalError(HTTPStatus.SERVICE_UNAVAILABLE, "busy", "The server is busy. Try again soon.")
        async with places:
            upload = await read_upload(request, settings, most_files)
            return await asyncio.wrap_future(worker.submit(work, upload))

    def as_wav(upload: Upload) -> Response:
        wav = playable_wav(answering.decode(upload.files[0]))
        return Response(wav, headers=_HEADERS, media_type="audio/wav")

    @app.post(
        "/predict", response_model=schema.Answer, responses=schema.REFUSALS, openapi_extra=schema.UPLOAD
    )
    async def predict(request: Request) -> Response:
        """Score one recording, or several as one case."""
        return await handle(request, lambda upload: _reply(answering.predict(upload)), MAX_FILES)

    @app.post(
        "/explain", response_model=schema.Explained, responses=schema.REFUSALS, openapi_extra=schema.UPLOAD
    )
    async def explain(request: Request) -> Response:
        """Score one recording, and give the evidence over time."""
        return await handle(request, lambda upload: _reply(answering.explain(upload)))

    @app.post("/preview", include_in_schema=False)
    async def preview(request: Request) -> Response:
        """For the page, when the browser cannot decode a format that chestlab can."""
        return await handle(request, as_wav)

    @app.get("/health")
    async def health() -> dict[str, str]:
        """Needs no token."""
        return {"status": "ok"}

    @app.get("/model")
    async def model(request: Request) -> dict[str, Any]:
        """The model's training data, threshold, measured figures and verdict, and the server's limits."""
        admit(request, settings)
        limits = {
            "max_bytes": settings.max_bytes,
            "max_seconds": settings.max_seconds,
            "max_files": MAX_FILES,
        }
        asks = {"task": screener.task.kind, "covariates": screener.covariates, "pooling": screener.pooling}
        decides = {
            "threshold": screener.threshold,
            "thresholds": {k: v for k, v in screener.thresholds.items() if k},
        }
        return {**vars(screener.card), **asks, **decides, **limits, "notice": screener.card.notice}

    for route, (file, media_type) in _PAGE.items():
        app.add_route(route, _static(file, media_type), ["GET"], include_in_schema=False)
    app.add_exception_handler(RefusalError, _refuse)
    app.add_exception_handler(InputError, _refuse)
    return app


def _reply(answer: dict[str, Any]) -> Response:
    return JSONResponse(answer, _CODES.get(answer["status"], 200), _HEADERS)


def _static(file: str, media_type: str) -> Callable[[Request], Awaitable[Response]]:
    content = (Path(__file__).parent / "page" / file).read_text("utf-8").replace("{{ notice }}", DISCLAIMER)

    async def send(_: Request) -> Response:
        return Response(content, headers=_HEADERS, media_type=media_type)

    return send


async def _refuse(_: Request, error: Exception) -> Response:
    status = getattr(error, "status", "unusable")
    code = error.code if isinstance(error, RefusalError) else _CODES.get(status, 422)
    challenge = {"WWW-Authenticate": "Bearer"} if code == HTTPStatus.UNAUTHORIZED else {}
    body = {"status": status, "score": None, "label": None, "message": str(error)}
    return JSONResponse(body, code, _HEADERS | challenge)
