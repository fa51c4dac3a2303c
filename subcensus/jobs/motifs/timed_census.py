"""A census that is only a part of its job, and so has a time of its own."""

from subcensus.engine.answer import StopReason
from subcensus.engine.budget import Budget
from subcensus.engine.queue import Assignment
from subcensus.graph.graph import Summary
from subcensus.jobs.census.plan import CensusPlan
from subcensus.jobs.motifs.batch import Counts, has_intervals
from subcensus.options.checked import Options
from subcensus.stats.estimates import Estimates

_OVERTIME = 1.3  # a census that has no intervals at its end gets this many times as long


class TimedCensus(CensusPlan):
    """It ends after `seconds`, or as soon after that as it has intervals.

    Once `ending` is set, its tasks are withdrawn and its estimates never change.
    """

    def __init__(
        self, options: Options, summary: Summary, seconds: float, rules_out: bool = True
    ) -> None:
        super().__init__(options, summary, rules_out)
        self.ending: StopReason | None = None
        self._end = seconds
        self._final: Estimates | None = None

    def next_task(self, budget: Budget) -> Assignment | None:
        while not self.stop_reason():
            end = min(self._end, budget.deadline)
            if budget.elapsed < end:
                left = min(budget.left, (end - budget.elapsed) * budget.capacity.share)
                assignment = super().next_task(budget._replace(deadline=end, left=left))
                if assignment or budget.in_flight:
                    return assignment
            if end == budget.deadline:
                break
            if has_intervals(self.methods):
                self._end_with(StopReason.DEADLINE)
            self._end = _OVERTIME * max(end, budget.elapsed)
        return None

    def stop_reason(self) -> StopReason | None:
        if not self.ending and (reason := super().stop_reason()):
            self._end_with(reason)
        return self.ending

    def estimates(self) -> Estimates | None:
        return self._final or super().estimates()

    def counts(self) -> Counts | None:
        estimates = self.estimates()
        return Counts.estimated(estimates, self.methods.covered()) if estimates else None

    def _end_with(self, reason: StopReason) -> None:
        self._final, self.ending = super().estimates(), reason
        self.close()
