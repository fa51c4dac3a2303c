"""Running a job on a server: upload the graph, post the job, follow it, read its answer."""

import contextlib
import os
import shutil
import signal
import tempfile
import threading
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO
from urllib.parse import quote

from subcensus import InputError, SubcensusError
from subcensus.cli.arguments import setting
from subcensus.cli.client import Client, UnreachableError
from subcensus.cli.kinds import Kind, Reply, Watch
from subcensus.cli.null_graphs import split_null
from subcensus.cli.source import STDIN, standard_input
from subcensus.cli.streaming import ReaderGoneError
from subcensus.cli.terminal import say, show
from subcensus.errors import SeveralGraphsError
from subcensus.options.quantities import names_a_file
from subcensus.readers.files.listing import files_of, left_out_warning, pack

_POLL = 0.25  # seconds that the server holds each request, unless the job ends first
_OUTAGE = 60.0  # seconds to wait for a server that restarts; it carries its jobs on
_ALL_ROWS = 2**53  # without a limit, a server gives one page
_UNDER_WAY = ("queued", "running")


class RemoteAnswer:
    def __init__(self, client: Client, path: str, overview: dict[str, Any]) -> None:
        self._client = client
        self._path = path
        self._overview = overview

    def overview(self) -> dict[str, Any]:
        return self._overview

    def to_dict(self, *, limit: int | None = None, offset: int = 0) -> dict[str, Any]:
        return self._client.get(self._path, **_page(limit, offset))

    def csv(self, *, limit: int | None = None, offset: int = 0) -> Iterator[str]:
        return self._client.lines(self._path, format="csv", **_page(limit, offset))


def _page(limit: int | None, offset: int) -> dict[str, int]:
    return {"offset": offset, "limit": _ALL_ROWS if limit is None else limit}


def run(
    kind: Kind,
    sources: list[str],
    reading: dict[str, Any],
    given: dict[str, Any],
    url: str,
    watch: Watch | None,
) -> Reply:
    client = Client(url, setting("api_token"))
    given, null_files = split_null(given, sources[0])
    graph_id = _upload_any(client, kind, sources, reading)
    if null_files:
        given["null"] = [_upload_null(client, file, reading) for file in null_files]
    with _interrupt_noted() as interrupted:
        job = client.post(f"/{kind.name}", given | {"graph_id": graph_id})
        path = f"/{kind.name}/{quote(str(job['id']), safe='')}"
        try:
            job = _follow(client, path, job, interrupted, watch)
        except ReaderGoneError:
            client.post(f"{path}/cancel")
            raise
        except (UnreachableError, KeyboardInterrupt):
            say(f"The job may still be running. Its answer will be at {client.url}{path}")
            raise
    if job["status"] == "failed":
        raise SubcensusError(f"the job failed on the server: {job['error']}")
    return RemoteAnswer(client, path, job)


def _upload_any(client: Client, kind: Kind, sources: list[str], reading: dict[str, Any]) -> str:
    """Several files travel as one archive, which the server reads as they would be read here."""
    paths, as_many = [Path(one).expanduser() for one in sources], reading | {"collection": True}
    if not kind.takes_many:
        return _upload(client, sources[0], reading)
    if len(paths) > 1 or paths[0].is_dir() or (kind.needs_many and sources != [STDIN]):
        files, left_out = files_of(paths)
        if left_out:
            say(f"warning: {left_out_warning(left_out)}")
        with tempfile.TemporaryFile() as archive:
            pack(_opened(files), archive)
            name = paths[0].name if len(paths) == 1 else f"{len(paths):,} files"
            return _send(client, archive, as_many | {"filename": name})
    with _as_file(sources[0]) as file:
        try:
            return _send(
                client, file, _filename(sources[0]) | (as_many if kind.needs_many else reading)
            )
        except InputError as error:
            if kind.needs_many or SeveralGraphsError.REMEDY not in str(error):
                raise
        file.seek(0)
        return _send(client, file, _filename(sources[0]) | as_many)


def _opened(files: list[tuple[str, Path]]) -> Iterator[tuple[str, BinaryIO]]:
    for name, path in files:
        with _as_file(str(path)) as file:
            yield name, file


def _upload(client: Client, source: str, reading: dict[str, Any]) -> str:
    with _as_file(source) as file:
        return _send(client, file, reading | _filename(source))


def _filename(source: str) -> dict[str, str]:
    return {} if source == STDIN else {"filename": Path(source).name}


def _send(client: Client, file: BinaryIO, query: dict[str, Any]) -> str:
    show(f"Sending the graph to {client.url}")
    if names_a_file(query.get("vertex_types", "")):
        with _as_file(query.pop("vertex_types"), "vertex_types") as types:
            files = {"graph": file, "vertex_types": types}
            return client.upload_form("/graphs", files, **query)["id"]
    return client.upload("/graphs", file, os.fstat(file.fileno()).st_size, **query)["id"]


def _upload_null(client: Client, file: str, reading: dict[str, Any]) -> str:
    try:
        return _upload(client, file, reading)
    except InputError as error:
        raise InputError(f"the random graph {file}: {error}", field="null") from None


@contextlib.contextmanager
def _as_file(source: str, field: str = "graph") -> Iterator[BinaryIO]:
    """A pipe is copied first, so that the server can refuse it by its size."""
    with contextlib.ExitStack() as stack:
        try:
            file = stack.enter_context(standard_input() if source == STDIN else _open(source))
            if source == STDIN or not file.seekable():
                copy = stack.enter_context(tempfile.TemporaryFile())
                shutil.copyfileobj(file, copy)
                copy.seek(0)
                file = copy
        except OSError as error:
            raise InputError(f"cannot read {source}: {error.strerror}", field=field) from None
        yield file


def _open(source: str) -> BinaryIO:
    return Path(source).open("rb")


def _follow(
    client: Client,
    path: str,
    job: dict[str, Any],
    interrupted: threading.Event,
    watch: Watch | None,
) -> dict[str, Any]:
    cancelled, last_heard = False, time.monotonic()
    while job["status"] in _UNDER_WAY:
        try:
            if interrupted.is_set() and not cancelled:
                client.post(f"{path}/cancel")
                cancelled = True
            job, last_heard = client.get(path, wait=_POLL, limit=0), time.monotonic()
        except UnreachableError:
            if interrupted.is_set() or time.monotonic() - last_heard > _OUTAGE:
                raise
            show(f"Waiting for {client.url} to come back")
            time.sleep(_POLL)
            continue
        if watch and job["status"] in _UNDER_WAY:
            watch(RemoteAnswer(client, path, job))
    return job


@contextlib.contextmanager
def _interrupt_noted() -> Iterator[threading.Event]:
    """The first Ctrl-C is only noted, so no job is left behind unknown. A second one raises."""
    interrupted = threading.Event()

    def note(_number: int, _frame: object) -> None:
        interrupted.set()
        signal.signal(signal.SIGINT, previous)

    previous = signal.getsignal(signal.SIGINT)
    signal.signal(signal.SIGINT, note)
    try:
        yield interrupted
    finally:
        signal.signal(signal.SIGINT, previous)
