"""What a worker keeps of one graph between tasks."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, Protocol, TypeVar

import numpy as np

from subcensus.arrays import frozen
from subcensus.engine.timer import TaskTimer
from subcensus.graph.collection import Layout, lay_out
from subcensus.graph.graph import Graph
from subcensus.records import Record

T = TypeVar("T")

_MOST_PRIVATE = 6  # one job may use a few at once
_LOCK_WAIT = 0.005  # seconds between looks at the timer, while another worker prepares


class SharedCache(Protocol):
    """Prepared records of one graph, shared by the workers of a host."""

    def get(self, key: str, build: Callable[[], Record], timer: TaskTimer) -> Record:
        """The record under `key`, built by one worker only. Its arrays are read-only."""

    def build_if_free(self, key: str, build: Callable[[], Record]) -> None:
        """Build the record, unless it is there or another worker is building it."""


class MemoryCache:
    """The shared cache of workers that are threads."""

    def __init__(self) -> None:
        self._records: dict[str, Record] = {}
        self._locks: dict[str, threading.Lock] = {}

    def get(self, key: str, build: Callable[[], Record], timer: TaskTimer) -> Record:
        lock = self._locks.setdefault(key, threading.Lock())
        while not lock.acquire(timeout=_LOCK_WAIT):
            timer.check()
        return self._get_and_release(key, build, lock)

    def build_if_free(self, key: str, build: Callable[[], Record]) -> None:
        lock = self._locks.setdefault(key, threading.Lock())
        if lock.acquire(blocking=False):
            self._get_and_release(key, build, lock)

    def _get_and_release(
        self, key: str, build: Callable[[], Record], lock: threading.Lock
    ) -> Record:
        try:
            if key not in self._records:
                self._records[key] = _read_only(build())
            return self._records[key]
        finally:
            lock.release()


class _MemberCache(NamedTuple):
    """The records of one member, among those of its collection."""

    whole: SharedCache
    number: int

    def get(self, key: str, build: Callable[[], Record], timer: TaskTimer) -> Record:
        return self.whole.get(f"member-{self.number}-{key}", build, timer)

    def build_if_free(self, key: str, build: Callable[[], Record]) -> None:
        self.whole.build_if_free(f"member-{self.number}-{key}", build)


def _read_only(value: Any) -> Any:
    """The value as it would be after packing, so that kernels meet the same types everywhere."""
    if isinstance(value, dict):
        return {name: _read_only(part) for name, part in value.items()}
    if isinstance(value, list | tuple):
        return [*map(_read_only, value)]
    return frozen(np.ascontiguousarray(value)) if isinstance(value, np.ndarray) else value


class Workspace:
    """One worker's view of one graph. In the service it serves every job on that graph."""

    def __init__(self, graph: Graph, cache: SharedCache | None = None) -> None:
        self.graph = graph
        self._cache = MemoryCache() if cache is None else cache
        self._private: OrderedDict[str, Any] = OrderedDict()

    def shared(self, key: str, build: Callable[[], Record], timer: TaskTimer) -> Record:
        """What depends only on the graph and on `key`, and never changes."""
        with timer.preparing():
            return self._cache.get(key, build, timer)

    def shared_parts(
        self, builds: Mapping[str, Callable[[], Record]], timer: TaskTimer
    ) -> list[Record]:
        """`shared` for several keys. Workers that ask at the same time divide the building."""
        with timer.preparing():
            for key, build in builds.items():
                self._cache.build_if_free(key, build)
        return [self.shared(key, build, timer) for key, build in builds.items()]

    def private(self, key: str, build: Callable[[], T], timer: TaskTimer) -> T:
        """This worker's own scratch space or memo. It may be dropped between tasks.

        So it must never hold work in progress, which belongs in a cursor or in a paused task.
        """
        if key not in self._private:
            with timer.preparing():
                self._private[key] = build()
            if len(self._private) > _MOST_PRIVATE:
                self._private.popitem(last=False)
        self._private.move_to_end(key)
        return self._private[key]

    def layout(self, timer: TaskTimer) -> Layout:
        return Layout(**self.shared("layout", lambda: lay_out(self.graph, timer.check), timer))

    def member(self, number: int, timer: TaskTimer) -> "Workspace":
        """The workspace of one graph of a collection."""

        def build() -> Workspace:
            graph = self.layout(timer).member(self.graph, number)
            return Workspace(graph, _MemberCache(self._cache, number))

        return self.private(f"member-{number}", build, timer)

    def forget(self) -> None:
        """Drop the scratch space, which a task that was cut off may have left in any state."""
        self._private.clear()
