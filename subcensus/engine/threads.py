"""The executor of the library and the command: threads, since kernels release the GIL."""

import os
import queue
import threading
from collections.abc import Collection, Sequence

from subcensus.engine.executor import Capacity
from subcensus.engine.routines import Routines
from subcensus.engine.task import Outcome, Task
from subcensus.engine.timer import Signal, TaskTimer
from subcensus.engine.workspace import MemoryCache, Workspace
from subcensus.graph.graph import Graph


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class ThreadExecutor:
    retried = 0

    def __init__(self, graph: Graph, workers: int, routines: Routines) -> None:
        self._routines = routines
        self._workers = workers
        self._tasks: queue.SimpleQueue[Task | None] = queue.SimpleQueue()
        self._outcomes: queue.SimpleQueue[Outcome] = queue.SimpleQueue()
        self._signals: dict[str, Signal] = {}  # a task that is not here has been withdrawn
        cache = MemoryCache()
        for _ in range(workers):
            workspace = Workspace(graph, cache)
            threading.Thread(target=self._work, args=[workspace], name="subcensus").start()

    def close(self) -> None:
        """The threads end after their current kernel step. Nobody waits for that."""
        self._signals.clear()
        for _ in range(self._workers):
            self._tasks.put(None)

    def capacity(self) -> Capacity:
        return Capacity(self._workers)

    def submit(self, tasks: Sequence[Task]) -> None:
        for task in tasks:
            self._signals[task.id] = Signal.GO_ON
            self._tasks.put(task)

    def collect(self, timeout: float) -> list[Outcome]:
        try:
            outcomes = [self._outcomes.get(timeout=timeout)]
        except queue.Empty:
            return []
        while not self._outcomes.empty():
            outcomes.append(self._outcomes.get())
        return [one for one in outcomes if self._signals.pop(one.task_id, None) is not None]

    def hurry(self, task_ids: Collection[str]) -> None:
        self._signals.update(dict.fromkeys(self._signals.keys() & task_ids, Signal.HURRY))

    def withdraw(self, task_ids: Collection[str]) -> None:
        for task_id in task_ids:
            self._signals.pop(task_id, None)

    def _work(self, workspace: Workspace) -> None:
        while task := self._tasks.get():
            if outcome := self._routines.perform(workspace, task, self._timer(task)):
                self._outcomes.put(outcome)

    def _timer(self, task: Task) -> TaskTimer:
        return TaskTimer(task.allowance, lambda: self._signals.get(task.id, Signal.WITHDRAW))
