"""The routes of jobs. Every kind has the same ones, and those of /census reach any job."""

import time
from collections.abc import AsyncIterator
from functools import reduce
from http import HTTPStatus
from operator import or_
from typing import Annotated, Any

from anyio import to_thread
from fastapi import APIRouter, Depends, Header, Query, Request, Response
from fastapi.responses import StreamingResponse
from fastapi.sse import EventSourceResponse
from redis import RedisError

from subcensus.errors import InputError
from subcensus_app.errors import NotFoundError
from subcensus_app.http import openapi, responses
from subcensus_app.http.documents import encode, job_text, status_document
from subcensus_app.http.intake import read_submission
from subcensus_app.http.kinds import KINDS, Kind
from subcensus_app.http.requests import JobQuery, ListQuery, Page
from subcensus_app.jobs.admission import admit
from subcensus_app.jobs.run import DEFAULT_ROWS, Snapshot
from subcensus_app.service import Service

_JSON = "application/json"
_CANCEL_WAIT = 5.0  # longer than a lease, in case the job's master has just died
_EVENT_INTERVAL = 0.1
_KEEP_ALIVE = 10.0  # seconds of silence after which a stream says something, for proxies' sake
_LONGEST_KEY = 255
_FEW_CLASSES = 32  # writing this many takes less time than handing them to a thread

Key = Annotated[
    str | None,
    Header(
        max_length=_LONGEST_KEY,
        description="Any text. Repeating the request with it gives the first job, not a second.",
    ),
]


def json_response(document: Any, status: int = HTTPStatus.OK) -> Response:
    return Response(encode(document), status, media_type=_JSON)


def list_router(service: Service) -> APIRouter:
    router = APIRouter(tags=["census"])

    @router.get("/census", response_model=responses.JobList, summary="List the jobs of all kinds")
    def list_jobs(query: Annotated[ListQuery, Query()]) -> Response:
        total, states = service.jobs.page(query.limit, query.offset)
        jobs = [*map(status_document, states)]
        return json_response({"total": total, **query.model_dump(), "jobs": jobs})

    return router


def job_router(service: Service, kind: Kind) -> APIRouter:
    router = APIRouter(
        tags=[kind.name],
        generate_unique_id_function=lambda route: f"{route.name}_{kind.name}",
    )

    async def require_kind(id: str) -> None:
        if (other := (await service.state(id)).kind) != kind.name:
            raise NotFoundError(f"there is no such {kind.name} job; see /{other}/{id}", field="id")

    reached = list(KINDS.values()) if kind.name == "census" else [kind]
    any_status = reduce(or_, [one.status for one in reached])
    any_answer = reduce(or_, [one.answer for one in reached])
    job = APIRouter(
        prefix=f"/{kind.name}/{{id}}",
        dependencies=[] if len(reached) > 1 else [Depends(require_kind)],
    )

    @router.post(
        f"/{kind.name}",
        status_code=HTTPStatus.ACCEPTED,
        response_model=kind.answer,
        summary=kind.summary,
        openapi_extra=openapi.job_body(kind),
    )
    async def start(request: Request, idempotency_key: Key = None) -> Response:
        """The job is stored when this answers. `Location` says where to follow it."""
        for name in request.query_params:
            raise InputError(f"{name!r} is in the URL; put options in the body", field=name)
        source, options = await read_submission(request, service, kind.collection)
        snapshot = await to_thread.run_sync(
            admit, service, kind.name, source, options, idempotency_key
        )
        location = {"Location": f"/{kind.name}/{snapshot.state.id}"}
        return Response(await _text(snapshot), HTTPStatus.ACCEPTED, location, _JSON)

    @job.get("/status", response_model=any_status, summary="The job without its rows")
    async def status(id: str) -> Response:
        return json_response(status_document(await service.state(id)))

    @job.get(
        "",
        response_model=any_answer,
        summary="The job with its answer so far",
        responses={HTTPStatus.OK.value: {"content": {"text/csv": {"schema": {"type": "string"}}}}},
    )
    async def read(request: Request, id: str, query: Annotated[JobQuery, Query()]) -> Response:
        snapshot = await _hold(request, service, id, query.wait)
        if query.format == "csv":
            name = f"{snapshot.state.kind}-{snapshot.state.id}.csv"
            pieces = snapshot.answer.csv(limit=query.limit, offset=query.offset)
            return StreamingResponse(
                (piece.encode(errors="backslashreplace") for piece in pieces),
                headers={"Content-Disposition": f'attachment; filename="{name}"'},
                media_type="text/csv",
            )
        if query.limit is not None and query.limit > DEFAULT_ROWS:
            return StreamingResponse(
                job_text(snapshot, query.limit, query.offset), media_type=_JSON
            )
        return Response(await _text(snapshot, query), media_type=_JSON)

    @job.get("/history", response_model=responses.History, summary="How the job went")
    async def history(id: str) -> Response:
        record = await service.history(id)
        return json_response({name: record[name] for name in responses.History.model_fields})

    @job.get(
        "/events",
        response_class=StreamingResponse,
        summary="Server-sent snapshots until the end",
        responses={HTTPStatus.OK.value: {"content": {"text/event-stream": {}}}},
    )
    async def events(id: str, page: Annotated[Page, Query()]) -> Response:
        """Each event's data is the job, as `GET` gives it. The last has `finished_at`."""
        stream = _events(service, await service.snapshot(id), page)
        headers = {"Cache-Control": "no-cache", "X-Accel-Buffering": "no"}
        return EventSourceResponse(stream, headers=headers)

    @job.post("/cancel", response_model=any_answer, summary="Stop, and keep the answer")
    async def cancel(id: str) -> Response:
        """A job that has already ended stays as it is."""
        await to_thread.run_sync(service.runner.cancel, id)
        return Response(await _text(await service.wait(id, _CANCEL_WAIT)), media_type=_JSON)

    @job.delete("", status_code=HTTPStatus.NO_CONTENT, summary="Stop and forget the job")
    def delete(id: str) -> None:
        service.runner.delete(id)

    router.include_router(job)
    return router


async def _hold(request: Request, service: Service, job_id: str, seconds: float) -> Snapshot:
    """`Service.wait`, but not for long after the client has gone."""
    limit = time.monotonic() + seconds
    while True:
        snapshot = await service.wait(job_id, min(limit - time.monotonic(), _KEEP_ALIVE))
        over = snapshot.state.finished or service.closing or time.monotonic() >= limit
        if over or await request.is_disconnected():
            return snapshot


async def _text(snapshot: Snapshot, page: Page | None = None) -> str:
    limit = DEFAULT_ROWS if page is None or page.limit is None else page.limit
    text = job_text(snapshot, limit, page.offset if page else 0)
    if snapshot.state.kind == "census" and snapshot.state.overview["class_count"] <= _FEW_CLASSES:
        return "".join(text)
    return await to_thread.run_sync("".join, text)


async def _events(service: Service, snapshot: Snapshot, page: Page) -> AsyncIterator[str]:
    """A stream that ends early, as when Redis is away, is for the client to open again."""
    job_id = snapshot.state.id
    try:
        while True:
            yield f"data: {await _text(snapshot, page)}\n\n"
            if snapshot.state.finished:
                return
            seen = snapshot.state.revision
            snapshot = await service.wait(job_id, _EVENT_INTERVAL)
            while snapshot.state.revision == seen and not service.closing:
                snapshot = await service.wait(job_id, _KEEP_ALIVE, seen)
                if snapshot.state.revision == seen:
                    yield ": waiting\n\n"
            if service.closing:
                return
    except (NotFoundError, RedisError):
        return
