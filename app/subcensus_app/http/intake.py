"""From the body of a request to a graph and the options as they were given."""

import json
import tempfile
from collections.abc import Hashable
from http import HTTPStatus
from typing import IO, Any, NamedTuple, cast

from anyio import to_thread
from fastapi import HTTPException, Request
from pydantic import ValidationError
from starlette.datastructures import FormData, UploadFile
from starlette.types import Message

from subcensus.errors import InputError, TooLargeError
from subcensus.graph.collection import union_of
from subcensus.graph.graph import Graph
from subcensus.options.table import READING
from subcensus.readers.collections.files import naming
from subcensus.readers.collections.load import read_named
from subcensus.readers.files.listing import pack
from subcensus.records import Record
from subcensus_app.http.problems import invalid
from subcensus_app.http.requests import (
    LONGEST_FILENAME,
    InlineGraph,
    JsonSource,
    JsonSources,
    Reading,
)
from subcensus_app.processes.reader import read_file, read_sent
from subcensus_app.service import Service
from subcensus_app.store.graphs import Upload

# Parsing JSON holds the GIL, and so the masters; this much takes well under a tenth of a second.
MOST_JSON_BYTES = 2_000_000
FORMS = ("multipart/form-data", "application/x-www-form-urlencoded")
_SPOOL_IN_MEMORY = 1 << 20
_MOST_FIELDS = 200
_MOST_FILES = 200  # each may hold a descriptor; more graphs come in an archive
_FILES = ("graph", "vertex_types")
_NO_GRAPH = (
    "give the graph once: as the file `graph` of a form (curl -F graph=@edges.txt), as "
    '"graph": {"edges": [...]} in JSON, or as the `graph_id` that POST /graphs gave'
)
_OR_SEVERAL = '; or give several, as "graphs": [{"edges": [...]}, ...] or as `graph_ids`'
_MANY = "Several graphs are for /features, /orbits and /compare, or for /graphs?collection=true"


class Submission(NamedTuple):
    source: Upload | str | list[str]  # or the id of a stored graph, or those of several
    options: Record


def media_type(request: Request) -> str:
    return request.headers.get("content-type", "").partition(";")[0].strip().lower()


async def read_submission(
    request: Request, service: Service, collection: bool | None
) -> Submission:
    """A file is read as a collection if `collection` is True, and if None only where it is one."""
    kind = media_type(request)
    if kind in FORMS:
        async with _form(request, service) as form:
            return await _from_form(form, service, Reading(), collection)
    if kind != "application/json":
        raise HTTPException(
            HTTPStatus.UNSUPPORTED_MEDIA_TYPE,
            "send a form (curl -F graph=@edges.txt -F k=4), or JSON with the header "
            "`Content-Type: application/json`",
        )
    remedy = "post the graph to /graphs, and give its `graph_id`"
    body = await _capped(request, MOST_JSON_BYTES, remedy).body()
    return await _from_json(body, service, JsonSource if collection is False else JsonSources)


async def read_upload(request: Request, service: Service, reading: Reading) -> Upload:
    """The body is the file itself, or a form that holds it."""
    if media_type(request) == FORMS[0]:
        async with _form(request, service) as form:
            source, others = await _from_form(form, service, reading, False)
        for name in others:
            raise InputError(f"{name!r} is not a field of a graph; see /docs", field=name)
        if not isinstance(source, Upload):
            raise InputError("give the file as `graph`: curl -F graph=@edges.txt", field="graph")
        return source
    with tempfile.SpooledTemporaryFile(_SPOOL_IN_MEMORY) as file:
        async for block in _upload(request, service).stream():
            await to_thread.run_sync(file.write, block)
        return await _read(file, reading, False, service)


def _form(request: Request, service: Service) -> Any:
    return _upload(request, service).form(max_files=_MOST_FILES, max_fields=_MOST_FIELDS)


def _upload(request: Request, service: Service) -> Request:
    remedy = "compress the file, or raise SUBCENSUS_MAX_UPLOAD_BYTES"
    return _capped(request, service.settings.max_upload_bytes, remedy)


def _capped(request: Request, most: int, remedy: str) -> Request:
    """The same request, which raises when its body turns out to be too large."""
    refusal = TooLargeError(f"the body is over {most:,} bytes; {remedy}", field="graph")
    if int(request.headers.get("content-length", 0)) > most:
        raise refusal
    size = 0

    async def receive() -> Message:
        nonlocal size
        message = await request.receive()
        size += len(message.get("body", b""))
        if size > most:
            raise refusal
        return message

    return Request(request.scope, receive)


