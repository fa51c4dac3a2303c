"""Counting one random graph inside a worker, in steps.

Where an exact count is expected to fit, the graph gets just that. Else it gets a census of its own,
by the job's method, with the worker as its master: the samples of that census are independent
replicates, and give each estimate the variance that is later taken off the spread.
"""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple, TypeVar

from subcensus.engine.executor import Capacity
from subcensus.engine.plan import Budget
from subcensus.engine.task import EVERYTHING, Outcome, Task
from subcensus.engine.timer import TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.graph.graph import Graph
from subcensus.jobs.census import kind as census
from subcensus.jobs.census.plan import CensusPlan
from subcensus.jobs.motifs.batch import Counts, has_intervals
from subcensus.jobs.motifs.shuffle import Steps
from subcensus.jobs.routines import ROUTINES
from subcensus.methods.esu.counter import levels
from subcensus.options.checked import Options
from subcensus.stats.tally import Tally

T = TypeVar("T")

_LONGEST_STEP = 0.05  # seconds; a hurried task is left sooner
_ALONE = Capacity(workers=1, overhead=5e-4, longest=_LONGEST_STEP)
OVERTIME = 1.3  # a census that has no intervals by its deadline gets this many times as long


class Fineness(NamedTuple):
    """How to count one graph. None is no limit."""

    exact_by: str | None  # the method of an exact count, if one is to be tried
    exact_seconds: float | None  # after which that is given up
    method: str  # of the census that follows
    seconds: float | None


class Shift:
    """The clock and the timer of one graph's work, which may be spread over several tasks."""

    def __init__(self, timer: TaskTimer) -> None:
        self._earlier = 0.0
        self.resume(timer)

    def resume(self, timer: TaskTimer) -> None:
        self._timer, self._began = timer, time.perf_counter()

    def pause(self) -> None:
        self._earlier = self.seconds()

    def seconds(self) -> float:
        return self._earlier + time.perf_counter() - self._began

    def timer(self, allowance: float) -> TaskTimer:
        return TaskTimer(allowance, self._timer.check)


class _Annex(Workspace):
    """A random graph's workspace. It borrows ESU's memo of codes, which serves any such graph."""

    def __init__(self, graph: Graph, main: Workspace) -> None:
        super().__init__(graph)
        self._main = main

    def private(self, key: str, build: Callable[[], T], timer: TaskTimer) -> T:
        if key.startswith("esu "):
            return self._main.private(key, build, timer)
        return super().private(key, build, timer)


def count(
    graph: Graph, main: Workspace, options: Options, fineness: Fineness, shift: Shift
) -> Steps[Counts]:
    workspace, counts = _Annex(graph, main), None
    limit = shift.seconds() + (fineness.exact_seconds or math.inf)
    if fineness.exact_by == "esu":
        counts = yield from _walk_all(workspace, options, limit, shift)
    elif fineness.exact_by:
        exact = replace(options, method=fineness.exact_by, exact=True, precision=None)
        counts = yield from _census(workspace, exact, math.inf, limit, shift)
    if counts is None:
        options, seconds = replace(options, method=fineness.method), fineness.seconds or math.inf
        counts = yield from _census(workspace, options, seconds, math.inf, shift)
    assert counts is not None
    return counts


def _walk_all(
    workspace: Workspace, options: Options, limit: float, shift: Shift
) -> Steps[Counts | None]:
    """ESU as one slice: on a small graph a master's planning would cost more than the count."""
    task = Task(
        routine="esu",
        k=options.k,
        seed=0,
        allowance=_LONGEST_STEP,
        expected=0.0,
        windows=(EVERYTHING,) * levels(options.k),
        classes=options.classes,
    )
    tally = Tally()
    while True:
        found = ROUTINES["esu"].run(workspace, task, shift.timer(task.allowance))
        tally = Tally.merge([tally, found.tally])
        if found.cursor is None:
            return Counts.counted("esu", tally)
        if shift.seconds() > limit:
            return None
        task = replace(task, cursor=found.cursor)
        yield


def _census(
    workspace: Workspace, options: Options, deadline: float, limit: float, shift: Shift
) -> Steps[Counts | None]:
    """Preparation takes at most half its deadline. None if the shift's clock reaches `limit`."""
    summary = workspace.graph.summary()
    options = replace(options, deadline=deadline if math.isfinite(deadline) else None)
    track = census.track(options, summary)
    plan, began = CensusPlan(options, summary, track), shift.seconds()
    while not plan.stop_reason():
        if shift.seconds() > limit:
            return None
        elapsed = shift.seconds() - began
        budget = Budget(elapsed, deadline, deadline - elapsed, _ALONE, 0)
        task = plan.next_task(budget) if elapsed < deadline else None
        if task is not None:
            plan.unwanted()
            timer = shift.timer(task.allowance)
            found = ROUTINES[task.routine].run(workspace, task, timer)
            began += max(timer.setup - deadline / 2, 0.0)
            plan.accept(task, Outcome(task.id, found, timer.seconds(), timer.setup))
        elif math.isinf(deadline) or has_intervals(track.estimates(), track):
            break
        else:
            deadline = OVERTIME * max(deadline, elapsed)
        yield
    estimates = track.estimates()
    return Counts.estimated(estimates, track) if estimates else None
