"""Stored graphs. Each rests under the hash of its content until it has long been unused."""

import hashlib
from dataclasses import dataclass
from typing import Any

from redis import Redis

from subcensus.graph.graph import Graph, Summary
from subcensus.records import pack, pieces, require_version, unpack
from subcensus_app.errors import ConflictError, NotFoundError
from subcensus_app.store import blobs, layout
from subcensus_workers.connection import Script
from subcensus_workers.keys import graph_chunks

_ID_DIGITS = 32
_REMOVE_EXPIRED_BATCH = 100

_LUA = """
local function job_using(graph)
    for _, job in ipairs(call('ZRANGE', LEASES, 0, -1)) do
        if call('HGET', job_key(job), 'graph') == graph then return job end
    end
end
local function remove(graph)
    call('UNLINK', graph_key(graph), graph_chunks(graph))
    call('ZREM', GRAPH_EXPIRY, graph)
end
"""

_PUT = Script(
    layout.LUA,
    blobs.LUA,
    """
local graph, retention, description, staged = unpack(ARGV)
if staged then
    install(whole(staged), graph_chunks(graph))
elseif call('EXISTS', graph_chunks(graph)) == 0 then
    return 0
end
call('SET', graph_key(graph), description)
call('ZADD', GRAPH_EXPIRY, now() + retention, graph)
return 1
""",
)

_DELETE = Script(
    layout.LUA,
    _LUA,
    """
local graph = ARGV[1]
if not call('ZSCORE', GRAPH_EXPIRY, graph) then return 0 end
local job = job_using(graph)
if job then return job end
remove(graph)
return 1
""",
)

_REMOVE_EXPIRED = Script(
    layout.LUA,
    _LUA,
    f"""
local due = call('ZRANGEBYSCORE', GRAPH_EXPIRY, '-inf', now(), 'LIMIT', 0, {_REMOVE_EXPIRED_BATCH})
for _, graph in ipairs(due) do
    if job_using(graph) then call('ZADD', GRAPH_EXPIRY, now() + ARGV[1], graph)
    else remove(graph) end
end
""",
)


@dataclass(frozen=True)
class StoredGraph:
    id: str
    filename: str | None
    summary: Summary


@dataclass(frozen=True)
class Upload:
    """A graph that has been read, with what will describe it once it is stored."""

    stored: StoredGraph
    graph: Graph

    @classmethod
    def of(cls, graph: Graph, filename: str | None) -> "Upload":
        digest = hashlib.sha256()
        for piece in pieces(graph.identity()):
            digest.update(piece)
        return cls(StoredGraph(digest.hexdigest()[:_ID_DIGITS], filename, graph.summary()), graph)


class GraphStore:
    def __init__(self, redis: Redis, retention: float) -> None:
        self._redis = redis
        self._retention = retention

    def put(self, upload: Upload) -> None:
        stored, graph = upload.stored, upload.graph
        summary = stored.summary.to_record()
        record = {"version": layout.VERSION, "filename": stored.filename, "summary": summary}
        arguments = stored.id, self._retention, pack(record)
        if not _PUT(self._redis, *arguments):
            pipeline = self._redis.pipeline(transaction=False)
            staged = blobs.stage(pipeline, pieces(graph.to_record()))
            _PUT.add_to(pipeline, *arguments, staged)
            pipeline.execute()

    def get(self, graph_id: str) -> StoredGraph:
        packed: Any = self._redis.get(layout.graph(graph_id)) if graph_id.isalnum() else None
        if packed is None:
            raise no_such_graph(graph_id)
        record = unpack(packed)
        require_version(record, "graph", layout.VERSION)
        return StoredGraph(graph_id, record["filename"], Summary.from_record(record["summary"]))

    def load(self, graph_id: str) -> Graph:
        """The graph itself, which is otherwise for the workers."""
        self.get(graph_id)
        key = graph_chunks(graph_id)
        chunks: list[Any] = [self._redis.lindex(key, at) for at in range(self._redis.llen(key))]
        if not chunks or None in chunks:
            raise no_such_graph(graph_id)
        return Graph.from_record(unpack(b"".join(chunks)))

    def delete(self, graph_id: str) -> None:
        outcome = _DELETE(self._redis, graph_id)
        if not outcome:
            raise no_such_graph(graph_id)
        if isinstance(outcome, bytes):
            raise ConflictError(
                f"the job {outcome.decode()} is using this graph; cancel it or wait for its end"
            )

    def remove_expired(self) -> None:
        _REMOVE_EXPIRED(self._redis, self._retention)


def no_such_graph(graph_id: str) -> NotFoundError:
    return NotFoundError(
        f"there is no graph {graph_id!r}; it may have expired, so post it to /graphs again",
        field="graph_id",
    )
