"""The plan of a census: its methods, the precision rule, and the result."""

import numpy as np

from subcensus.engine.answer import Header, Status, StopReason, known
from subcensus.engine.budget import Budget
from subcensus.engine.plan import JobPlan, Plan
from subcensus.engine.queue import Assignment
from subcensus.graph.graph import Summary
from subcensus.jobs.census.methods import plan_of_methods
from subcensus.jobs.census.result import Result
from subcensus.methods.plan import ENOUGH_SAMPLES, listed_classes
from subcensus.options.checked import Options
from subcensus.records import Record
from subcensus.stats.estimates import Columns, Estimates, Total
from subcensus.stats.tally import Tally

# Stopping at the first narrow interval picks the runs whose variance came out too low. Waiting
# for enough samples, and looking again only after a tenth more, keeps that effect small.
_CHECK_GROWTH = 1.1
_TOO_LITTLE = (
    "Too little was sampled for error bars, so the estimates may be far off. Allow more time or "
    "tasks."
)


class CensusPlan(JobPlan):
    def __init__(self, options: Options, summary: Summary) -> None:
        self.methods = plan_of_methods(options, summary)
        self._options = options
        self._listed = listed_classes(options, summary.directed)
        self._next_check = float(ENOUGH_SAMPLES)
        self._nearness = 0.0  # the share of the tasks that the precision needs

    def parts(self) -> list[Plan]:
        return [self.methods]

    def next_task(self, budget: Budget) -> Assignment | None:
        return self.methods.next_task(budget)

    def progress(self) -> float:
        return max(self.methods.progress(), self._nearness)

    def answer_rows(self) -> int:
        return self.methods.answer_rows()

    def stop_reason(self) -> StopReason | None:
        if reason := self.methods.stop_reason():
            return reason
        if self._options.precision and self.methods.samples() >= self._next_check:
            self._next_check = self.methods.samples() * _CHECK_GROWTH
            self._check_precision(self._options.precision)
        return StopReason.PRECISION if self._nearness >= 1 else None

    def _check_precision(self, precision: float) -> None:
        estimates = self.estimates()
        if estimates is None:
            return
        columns = estimates.columns
        if self._options.classes is None:  # a class that may not occur at all holds nothing up
            columns = columns.select(columns.estimate > 0)
        errors = columns.relative_error()
        worst = errors.max() if len(errors) else np.inf
        self._nearness = 1.0 if worst <= precision else (precision / worst) ** 2
        self.methods.switch_off(columns.codes[errors <= precision].tolist())

    def estimates(self) -> Estimates | None:
        estimates = self.methods.estimates()
        if estimates is None or self._listed is None:
            return estimates
        return estimates.listing(self._listed)

    def answer(self, header: Header) -> Result:
        return Result(**self.fields(header))

    def fields(self, header: Header) -> Record:
        """The arguments of the result."""
        found = self.estimates()
        estimates = found or Estimates("esu", Columns.counted("esu", Tally()), Total())
        return vars(header) | {
            "warnings": header.warnings + estimates.warnings + self._warnings(header, found),
            "exact": estimates.exact,
            "search": self.methods.search(),
            "_columns": estimates.columns._asdict(),
            "_total": [*map(known, estimates.total)],
            "_all_wanted": self._options.classes is None,
            "_unseen": found and [found.method, known(found.unseen_high)],
        }

    def _warnings(self, header: Header, estimates: Estimates | None) -> list[str]:
        too_little = [_TOO_LITTLE] if estimates and np.isnan(estimates.total.high) else []
        if header.status == Status.CANCELLED:
            return too_little
        if header.status != Status.DONE:
            return []
        if estimates is None:
            return ["No task finished by the deadline, so there is no estimate. Allow more time."]
        if header.stop_reason == StopReason.PRECISION:
            unseen = np.count_nonzero(estimates.columns.relative_error() > 1)
            missed = f"The precision holds for the classes that were seen; {unseen} were not."
            return [missed] if unseen else []
        if not estimates.exact and (self._options.exact or self._options.precision):
            goal = "count was exact" if self._options.exact else "precision was met"
            return [f"The job stopped before the {goal}. Allow more time or tasks."]
        return too_little
