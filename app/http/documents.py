"""Jobs and graphs as JSON."""

import json
from collections.abc import Iterator
from datetime import UTC, datetime

from app.http.kinds import KINDS
from app.jobs.run import Snapshot
from app.store.graphs import StoredGraph
from app.store.job_state import JobState
from subcensus.classes.graph_class import GraphClass
from subcensus.records import Record

_ROWS_PER_FETCH = 20_000  # bounds the memory of a request for all rows
_ROWS_PER_PIECE = 250  # encoding holds the GIL, which the masters need to keep their deadlines
_LAST_TIME = datetime(9999, 1, 1, tzinfo=UTC).timestamp()

encode = json.JSONEncoder(separators=(",", ":"), allow_nan=False).encode


def graph_document(graph: StoredGraph) -> Record:
    return {"id": graph.id, "filename": graph.filename, **graph.summary.describe()}


def status_document(state: JobState) -> Record:
    options = _options(state)
    deadline = options.get("deadline")
    return {
        "id": state.id,
        "kind": state.kind,
        "url": f"/{state.kind}/{state.id}",
        "graph_id": state.description["graph_id"],
        "filename": state.description["filename"],
        "options": options,
        "created_at": _time(state.created),
        "deadline_at": deadline and _time(state.created + deadline),
        "finished_at": state.finished and _time(state.finished),
        **state.overview,
    }


def job_text(snapshot: Snapshot, limit: int, offset: int) -> Iterator[str]:
    """The job with some of its rows, piece by piece."""
    state, answer = snapshot
    name = KINDS[state.kind].rows
    page = answer.to_dict(limit=min(limit, _ROWS_PER_FETCH), offset=offset)
    rows, end, comma = page.pop(name), offset + limit, ""
    yield f'{encode(status_document(state) | page)[:-1]},"{name}":['
    while rows:
        for start in range(0, len(rows), _ROWS_PER_PIECE):
            yield comma + encode(rows[start : start + _ROWS_PER_PIECE])[1:-1]
            comma = ","
        offset += _ROWS_PER_FETCH
        if offset >= end:
            break
        rows = answer.to_dict(limit=min(end - offset, _ROWS_PER_FETCH), offset=offset)[name]
    yield "]}"


def _options(state: JobState) -> Record:
    stored = state.description["options"]
    options = {name: value for name, value in stored.items() if name not in ("version", "kind")}
    if options.get("classes"):
        k, directed = options["k"], state.overview["directed"]
        options["classes"] = [GraphClass(k, directed, code).id for code in options["classes"]]
    return options


def _time(seconds: float) -> str:
    moment = datetime.fromtimestamp(min(seconds, _LAST_TIME), UTC)
    return moment.isoformat(timespec="milliseconds").replace("+00:00", "Z")
