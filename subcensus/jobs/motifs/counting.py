"""Counting one random graph inside a worker, in steps.

Where an exact count is expected to fit, the graph gets just that. Else it gets a census of its own,
by the job's method, with the worker as its master: the samples of that census are independent
replicates, and give each estimate the variance that is later taken off the spread.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple, TypeVar

from subcensus.engine.inline import CAPACITY, InlineExecutor
from subcensus.engine.master import Job, Master
from subcensus.engine.routines import Steps
from subcensus.engine.task import EVERYTHING, Task
from subcensus.engine.timer import TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.graph.graph import Graph
from subcensus.jobs.census.plan import CensusPlan
from subcensus.jobs.census.timed import TimedCensus
from subcensus.jobs.motifs.batch import Counts
from subcensus.jobs.routines import ROUTINES
from subcensus.methods.esu.counter import levels
from subcensus.methods.formula.queue import FormulaQueue
from subcensus.options.checked import Options
from subcensus.stats.tally import Tally

T = TypeVar("T")


class CountingSettings(NamedTuple):
    """How to count one graph. None is no limit."""

    exact_by: str | None  # the method of an exact count, if one is to be tried
    exact_seconds: float | None  # after which that is given up
    method: str  # of the census that follows
    seconds: float | None


class _ChildWorkspace(Workspace):
    """A random graph's workspace. It borrows ESU's memo, which serves any graph of that size."""

    def __init__(self, graph: Graph, parent: Workspace) -> None:
        super().__init__(graph)
        self._parent = parent

    def private(self, key: str, build: Callable[[], T], timer: TaskTimer) -> T:
        if key.startswith("esu ") and self.graph.vertices == self._parent.graph.vertices:
            return self._parent.private(key, build, timer)
        return super().private(key, build, timer)


def count(
    graph: Graph, parent: Workspace, options: Options, settings: CountingSettings, timer: TaskTimer
) -> Steps[Counts]:
    executor = InlineExecutor(_ChildWorkspace(graph, parent), ROUTINES, timer)
    if settings.exact_by:
        if settings.exact_by == "esu":
            steps = _walk_all(executor, options)
        elif settings.exact_by == "formula":
            steps = _sum_all(executor, FormulaQueue(options, graph.summary()))
        else:
            exact = replace(options, method=settings.exact_by, exact=True, precision=None)
            steps = _census(graph, executor, exact, None, timer)
        limit = timer.seconds() + (settings.exact_seconds or math.inf)
        try:
            while True:
                next(steps)
                if timer.seconds() > limit:
                    break
                yield
        except StopIteration as end:
            return end.value
    options = replace(options, method=settings.method)
    return (yield from _census(graph, executor, options, settings.seconds, timer))


def _walk_all(executor: InlineExecutor, options: Options) -> Steps[Counts]:
    """ESU as one slice: on a small graph a master's planning would cost more than the count."""
    windows, tally = (EVERYTHING,) * levels(options.k), Tally()
    task = Task(
        routine="esu",
        k=options.k,
        allowance=CAPACITY.longest,
        windows=windows,
        classes=options.classes,
        patterns=options.patterns,
    )
    while True:
        found = executor.run(task).findings
        tally = Tally.merge([tally, found.tally])
        if found.cursor is None:
            return Counts.counted("esu", tally)
        task = replace(task, cursor=found.cursor)
        yield


def _sum_all(executor: InlineExecutor, queue: FormulaQueue) -> Steps[Counts]:
    """The formula as one range, with no master: its planning would cost more than the count."""
    while True:
        assignment = queue.next_remainder(1, CAPACITY.longest) or queue.issue(
            *queue.take(queue.total), CAPACITY.longest, expected=0.0
        )
        queue.accept(assignment, executor.run(assignment.task))
        if estimates := queue.estimates():
            return Counts.estimated(estimates, covered=1.0)
        yield


def _census(
    graph: Graph,
    executor: InlineExecutor,
    options: Options,
    seconds: float | None,
    timer: TaskTimer,
) -> Steps[Counts]:
    summary = graph.summary()
    timed = replace(options, deadline=seconds)
    plan = TimedCensus(CensusPlan(timed, summary, rules_out=False), seconds or math.inf)
    job = Job(replace(options, deadline=None), summary, plan)
    master = Master(job, executor, clock=timer.seconds)
    while master.step() and not plan.stop_reason():
        yield
    counts = Counts.of(plan)
    assert counts is not None, "a census without a deadline ends only with an answer"
    return counts
