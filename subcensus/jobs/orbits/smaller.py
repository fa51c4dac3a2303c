"""Exact rows at the sizes below k, for a job that may have to estimate the rest.

They cost far less than rows at k, and also bound the larger counts.
"""

import math
from dataclasses import replace

from subcensus.classes.codes import MIN_K
from subcensus.engine.answer import StopReason
from subcensus.engine.budget import Budget
from subcensus.engine.exact import ExactAttempt
from subcensus.engine.plan import Plan
from subcensus.engine.queue import Assignment
from subcensus.engine.shares import OVERRUN
from subcensus.graph.graph import Summary
from subcensus.jobs.orbits.counted import CountedRows
from subcensus.jobs.orbits.options import OrbitOptions
from subcensus.records import Record


def close_unless_it_fits(attempt: ExactAttempt[CountedRows], budget: Budget, share: float) -> None:
    """`share` is of the time that is left."""
    rows = attempt.queue
    preparing = 0 if rows.progress() else budget.capacity.workers * rows.least_preparation
    if rows.gave_up or not attempt.fits(share * budget.work_to_deadline - preparing):
        rows.close()


def give_up_after(rows: CountedRows, seconds: float) -> None:
    limit = {"give_up_after": seconds} if math.isfinite(seconds) else {}
    rows.template = replace(rows.template, options=limit)


class SmallerRows(Plan):
    """One size after another up to `largest`, while each leaves time for the draws."""

    def __init__(self, options: OrbitOptions, summary: Summary, largest: int) -> None:
        sizes = (replace(options, k=k, classes=None) for k in range(MIN_K, largest + 1))
        self._queues = [CountedRows(one, summary) for one in sizes]
        self._attempts = [ExactAttempt(queue, queue.guess) for queue in self._queues]

    def parts(self) -> list[CountedRows]:
        return self._queues

    @property
    def counted(self) -> int:
        """The largest size at which every row is exact, or 0."""
        return max((queue.template.k for queue in self._queues if queue.finished), default=0)

    @property
    def ended(self) -> bool:
        return all(queue.finished or queue.closed for queue in self._queues)

    def kept(self) -> list[CountedRows]:
        """Those whose rows the answer needs."""
        return [queue for queue in self._queues if queue.template.k >= self.counted]

    def blocks(self) -> list[Record]:
        return [block | {"k": queue.template.k} for queue in self.kept() for block in queue.blocks]

    def stop_reason(self) -> StopReason | None:
        return None

    def next_task(self, budget: Budget) -> Assignment | None:
        """None while it waits for its tasks, and once it has `ended`."""
        if self.ended:
            return None
        attempt = next(one for one in self._attempts if not one.queue.finished)
        close_unless_it_fits(attempt, budget, 1 / OVERRUN)
        give_up_after(attempt.queue, budget.left / OVERRUN)
        assignment = attempt.next_task(budget)
        if not (assignment or attempt.is_busy()):
            self.close()
        return assignment
