"""The plan of a census: its methods, the classes that are ruled out, and the result."""

from dataclasses import replace

import numpy as np

from subcensus.arrays import Array
from subcensus.classes.coding import check_fits
from subcensus.engine.answer import Header, Status, StopReason, known
from subcensus.engine.budget import Budget
from subcensus.engine.plan import JobPlan, Plan
from subcensus.engine.queue import Assignment
from subcensus.engine.shares import RISKED_SHARE
from subcensus.graph.graph import Summary
from subcensus.jobs.census.methods import plan_of_methods
from subcensus.jobs.census.precision import PrecisionRule
from subcensus.jobs.census.result import TRAITS, Result
from subcensus.jobs.census.zeros.check import ZeroCheck, is_worth_checking
from subcensus.methods.plan import MethodPlan, listed_classes
from subcensus.options.checked import Options
from subcensus.records import Record
from subcensus.stats.estimates import Columns, Estimates, Total
from subcensus.stats.tally import Tally

_TOO_LITTLE = (
    "Too little was sampled for error bars, so the estimates may be far off. Allow more time or "
    "tasks."
)


class CensusPlan(JobPlan):
    """With `rules_out`, it spends a task on finding the classes that the graph cannot hold.

    `options` say what the methods count. `asked` are the user's, where a view makes those differ.
    """

    def __init__(
        self,
        options: Options,
        summary: Summary,
        rules_out: bool = True,
        asked: Options | None = None,
    ) -> None:
        self._options, self._summary, self._asked = options, summary, asked or options
        check_fits(options.k, summary.type_names, summary.directed)
        self._listed = listed_classes(options, summary)
        listed = listed_classes(asked, summary) if asked else self._listed
        self._lists_all_asked = listed is not None
        self._start_methods(options.classes)
        self._zeros: ZeroCheck | None = None
        if rules_out and is_worth_checking(options, self.methods):
            self._zeros = ZeroCheck(options, summary, self._listed)
        self._zeros_applied = False  # whether the methods have stopped working on them

    def parts(self) -> list[Plan]:
        return [self.methods, self._zeros] if self._zeros else [self.methods]

    def next_task(self, budget: Budget) -> Assignment | None:
        if zeros := self._zeros:
            if assignment := zeros.task_beside(self.methods, budget):
                return assignment
            if zeros.comes_first and zeros.is_busy():
                return None
            if len(zeros.absent) and not self._zeros_applied:
                self._leave_out(zeros, budget)
        return self.methods.next_task(budget)

    def progress(self) -> float:
        return max(self.methods.progress(), self._rule.progress() if self._rule else 0.0)

    def answer_rows(self) -> int:
        return self.methods.answer_rows()

    def stop_reason(self) -> StopReason | None:
        zeros, rule = self._zeros, self._rule
        if zeros and not self._zeros_applied and zeros.rules_out_all():
            self._restart_methods(())
        if reason := self.methods.stop_reason():
            return reason
        if rule is None or (zeros and zeros.is_busy()):
            return None
        if rule.is_due() and (estimates := self.estimates()):
            rule.check(estimates)
        return rule.reason

    def _start_methods(self, classes: tuple[int, ...] | None) -> None:
        options = replace(self._options, classes=classes)
        self.methods = plan_of_methods(options, self._summary)
        precision = options.precision
        named = bool(self._asked.classes) and self._lists_all_asked
        self._rule = PrecisionRule(options, precision, self.methods, named) if precision else None

    def _restart_methods(self, classes: tuple[int, ...]) -> None:
        self.methods.close()
        self._start_methods(classes)
        self._zeros_applied = True

    def _leave_out(self, zeros: ZeroCheck, budget: Budget) -> None:
        """Starting again spares the exact attempts these classes too, but loses the work so far."""
        early = max(self.methods.progress(), budget.elapsed / budget.deadline) < RISKED_SHARE
        if (named := self._options.classes) and (early or zeros.comes_first):
            self._restart_methods(tuple(np.setdiff1d(named, zeros.absent).tolist()))
        else:
            self.methods.switch_off(zeros.absent_rows().tolist())
            self._zeros_applied = self.methods.samples() > 0  # until then no sampler may be chosen

    def estimates(self) -> Estimates | None:
        estimates = self.methods.estimates()
        if estimates is None or self._listed is None:
            return estimates
        if self._zeros and len(absent := self._zeros.absent_rows()):
            estimates = estimates.with_rows(Columns.zeros(estimates.method, absent))
        estimates = estimates.listing(self._listed)
        return self._with_bounds_of_trees(estimates) if self._options.classes else estimates

    def _with_bounds_of_trees(self, estimates: Estimates) -> Estimates:
        """Slices cannot bound a class that they have not seen. Trees that lost the trial can."""
        columns = estimates.columns
        unbounded = (columns.estimate == 0) & np.isnan(columns.high)
        for part in self.methods.parts() if unbounded.any() else ():
            if not (isinstance(part, MethodPlan) and part.routines() == {"trees"}):
                continue
            if drawn := part.estimates():
                bounds = drawn.listing(columns.codes).columns.high
                columns = columns._replace(high=np.where(unbounded, bounds, columns.high))
        return replace(estimates, columns=columns)

    def traits(self) -> Array | None:
        """The graph's, if they are known to rule out a class."""
        return self._zeros.table if self._zeros else None

    def answer(self, header: Header) -> Result:
        return Result(**self.fields(header, self.estimates()))

    def fields(self, header: Header, found: Estimates | None) -> Record:
        """The arguments of the result with these estimates."""
        estimates = found or Estimates("esu", Columns.counted("esu", Tally()), Total())
        columns = estimates.columns._asdict()
        asked, traits = self._asked, self.traits()
        if traits is not None and not self._lists_all_asked:
            columns[TRAITS] = traits
        return vars(header) | {
            "warnings": header.warnings + estimates.warnings + self._warnings(header, found),
            "exact": estimates.exact,
            "search": self.methods.search(),
            "induced": asked.induced,
            "connected": asked.connected,
            "_columns": columns,
            "_total": [*map(known, estimates.total)],
            "_all_wanted": asked.classes is None,
            "_type_names": self._summary.type_names,
            "_wanted": [one.id for one in asked.named_classes(self._summary.directed)],
            "_has_all_seen": estimates.has_all_seen,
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
        if self._rule and header.stop_reason in (StopReason.PRECISION, StopReason.TOO_RARE):
            return self._rule.warnings(estimates)
        if not estimates.exact and (self._options.exact or self._options.precision):
            goal = "count was exact" if self._options.exact else "precision was met"
            return [f"The job stopped before the {goal}. Allow more time or tasks."]
        return too_little
