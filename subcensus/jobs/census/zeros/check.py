"""The master's side of ruling classes out: one task, and whether and when it is worth its time.

The task may take a tenth of a job that names its classes, since it can end that job, and a
fiftieth of any other. So it waits while an exact count may be too short for that, and is left out
if the deadline is too near. It runs beside the counting, unless the job is a fixed plan.
"""

import math
from dataclasses import replace

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.classes.coding import Coding, without_types
from subcensus.engine.budget import Budget
from subcensus.engine.exact import ExactAttempt
from subcensus.engine.queue import Assignment, Piece
from subcensus.engine.ranges import RangeQueue
from subcensus.engine.shares import RISKED_SHARE, SIDE_SHARE, SMALL_SHARE
from subcensus.engine.task import Findings, Role, Task
from subcensus.graph.graph import Summary
from subcensus.jobs.census.methods import is_surely_short
from subcensus.jobs.census.zeros.traits import holds_no_class
from subcensus.methods.plan import Attempt, MethodPlan
from subcensus.options.checked import Options

# Seconds, on a large random graph, where nearly every access misses the cache.
_PER_EDGE, _PER_VERTEX, _PER_CLASS = 8e-8, 2.5e-7, 3e-6


class ZeroCheck(RangeQueue):
    """`listed` are the classes to rule on, if the result lists any that it has not seen.

    It rules on shapes, which is what `absent` holds.
    """

    def __init__(self, options: Options, summary: Summary, listed: Ints | None) -> None:
        self._listed = np.zeros(0, np.int64) if listed is None else listed
        self._coding = Coding.of(summary.type_names, summary.directed)
        classes = options.classes or (None if listed is None else tuple(listed.tolist()))
        template = Task(routine="zeros", k=options.k, role=Role.PROBE, classes=classes)
        super().__init__(template, [(0, 1)])
        self.absent: Ints = np.zeros(0, np.int64)
        self.table: Array | None = None  # the graph's traits, unless they rule nothing out
        # The numbers of such a job must not depend on the moment at which the outcome arrives.
        self.comes_first = bool(options.fraction or options.max_tasks)
        self._deadline = options.deadline or math.inf
        self._share = SMALL_SHARE if options.classes is None else SIDE_SHARE
        self._cost = _PER_EDGE * summary.edges + _PER_VERTEX * summary.vertices
        self._cost += _PER_CLASS * len(classes or ())

    def task_beside(self, methods: MethodPlan, budget: Budget) -> Assignment | None:
        if not (self.items_left and self._is_due(methods, budget)):
            return None
        task, size = self.take(1)
        # It is no share of the census, and so has no place on a chart of the search.
        return self.issue(replace(task, fraction=0.0), size, budget.capacity.longest, self._cost)

    def collect(self, piece: Piece, task: Task, findings: Findings) -> None:
        if findings.data:
            self.absent, self.table = findings.data["absent"], findings.data["table"]

    def absent_rows(self) -> Ints:
        """The listed classes whose shapes are absent."""
        shapes = without_types(self._listed, self.template.k, self._coding)
        return self._listed[np.isin(shapes, self.absent)]

    def rules_out_all(self) -> bool:
        if self.template.classes:
            return len(self.absent) == len(self.template.classes)
        return self.table is not None and holds_no_class(self.template.k, self.table)

    def _is_due(self, methods: MethodPlan, budget: Budget) -> bool:
        if self.comes_first:
            return self._cost <= self._share * self._deadline
        cost = self._cost + budget.capacity.overhead
        if cost > min(self._share * budget.work_to_deadline, RISKED_SHARE * budget.left):
            return False
        short = cost / self._share
        may_be_short = any(one.fits(short, RISKED_SHARE * short) for one in _attempts(methods))
        return bool(methods.samples()) or not may_be_short


def is_worth_checking(options: Options, methods: MethodPlan) -> bool:
    """If not, a first run need not compile the kernels of the check."""
    ends_exact = options.method == "formula" or (options.exact and options.deadline is None)
    if methods.stop_reason() or (ends_exact and options.classes is None):
        return False
    return not is_surely_short(options, _attempts(methods))


def _attempts(methods: MethodPlan) -> list[Attempt]:
    return [part for part in methods.parts() if isinstance(part, ExactAttempt)]
