"""The executor of the library and the command: threads, since kernels release the GIL."""

import os
import queue
import threading
from collections.abc import Collection, Sequence

from subcensus.graph.graph import Graph
from subcensus.methods.pace import Pace, Signal
from subcensus.methods.registry import perform
from subcensus.methods.workspace import MemoryShelf, Workspace
from subcensus.sampling.executor import Capacity
from subcensus.sampling.task import Outcome, Task

_OVERHEAD = 1e-4  # seconds of Python around a task


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class ThreadExecutor:
    retried = 0

    def __init__(self, graph: Graph, workers: int) -> None:
        self._workers = workers
        self._tasks: queue.SimpleQueue[Task | None] = queue.SimpleQueue()
        self._outcomes: queue.SimpleQueue[Outcome] = queue.SimpleQueue()
        self._signals: dict[str, Signal] = {}  # a task that is not here has been withdrawn
        shelf = MemoryShelf()
        for _ in range(workers):
            workspace = Workspace(graph, shelf)
            threading.Thread(target=self._work, args=[workspace], name="subcensus").start()

    def close(self) -> None:
        """The threads end after their current kernel step. Nobody waits for that."""
        self._signals.clear()
        for _ in range(self._workers):
            self._tasks.put(None)

    def capacity(self) -> Capacity:
        return Capacity(self._workers, overhead=_OVERHEAD)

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
            if outcome := perform(workspace, task, self._pace(task)):
                self._outcomes.put(outcome)

    def _pace(self, task: Task) -> Pace:
        return Pace(task.allowance, lambda: self._signals.get(task.id, Signal.WITHDRAW))
