"""The viewer's HTTP routes."""

import asyncio
import json
import secrets
from collections.abc import Callable
from functools import singledispatch
from importlib import resources
from pathlib import PurePath
from typing import Any

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.routing import Mount, Route
from starlette.types import ASGIApp

import phigs
from phigs.viewer import answers, questions
from phigs.viewer.controls import Controls
from phigs.viewer.guard import Guard
from phigs.viewer.source import Revision, Source

MAX_REQUEST = 1 << 20  # bytes: room for a route that is 100,000 structures deep

_GLANCE, _GLANCES = 0.008, 600  # seconds between looks at a live workstation, and looks before the page asks again
_ABOUT_THE_TREE = ("rows", "visit", "outline")
_MEDIA_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}


def application(source: Source, token: str, closing: Callable[[], bool]) -> ASGIApp:
    controls = None if source.input is None else Controls(source.input)
    answerers = answers.ANSWERS | (controls.answers if controls else {})
    # The assets are read now, so that no request ever names a file.
    assets = {
        file.name: (file.read_bytes(), _MEDIA_TYPES[suffix])
        for file in (resources.files("phigs.viewer") / "static").iterdir()
        if (suffix := PurePath(file.name).suffix) in _MEDIA_TYPES
    }

    async def asset(request: Request) -> Response:
        name = request.path_params.get("name", "index.html")
        if name not in assets:
            raise HTTPException(404)
        content, media_type = assets[name]
        return Response(content, media_type=media_type)

    def status(request: Request) -> Response:
        return _response(answers.status(source))

    async def ask(request: Request) -> Response:
        name = request.path_params["name"]
        if name not in answerers:
            raise HTTPException(404)
        question, scene = questions.parse(await _body(request)), source.current
        if question.get("revision") != scene.number:
            raise HTTPException(409, "the scene has been loaded again")
        return await run_in_threadpool(lambda: _response(_answer(name, answerers[name], scene, question)))

    async def changes(request: Request) -> Response:
        """Answers once the page is behind the program. It looks for itself, so the program never waits on it."""
        if controls is None:
            raise HTTPException(404)
        seen, scene = questions.parse(await _body(request)), source.current
        for _ in range(_GLANCES):
            stale = seen.get("edition") != scene.edition or bool(scene.mirror and scene.mirror.changed)
            if stale or seen.get("version") != controls.version or closing():
                break
            await asyncio.sleep(_GLANCE)
        devices = {} if seen.get("version") == controls.version else controls.shown()
        return _response({"stale": stale, "edition": scene.edition} | devices)

    routes = [
        Route("/", asset),
        Route("/{name}", asset),
        Route("/api/status", status),
        Route("/api/changes", changes, methods=["POST"]),
        Route("/api/{name}", ask, methods=["POST"]),
    ]
    handlers: Any = {phigs.PhigsError: _refusal, ClientDisconnect: _refusal}
    return Guard(Starlette(routes=[Mount(f"/{token}", routes=routes)], exception_handlers=handlers), token)


def _answer(name: str, answerer: answers.Answerer, scene: Revision, question: answers.Json) -> object:
    """A live scene moves on only for a frame, so that a pick is about the picture that the user sees."""
    if scene.mirror is None:
        return answerer(scene, question)
    with scene.lock:
        if name == "frame":
            scene.catch_up()
        try:
            return answerer(scene, questions.still_meant(scene.outline, question))
        except phigs.InvalidValueError:
            if name in _ABOUT_THE_TREE and question.get("edition") != scene.edition:
                raise HTTPException(409, "the scene has changed") from None
            raise


async def _body(request: Request) -> bytes:
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > MAX_REQUEST:
            raise HTTPException(413, f"a request may have at most {MAX_REQUEST:,} bytes")
    return bytes(body)


async def _refusal(request: Request, error: Exception) -> Response:
    return Response(str(error).encode(errors="backslashreplace"), 400, media_type="text/plain")


@singledispatch
def _response(answer: object) -> Response:
    return Response(json.dumps(answer, allow_nan=False), media_type="application/json")


@_response.register
def _(answer: bytes) -> Response:
    return Response(answer, media_type="application/octet-stream")


@_response.register
def _(answer: answers.Illustrated) -> Response:
    """As a form, which a browser takes apart natively."""
    boundary = secrets.token_hex(16)
    parts = {'name="data"': json.dumps(answer.data, allow_nan=False).encode()}
    parts |= {f'name="{name}"; filename="{name}"': image for name, image in answer.images.items()}
    body = b"".join(
        f"--{boundary}\r\nContent-Disposition: form-data; {names}\r\n\r\n".encode() + content + b"\r\n"
        for names, content in parts.items()
    )
    return Response(body + f"--{boundary}--\r\n".encode(), media_type=f"multipart/form-data; boundary={boundary}")
