"""The census of the real graph, held to its share of the time."""

import math

from subcensus.engine.answer import StopReason
from subcensus.engine.plan import Budget
from subcensus.engine.task import Outcome, Task
from subcensus.graph.graph import Summary
from subcensus.jobs.census import kind as census
from subcensus.jobs.census.plan import CensusPlan
from subcensus.jobs.motifs.batch import Counts, has_intervals
from subcensus.jobs.motifs.counting import OVERTIME
from subcensus.options.checked import Options
from subcensus.options.table import DEFAULT_DEADLINE
from subcensus.stats.estimates import Estimates

# Its error weighs as much in a z-score as that of all the random graphs together, but they must
# also be made, and be many.
_SHARE = 0.3


class RealCensus(CensusPlan):
    """Once `ending` is set, its estimates never change."""

    def __init__(self, options: Options, summary: Summary) -> None:
        super().__init__(options, summary, census.track(options, summary))
        self.ending: StopReason | None = None
        self.seconds = 0.0  # of work
        self._final: Estimates | None = None
        self._issued: set[str] = set()
        self._end = math.inf
        if not (options.exact or options.max_tasks or (options.precision and not options.deadline)):
            self._end = _SHARE * options.deadline if options.deadline else DEFAULT_DEADLINE

    def next_task(self, budget: Budget) -> Task | None:
        while not self.ending:
            end = min(self._end, budget.deadline)
            left = min(budget.left, (end - budget.elapsed) * budget.capacity.share)
            in_time = budget.elapsed < end
            if in_time and (task := super().next_task(budget._replace(deadline=end, left=left))):
                self._issued.add(task.id)
                return task
            if in_time and self._issued:
                break
            if reason := super().stop_reason():
                self._close(reason)
            elif end == budget.deadline:
                break
            elif has_intervals(self._track.estimates(), self._track):
                self._close(StopReason.DEADLINE)
            else:
                self._end = OVERTIME * max(end, budget.elapsed)
        return None

    def accept(self, task: Task, outcome: Outcome) -> None:
        self._issued.discard(task.id)
        self.seconds += outcome.seconds
        if not self.ending:
            super().accept(task, outcome)
            if reason := super().stop_reason():
                self._close(reason)

    def unwanted(self) -> set[str]:
        unwanted = set(self._issued) if self.ending else super().unwanted()
        self._issued -= unwanted
        return unwanted

    def shareable(self, budget: Budget) -> set[str]:
        return set() if self.ending else super().shareable(budget)

    def estimates(self) -> Estimates | None:
        return self._final or super().estimates()

    def counts(self) -> Counts | None:
        estimates = self.estimates()
        return Counts.estimated(estimates, self._track) if estimates else None

    def _close(self, reason: StopReason) -> None:
        self._final, self.ending = super().estimates(), reason
