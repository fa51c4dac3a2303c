"""The graphs that one worker has at hand, each with its workspace."""

import time
from collections import OrderedDict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from redis import Redis

from subcensus.engine.timer import TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.errors import SubcensusError
from subcensus.graph.graph import Graph
from subcensus_workers import keys
from subcensus_workers.shared_cache import Folder, MappedCache

MOST_GRAPHS = 8
_MOST_RECORDS = 64  # of one graph; jobs with ever new classes would add to them without end
_IDLE = 60.0  # seconds after which a graph that no task has used is let go
_TOUCH_INTERVAL = 10.0
_GRAPH_KEY = "the graph itself"


@dataclass
class _Entry:
    workspace: Workspace
    shared: MappedCache
    used: float = 0.0
    touched: float = 0.0


class GraphCache:
    def __init__(self, redis: Redis, folder: Folder) -> None:
        self._redis = redis
        self._folder = folder
        self._entries: OrderedDict[str, _Entry] = OrderedDict()

    def __len__(self) -> int:
        return len(self._entries)

    def workspace(self, graph_id: str, timer: TaskTimer) -> Workspace:
        entry = self._entries.pop(graph_id, None)
        if entry is None or len(entry.shared) > _MOST_RECORDS:
            with timer.preparing():
                entry = self._open(graph_id, timer)
        self._entries[graph_id] = entry
        entry.used = time.monotonic()
        if entry.used > entry.touched + _TOUCH_INTERVAL:
            entry.shared.touch()
            entry.touched = entry.used
        self.trim()
        return entry.workspace

    def trim(self) -> None:
        while self._entries:
            oldest = next(iter(self._entries.values()))
            if len(self._entries) <= MOST_GRAPHS and oldest.used > time.monotonic() - _IDLE:
                return
            self._entries.popitem(last=False)

    def _open(self, graph_id: str, timer: TaskTimer) -> _Entry:
        shared = MappedCache(self._folder, graph_id)
        record = shared.get_packed(_GRAPH_KEY, lambda: self._download(graph_id), timer)
        return _Entry(Workspace(Graph.from_record(record), shared), shared)

    def _download(self, graph_id: str) -> Iterator[bytes]:
        """The download goes on if the task is withdrawn, so the next job finds the graph here."""
        key = keys.graph_chunks(graph_id)
        for place in range(max(self._redis.llen(key), 1)):
            chunk: Any = self._redis.lindex(key, place)
            if chunk is None:
                raise SubcensusError(f"the graph {graph_id} is no longer in Redis; post it again")
            yield chunk
