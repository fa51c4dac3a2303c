"""The page, its files, the drawings and the example graph. None holds anything of a user's."""

import functools
import hashlib
from http import HTTPStatus
from importlib.resources import files
from pathlib import PurePath
from typing import Annotated

from anyio import CapacityLimiter, to_thread
from fastapi import APIRouter, HTTPException, Query, Request, Response

from subcensus.classes.drawing import SIDE, class_svg
from subcensus.classes.looks import Look, Part
from subcensus.classes.parse import parse_class
from subcensus.classes.typed_drawing import typed_svg
from subcensus.errors import InputError
from subcensus.graph.example import example_edges
from subcensus.output.legend import drawing_with_legend, sample_svg
from subcensus_app.dashboard.form import fill_form
from subcensus_app.errors import NotFoundError

_SVG = "image/svg+xml"
# Not `mimetypes`: some systems' tables call scripts plain text, which browsers refuse to run.
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": _SVG}
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
        "require-trusted-types-for 'script'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
}
_KEEP_A_DAY = {"Cache-Control": "public, max-age=86400"}
_LOOK = (
    "The type's number, from 1, in the graph's list of types. A short mark may follow a colon, as "
    "in `12:Ca`. `*` is any type."
)
_Looks = Annotated[list[str] | None, Query(description=f"Give it once for each. {_LOOK}")]


def dashboard_router() -> APIRouter:
    router = APIRouter(tags=["dashboard"])
    contents = {
        file.name: file.read_bytes()
        for file in files(__package__).joinpath("static").iterdir()
        if PurePath(file.name).suffix in _TYPES
    }
    contents["index.html"] = fill_form(contents["index.html"].decode()).encode()
    # Drawing holds the GIL, which the masters need: a page full of drawings takes one thread.
    one_thread = CapacityLimiter(1)

    @router.api_route("/", methods=["GET", "HEAD"], include_in_schema=False)
    async def page(request: Request) -> Response:
        return await static("index.html", request)

    @router.get("/static/{name}", include_in_schema=False)
    async def static(name: str, request: Request) -> Response:
        if name not in contents:
            raise HTTPException(HTTPStatus.NOT_FOUND)
        # Browsers ask each time, so that an upgrade never leaves old scripts beside new ones.
        tag = f'"{hashlib.sha256(contents[name]).hexdigest()}"'
        headers = _HEADERS | {"ETag": tag, "Cache-Control": "no-cache"}
        if tag in request.headers.get("if-none-match", ""):
            return Response(None, HTTPStatus.NOT_MODIFIED, headers)
        return Response(contents[name], headers=headers, media_type=_TYPES[PurePath(name).suffix])

    @router.get(
        "/classes/{id}.svg",
        summary="The drawing of a class",
        response_class=Response,
        responses={HTTPStatus.OK.value: {"content": {_SVG: {}}}},
        openapi_extra={"security": []},
    )
    async def drawing(id: str, vertex: _Looks = None, edge: _Looks = None) -> Response:
        """`id` is an id such as `d3-38`, or a name such as `5-clique`.

        A typed class or a pattern comes with a legend. To draw many classes of one graph alike,
        give the look of each `vertex` and `edge` instead.
        """
        svg = await to_thread.run_sync(_drawing, id, vertex or [], edge or [], limiter=one_thread)
        return Response(svg, headers=_HEADERS | _KEEP_A_DAY, media_type=_SVG)

    @router.get(
        "/classes/types/{part}.svg",
        summary="One vertex or edge of a type, for a legend",
        response_class=Response,
        responses={HTTPStatus.OK.value: {"content": {_SVG: {}}}},
        openapi_extra={"security": []},
    )
    async def sample(part: Part, look: Annotated[str, Query(description=_LOOK)]) -> Response:
        svg = sample_svg(Look.parse(look, part, "look"), part)
        return Response(svg, headers=_HEADERS | _KEEP_A_DAY, media_type=_SVG)

    @router.get(
        "/example.txt",
        summary="An example graph, as an edge list",
        response_class=Response,
        responses={HTTPStatus.OK.value: {"content": {"text/plain": {}}}},
        openapi_extra={"security": []},
    )
    async def example() -> Response:
        text = await to_thread.run_sync(_example, limiter=one_thread)
        saved = {"Content-Disposition": 'attachment; filename="example.txt"'}
        return Response(text, headers=_HEADERS | _KEEP_A_DAY | saved, media_type="text/plain")

    return router


def _drawing(spec: str, of_vertices: list[str], of_edges: list[str]) -> str:
    try:
        named = parse_class(spec, connected=False)
    except InputError as error:
        raise NotFoundError(str(error), field="id") from None
    if not (of_vertices or of_edges):
        return drawing_with_legend(named) if named.is_typed else class_svg(named)
    looks = _looks(of_vertices, "vertex", named.k), _looks(of_edges, "edge", len(named.edges))
    return typed_svg(named, *looks, SIDE, named.name or named.shape)


def _looks(given: list[str], part: Part, count: int) -> list[Look]:
    if len(given) not in (0, count):
        cause = f"{part} is given {len(given)} times, and this class needs {count}"
        raise InputError(f"{cause}; give it once for each, or leave it out", field=part)
    return [Look.parse(text, part, part) for text in given]


@functools.cache
def _example() -> bytes:
    return "".join(f"{u} {v}\n" for u, v in example_edges().tolist()).encode()
