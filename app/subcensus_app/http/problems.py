"""Every error leaves as an RFC 9457 problem document that names the cause and the remedy."""

import json
import logging
from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, Field, ValidationError
from redis import OutOfMemoryError, RedisError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from subcensus.errors import InputError, SubcensusError, TooLargeError
from subcensus_app.errors import BusyError, ConflictError, NotFoundError

log = logging.getLogger("subcensus.http")

MEDIA_TYPE = "application/problem+json"
RETRY_SOON = {"Retry-After": "1"}
_LONGEST_DETAIL = 2000  # messages quote the user's value, which may be of any length
_STATUSES = {
    NotFoundError: HTTPStatus.NOT_FOUND,
    TooLargeError: HTTPStatus.REQUEST_ENTITY_TOO_LARGE,
    InputError: HTTPStatus.UNPROCESSABLE_ENTITY,
    ConflictError: HTTPStatus.CONFLICT,
    BusyError: HTTPStatus.TOO_MANY_REQUESTS,
    SubcensusError: HTTPStatus.INTERNAL_SERVER_ERROR,
}


class Problem(BaseModel):
    type: str = Field(examples=["about:blank"])
    title: str = Field(examples=["Unprocessable Entity"])
    status: int = Field(examples=[422])
    detail: str = Field(description="The cause and the remedy, in words.")
    field: str | None = Field(None, description="The option or parameter at fault.")
    line: int | None = Field(None, description="The line of the graph's file at fault.")


def problem(
    status: int, detail: str, headers: Mapping[str, str] | None = None, **where: Any
) -> Response:
    if len(detail) > _LONGEST_DETAIL:
        detail = f"{detail[: _LONGEST_DETAIL // 2]} … {detail[-_LONGEST_DETAIL // 2 :]}"
    title = HTTPStatus(status).phrase
    document = {"type": "about:blank", "title": title, "status": status, "detail": detail}
    document |= {name: value for name, value in where.items() if value is not None}
    return Response(json.dumps(document), status, headers, MEDIA_TYPE)


def invalid(error: ValidationError | RequestValidationError) -> InputError:
    """The first of pydantic's complaints."""
    first = error.errors()[0]
    path = first["loc"][1:] if isinstance(error, RequestValidationError) else first["loc"]
    field = ".".join(map(str, path))
    return InputError(f"{field}: {first['msg']}", field=field)


def install(app: FastAPI) -> None:
    for kind in (SubcensusError, RequestValidationError, HTTPException, RedisError):
        app.add_exception_handler(kind, _answer)
    app.add_exception_handler(ClientDisconnect, _answer)
    app.add_exception_handler(Exception, _answer)


async def _answer(request: Request, error: Exception) -> Response:
    if isinstance(error, RequestValidationError):
        error = invalid(error)
    if isinstance(error, SubcensusError):
        status = next(status for kind, status in _STATUSES.items() if isinstance(error, kind))
        where = {name: getattr(error, name, None) for name in ("field", "line")}
        headers = RETRY_SOON if isinstance(error, BusyError) else None
        return problem(status, str(error), headers, **where)
    if isinstance(error, HTTPException):
        detail = error.detail
        if detail == HTTPStatus(error.status_code).phrase:
            detail = f"there is no {request.method} {request.url.path}; /docs lists the routes"
        return problem(error.status_code, detail, error.headers)
    if isinstance(error, OutOfMemoryError):
        detail = "Redis is out of memory; delete graphs or jobs, or give it more"
        return problem(HTTPStatus.SERVICE_UNAVAILABLE, detail, RETRY_SOON)
    if isinstance(error, RedisError):
        log.debug("%s %s: %r", request.method, request.url.path, error)
        detail = "Redis cannot be used just now. Nothing is lost; try again in a moment"
        return problem(HTTPStatus.SERVICE_UNAVAILABLE, detail, RETRY_SOON)
    if isinstance(error, ClientDisconnect):
        return problem(HTTPStatus.BAD_REQUEST, "the request broke off; send it again")
    return problem(HTTPStatus.INTERNAL_SERVER_ERROR, "the service failed; its log has the cause")
