"""The executor of the library and the command: threads, since kernels release the GIL."""

import os
import queue
import threading
import time
from collections.abc import Collection, Sequence

from subcensus.engine.executor import Capacity
from subcensus.engine.routines import Routines
from subcensus.engine.shares import BRIEF_TASK
from subcensus.engine.task import Outcome, Task
from subcensus.engine.timer import Signal, TaskTimer
from subcensus.engine.workspace import MemoryCache, Workspace
from subcensus.graph.graph import Graph

# On a graph of fewer entries, starting the threads can take longer than the whole job.
_FEW_ENTRIES = 1 << 13


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class ThreadExecutor:
    """On a small graph, the master's own thread runs the tasks of the first few milliseconds."""

    retried = 0

    def __init__(self, graph: Graph, workers: int, routines: Routines) -> None:
        self._routines = routines
        self._workers = workers
        self._tasks: queue.SimpleQueue[Task | None] = queue.SimpleQueue()
        self._outcomes: queue.SimpleQueue[Outcome] = queue.SimpleQueue()
        self._signals: dict[str, Signal] = {}  # a task that is not here has been withdrawn
        self._graph, self._cache = graph, MemoryCache()
        self._own: Workspace | None = Workspace(graph, self._cache)  # None once threads run
        self._own_until = time.perf_counter() + BRIEF_TASK
        if len(graph.csr.neighbours) >= _FEW_ENTRIES:
            self._start_threads()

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
        if self._own:
            return self._run_here(self._own)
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

    def _run_here(self, workspace: Workspace) -> list[Outcome]:
        """A task that takes too long is withdrawn, and run again by a thread."""

        def signal() -> Signal:
            return Signal.GO_ON if time.perf_counter() < self._own_until else Signal.WITHDRAW

        task = None if self._tasks.empty() else self._tasks.get()
        if task is None or task.id not in self._signals:
            return []
        if outcome := self._routines.perform(workspace, task, TaskTimer(task.allowance, signal)):
            del self._signals[task.id]
            return [outcome]
        for waiting in [task, *(self._tasks.get() for _ in range(self._tasks.qsize()))]:
            self._tasks.put(waiting)
        self._start_threads()
        return []

    def _start_threads(self) -> None:
        others = [Workspace(self._graph, self._cache) for _ in range(self._workers - 1)]
        workspaces, self._own = [self._own, *others], None
        for workspace in workspaces:
            threading.Thread(target=self._work, args=[workspace], name="subcensus").start()

    def _work(self, workspace: Workspace) -> None:
        while task := self._tasks.get():
            if outcome := self._routines.perform(workspace, task, self._timer(task)):
                self._outcomes.put(outcome)

    def _timer(self, task: Task) -> TaskTimer:
        return TaskTimer(task.allowance, lambda: self._signals.get(task.id, Signal.WITHDRAW))