async def _from_form(
    form: FormData, service: Service, reading: Reading, collection: bool | None
) -> Submission:
    fields: Record = {}
    further: list[UploadFile] = []  # of a collection's files
    for name, value in form.multi_items():
        if name.startswith("{"):
            raise InputError("this looks like JSON; add `Content-Type: application/json`")
        if isinstance(value, UploadFile) and name not in _FILES:
            raise InputError(
                f"the file is called {name!r}; call it `graph`, or `vertex_types` if it is a table "
                "of types",
                field=name,
            )
        if (
            name == "vertex_types"
            and isinstance(value, UploadFile)
            and not (value.filename or value.size)
        ):
            continue  # a browser's file field that was left empty
        if name == "graph" and {type(value), type(fields.get(name))} == {UploadFile}:
            further.append(cast(UploadFile, value))
            continue
        if name in fields:
            raise InputError(f"{name} is given twice; give it once", field=name)
        if value != "":  # browsers send the fields that were left empty
            fields[name] = value
    file, graph_id = fields.pop("graph", None), fields.pop("graph_id", None)
    how = {name: fields.pop(name) for name in Reading.model_fields if name in fields}
    if graph_id is not None and file is None:
        for name in how:
            raise InputError(f"{name} was settled when the graph was stored; drop it", field=name)
        return Submission(graph_id, fields)
    if graph_id is not None or not isinstance(file, UploadFile):
        raise InputError(_NO_GRAPH, field="graph")
    types = None
    if isinstance(how.get("vertex_types"), UploadFile):
        types = how.pop("vertex_types").file
        if reading.vertex_types is not None:
            raise InputError("vertex_types is given twice; give it once", field="vertex_types")
    title = f"{len(further) + 1} files" if further else file.filename
    named = {"filename": (title or "")[-LONGEST_FILENAME:] or None}
    try:
        reading = Reading.model_validate(named | reading.model_dump(exclude_none=True) | how)
    except ValidationError as error:
        raise invalid(error) from None
    if not further:
        return Submission(await _read(file.file, reading, collection, service, types), fields)
    if (collection if reading.collection is None else reading.collection) is False:
        raise InputError(f"graph is given twice; give it once. {_MANY}", field="graph")
    files = [(one.filename or str(at), one.file) for at, one in enumerate([file, *further], 1)]
    with tempfile.SpooledTemporaryFile(_SPOOL_IN_MEMORY) as archive:
        await to_thread.run_sync(pack, files, archive)
        return Submission(await _read(archive, reading, True, service, types), fields)


async def _from_json(body: bytes, service: Service, model: type[JsonSource]) -> Submission:
    try:
        fields = json.loads(body)
    except (ValueError, RecursionError) as error:
        raise InputError(f"the body is not JSON: {error}") from None
    if not isinstance(fields, dict):
        raise InputError('the body must be a JSON object, such as {"graph_id": "...", "k": 4}')
    try:
        source = model(**{name: fields.pop(name, None) for name in model.model_fields})
    except ValidationError as error:
        raise invalid(error) from None
    for name in (option.name for option in READING if option.name in fields):
        beside = "beside `edges`, or " * (name in InlineGraph.model_fields)
        raise InputError(
            f"{name} belongs to the graph: put it {beside}in POST /graphs?{name}=", field=name
        )
    given = [value for _, value in source if value is not None]
    if len(given) != 1:
        raise InputError(_NO_GRAPH + _OR_SEVERAL * (model is JsonSources), field="graph")
    if source.graph_id is not None or getattr(source, "graph_ids", None) is not None:
        return Submission(given[0], fields)
    upload = await to_thread.run_sync(_upload_of_inline, given[0], limiter=service.readers)
    return Submission(upload, fields)


def _upload_of_inline(given: InlineGraph | list[InlineGraph] | dict[str, InlineGraph]) -> Upload:
    def member(name: Hashable, graph: InlineGraph) -> tuple[Hashable, Graph]:
        with naming("graph", name):
            return name, _read_inline(graph)

    if isinstance(given, InlineGraph):
        return Upload.of(_read_inline(given), None)
    graphs = given.items() if isinstance(given, dict) else enumerate(given)
    return Upload.of(union_of(read_named(member(*one) for one in graphs)), None)


def _read_inline(graph: InlineGraph) -> Graph:
    _check_edges(graph.edges)
    options = graph.model_dump(exclude={"edges", "vertex_types"})
    return read_sent(graph.edges, options, graph.vertex_types)


def _check_edges(edges: list[Any]) -> None:
    for place, edge in enumerate(edges):
        if not (type(edge) is list and len(edge) == 2 and {*map(type, edge)} <= {str, int}):
            raise InputError(
                f"edge {place} is {edge!r}; give two labels, each text or a whole number",
                field=f"graph.edges.{place}",
            )


async def _read(
    file: IO[bytes],
    reading: Reading,
    collection: bool | None,
    service: Service,
    types: IO[bytes] | None = None,
) -> Upload:
    options = reading.model_dump() | (
        {"collection": collection} if reading.collection is None else {}
    )

    def read() -> Upload:
        return Upload.of(read_file(file, options, types), reading.filename)

    return await to_thread.run_sync(read, limiter=service.readers)
