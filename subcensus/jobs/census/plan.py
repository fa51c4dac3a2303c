"""The plan of a census: a track, the precision rule, and the result."""

import numpy as np

from subcensus.arrays import Ints
from subcensus.classes.catalog import all_classes, number_of_classes
from subcensus.engine.answer import Header, Status, StopReason, known
from subcensus.engine.plan import Budget, Plan
from subcensus.engine.task import Outcome, Task
from subcensus.graph.graph import Summary
from subcensus.jobs.census.result import Result
from subcensus.methods.plan import Track
from subcensus.options.checked import Options
from subcensus.records import Record
from subcensus.stats.estimates import Columns, Estimates, Total
from subcensus.stats.tally import Tally

_MOST_CLASSES_LISTED = 1000
# Stopping at the first narrow interval picks the runs whose variance came out too low. Waiting
# for this many tasks, and looking again only after a tenth more, keeps that effect small.
_TASKS_BEFORE_PRECISION = 30
_CHECK_GROWTH = 1.1
_TOO_LITTLE = (
    "Too little was sampled for error bars, so the estimates may be far off. Allow more time or "
    "tasks."
)


def listed_classes(options: Options, directed: bool) -> Ints | None:
    """The classes that a result lists even if unseen; None if it lists only the seen ones."""
    if options.classes is not None:
        return np.array(options.classes, np.int64)
    few = number_of_classes(options.k, directed) <= _MOST_CLASSES_LISTED
    return all_classes(options.k, directed) if few else None


class CensusPlan(Plan):
    def __init__(self, options: Options, summary: Summary, track: Track) -> None:
        self._options = options
        self._listed = listed_classes(options, summary.directed)
        self._track = track
        self._next_check = float(_TASKS_BEFORE_PRECISION)
        self._nearness = 0.0  # the share of the tasks that the precision needs

    def routines(self) -> set[str]:
        return self._track.routines()

    def next_task(self, budget: Budget) -> Task | None:
        return self._track.next_task(budget)

    def accept(self, task: Task, outcome: Outcome) -> None:
        self._track.accept(task, outcome)

    def unwanted(self) -> set[str]:
        return self._track.unwanted()

    def shareable(self, budget: Budget) -> set[str]:
        return self._track.shareable(budget)

    def progress(self) -> float:
        return max(self._track.progress(), self._nearness)

    def size(self) -> int:
        return self._track.size()

    def stop_reason(self) -> StopReason | None:
        if reason := self._track.stop_reason():
            return reason
        if self._options.precision and self._track.samples() >= self._next_check:
            self._next_check = self._track.samples() * _CHECK_GROWTH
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
        self._track.switch_off(columns.codes[errors <= precision].tolist())

    def estimates(self) -> Estimates | None:
        estimates = self._track.estimates()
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
            "search": self._track.search(),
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
