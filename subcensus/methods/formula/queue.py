"""The formula on the master's side: add up the tasks' sums, then solve for the classes."""

import math
from dataclasses import replace
from itertools import zip_longest

from subcensus.engine.budget import Budget
from subcensus.engine.exact import ExactAttempt
from subcensus.engine.queue import Assignment, Piece
from subcensus.engine.ranges import RangeQueue, range_of
from subcensus.engine.shares import OVERRUN, RISKED_SHARE
from subcensus.engine.sizer import TaskSizer
from subcensus.engine.task import Findings, Task
from subcensus.graph.graph import Summary
from subcensus.methods.formula.counts import class_counts, stars_of
from subcensus.methods.formula.effort import Effort
from subcensus.methods.plan import MethodQueue
from subcensus.options.checked import Options
from subcensus.stats.estimates import Estimates
from subcensus.stats.tally import Tally

NAME = "formula"


class BlockQueue(RangeQueue):
    def __init__(self, template: Task, effort: Effort) -> None:
        self.effort = effort
        sizer = TaskSizer(1, least=1, guess=effort.seconds / effort.blocks)
        super().__init__(template, [(0, effort.blocks)], sizer)

    def size_done(self, task: Task, findings: Findings) -> float:
        """A block counts by its foreseen effort, so one that holds a hub counts for many."""
        return self.items * self.item_size * self.effort.share_of(range_of(task, findings))

    def remainder(self, piece: Piece, task: Task, findings: Findings) -> Task | None:
        """A block that was left part-way gets a task of its own."""
        turn, *inside = findings.cursor or ()
        if not inside:
            return super().remainder(piece, task, findings)
        if turn + 1 in range_of(task):
            super().remainder(piece, task, replace(findings, cursor=(turn + 1,)))
        return replace(task, windows=((turn, 1),), cursor=findings.cursor)


class FormulaQueue(BlockQueue, MethodQueue):
    """It has no estimates until it is exact, and takes no samples for `max_tasks` to count."""

    def __init__(self, options: Options, summary: Summary) -> None:
        super().__init__(Task(routine=NAME, k=options.k), Effort(summary, options.k))
        self._options, self._summary = options, summary
        self._sums: list[int] = []
        self.gave_up = False  # whether a task has found its preparation too slow

    def collect(self, piece: Piece, task: Task, findings: Findings) -> None:
        if findings.data.get("gave_up"):
            self.gave_up = True
        else:
            self._sums = [*map(sum, zip_longest(self._sums, findings.data["sums"], fillvalue=0))]

    def gives_intervals(self) -> bool:
        return False

    def estimates(self) -> Estimates | None:
        if not self.finished:
            return None
        k, summary = self._options.k, self._summary
        counts = class_counts(k, summary.directed, self._sums, stars_of(summary, k - 1))
        wanted = self._options.classes or counts
        return Estimates.counted(NAME, Tally.of({code: counts.get(code, 0) for code in wanted}))


class FormulaAttempt(ExactAttempt[MethodQueue]):
    """At k=5 the workers first count the triangles on every edge, which tells the master nothing.

    That is a fifth of the whole or less. So where it takes more than the share of the time that may
    be risked, the tasks give up, and the attempt waits until there is much more time.
    """

    queue: FormulaQueue

    def __init__(self, queue: FormulaQueue) -> None:
        super().__init__(queue, queue.effort.seconds, queue.effort.least_seconds)
        self._seconds_offered = 0.0

    def fits(self, seconds: float, most_warm_up: float = math.inf) -> bool:
        too_few = self.queue.gave_up and seconds < OVERRUN * self._seconds_offered
        return not too_few and super().fits(seconds, most_warm_up)

    def next_task(self, budget: Budget, seconds: float = math.inf) -> Assignment | None:
        may_give_up = self.queue.template.k == 5 and math.isfinite(seconds) and not self.progress()
        if may_give_up and len(self.queue.pieces) >= budget.own_workers:
            return None  # a task that was queued behind the first would risk as much again
        self.queue.gave_up, self._seconds_offered = False, seconds
        limit = RISKED_SHARE * seconds / budget.own_workers
        options = {"give_up_after": limit} if math.isfinite(limit) else {}
        self.queue.template = replace(self.queue.template, options=options)
        return super().next_task(budget, seconds)
