"""A census that is only a part of its job, and so has a time of its own."""

import numpy as np

from subcensus.engine.answer import Header, StopReason
from subcensus.engine.budget import Budget
from subcensus.engine.plan import JobPlan, Plan
from subcensus.engine.queue import Assignment
from subcensus.jobs.census.plan import CensusPlan
from subcensus.jobs.census.result import Result
from subcensus.methods.plan import MethodPlan
from subcensus.records import Record
from subcensus.stats.estimates import Estimates
from subcensus.stats.estimator import FEWEST_FOR_INTERVAL

_OVERTIME = 1.3  # a census that has no intervals at its end gets this many times as long


class TimedCensus(JobPlan):
    """It ends after `seconds`, or as soon after that as it has intervals.

    Once `ending` is set, its tasks are withdrawn and its estimates never change.
    """

    def __init__(self, census: CensusPlan, seconds: float) -> None:
        self.census, self.seconds = census, seconds
        self.ending: StopReason | None = None
        self._overtime_end = 0.0
        self._final: Estimates | None = None

    def parts(self) -> list[Plan]:
        return [self.census]

    def routines(self) -> set[str]:
        return self.census.routines()

    def progress(self) -> float:
        return self.census.progress()

    def answer_rows(self) -> int:
        return self.census.answer_rows()

    def next_task(self, budget: Budget) -> Assignment | None:
        while not self.stop_reason():
            end = min(max(self.seconds, self._overtime_end), budget.deadline)
            if budget.elapsed < end:
                left = min(budget.left, (end - budget.elapsed) * budget.capacity.share)
                assignment = self.census.next_task(budget._replace(deadline=end, left=left))
                if assignment or budget.in_flight:
                    return assignment
            if end == budget.deadline:
                break
            if _has_intervals(self.census.methods) and self.census.estimates():
                self._end_with(StopReason.DEADLINE)
            self._overtime_end = _OVERTIME * max(end, budget.elapsed)
        return None

    def stop_reason(self) -> StopReason | None:
        if not self.ending and (reason := self.census.stop_reason()):
            self._end_with(reason)
        return self.ending

    def estimates(self) -> Estimates | None:
        return self._final or self.census.estimates()

    def fields(self, header: Header) -> Record:
        return self.census.fields(header, self.estimates())

    def answer(self, header: Header) -> Result:
        return Result(**self.fields(header))

    def _end_with(self, reason: StopReason) -> None:
        self._final, self.ending = self.census.estimates(), reason
        self.close()


def _has_intervals(plan: MethodPlan) -> bool:
    estimates = plan.estimates()
    if estimates is None or estimates.exact:
        return estimates is not None
    errors = estimates.columns.std_error[estimates.columns.estimate > 0]
    return plan.samples() >= FEWEST_FOR_INTERVAL and bool(np.isfinite(errors).all())
