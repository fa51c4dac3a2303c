"""Jobs and graphs as JSON."""

import json
import math
from collections.abc import Iterator
from datetime import UTC, datetime

from subcensus.classes.graph_class import GraphClass
from subcensus.options.table import options_of
from subcensus.records import Record
from subcensus_app.http.kinds import KINDS
from subcensus_app.jobs.run import DEFAULT_ROWS, Snapshot
from subcensus_app.store.graphs import StoredGraph
from subcensus_app.store.job_state import JobState

_PIECE_SIZE = 4_000_000  # characters; it bounds the memory of a request for all rows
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
    end, wanted, comma = offset + limit, min(limit, DEFAULT_ROWS), ""
    page = answer.to_dict(limit=wanted, offset=offset)
    name = page.get("of", KINDS[state.kind].rows)
    rows, beside = page.pop(name), {key: page.pop(key) for key in KINDS[state.kind].beside}
    yield f'{encode(status_document(state) | page)[:-1]},"{name}":['
    while rows:
        # Row by row, since encoding holds the GIL, which the masters need for their deadlines.
        text = ",".join([encode(row) for row in rows])
        yield comma + text
        offset, comma = offset + wanted, ","
        wanted = min(end - offset, math.ceil(_PIECE_SIZE * len(rows) / len(text)))
        page = answer.to_dict(limit=wanted, offset=offset) if wanted else {}
        rows = page.get(name)
        for key, items in beside.items():
            items += page.get(key, ())
    yield "]"
    for key, items in beside.items():
        yield f',"{key}":[{",".join([encode(item) for item in items])}]'
    yield "}"


def _options(state: JobState) -> Record:
    options = dict(state.description["options"])
    if options["classes"] or options.get("patterns"):
        k, directed = options["k"], state.overview["directed"]
        shapes = [GraphClass(k, directed, code).id for code in options["classes"] or ()]
        options["classes"] = [*(options.get("patterns") or shapes)]
        options["class"] = options["classes"][0]
    # A job that an earlier release stored lacks the options that came later.
    return {name: options.get(name, one.default) for name, one in options_of(state.kind).items()}


def _time(seconds: float) -> str:
    moment = datetime.fromtimestamp(min(seconds, _LAST_TIME), UTC)
    return moment.isoformat(timespec="milliseconds").replace("+00:00", "Z")
