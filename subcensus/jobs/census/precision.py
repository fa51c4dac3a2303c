"""The stop rule `precision`. It ends a job once each wanted class is precise, or too rare.

A class is too rare in two cases:

- It is unseen, and its upper bound is below one occurrence.
- The job has no other end, has sampled for `PATIENCE`, and the class's error is more than 100% in
  that much work: error² × work > PATIENCE. Errors fall with the root of the work, so this class
  would need more than PATIENCE / precision², which is over an hour at 5%. That is therefore also
  the most that any job samples, however many new classes it meets.
"""

import math

import numpy as np

from subcensus.arrays import Floats
from subcensus.engine.answer import StopReason
from subcensus.engine.shares import RISKED_SHARE
from subcensus.methods.plan import ENOUGH_SAMPLES, MethodPlan
from subcensus.options.checked import Options
from subcensus.options.table import DEFAULT_DEADLINE
from subcensus.output.wording import amount
from subcensus.readers.wording import counted
from subcensus.stats.estimates import Columns, Estimates

PATIENCE = DEFAULT_DEADLINE  # seconds of work, of all workers together

# Stopping at the first narrow interval picks the runs whose variance came out too low. Waiting
# for enough samples, and looking again only after a tenth more, keeps that effect small.
_CHECK_GROWTH = 1.1
_NEARLY_DONE = 0.99


class PrecisionRule:
    def __init__(
        self, options: Options, precision: float, methods: MethodPlan, named: bool
    ) -> None:
        """`named` says that each wanted class was asked for by itself."""
        self.reason: StopReason | None = None
        self._precision, self._methods = precision, methods
        self._named = named
        self._sums = options.sums_classes()
        self._patience = math.inf if options.deadline or options.max_tasks else PATIENCE
        self._next_check = float(ENOUGH_SAMPLES)
        self._work_before: float | None = None  # that was spent on choosing the sampler
        self._checked_at = 0.0  # seconds of work
        self._nearness = 0.0  # the share that was then done of the work that ends the job

    def is_due(self) -> bool:
        samples = self._methods.samples()
        if samples and self._work_before is None:
            self._work_before = self._methods.seconds_spent()
        if samples < ENOUGH_SAMPLES or self.reason:
            return False
        return samples >= self._next_check or self._checked_at < self._patience <= self._work()

    def progress(self) -> float:
        """Until the first check, the job is taken to wait for a class that it will not see."""
        work = self._work()
        nearness = min(self._methods.samples() / ENOUGH_SAMPLES, work / self._patience)
        if self._checked_at:
            nearness = self._nearness * work / self._checked_at
        return 1.0 if self.reason else min(nearness, _NEARLY_DONE)

    def check(self, estimates: Estimates) -> None:
        """Stop the job, or switch off the classes that it no longer waits for."""
        methods = self._methods
        self._next_check, self._checked_at = methods.samples() * _CHECK_GROWTH, self._work()
        columns = self._awaited(estimates)
        errors = columns.relative_error()
        precise, nearness = errors <= self._precision, self._nearness_by_class(columns, errors)
        self._nearness = float(nearness.min())
        if self._nearness >= 1:
            self.reason = StopReason.PRECISION if precise.all() else StopReason.TOO_RARE
        if self._sums:
            return  # a class of the methods is then a part of many rows
        # Slices go on counting a rare class, in case they end exact.
        methods.switch_off(columns.codes[precise if methods.covered() else nearness >= 1].tolist())

    def warnings(self, estimates: Estimates) -> list[str]:
        """For a job that this rule has ended."""
        columns = estimates.columns
        short = columns.select(columns.relative_error() > self._precision)
        unseen = short.select(short.estimate == 0)
        if self.reason != StopReason.TOO_RARE:
            count = len(unseen.codes)
            missed = f"The precision holds for the classes that were seen; {count} were not."
            return [missed] if count else []
        findings = []
        if not (self._named or columns.estimate.any()):
            findings.append(
                f"No class was seen{_bound('together they occur', estimates.total.high)}"
            )
        elif count := len(unseen.codes):
            bound = _bound("it occurs" if count == 1 else "each occurs", unseen.high.max())
            findings.append(f"{_classes(count)} never seen{bound}")
        if count := len(short.codes) - len(unseen.codes):
            findings.append(f"{_classes(count)} seen too seldom or unevenly for the precision.")
        longer = "To search for longer, set a deadline. " if self._work() >= self._patience else ""
        return [f"{' '.join(findings)} {longer}For a sure answer, ask for an exact count."]

    def _work(self) -> float:
        return max(self._methods.seconds_spent() - (self._work_before or 0.0), 0.0)

    def _awaited(self, estimates: Estimates) -> Columns:
        """A class that was neither named nor seen holds nothing up, unless none at all was seen."""
        columns = estimates.columns
        if self._named:
            return columns
        if columns.estimate.any():
            return columns.select(columns.estimate > 0)
        zero, high = np.zeros(1), np.array([estimates.total.high])  # all classes, as one
        return Columns.estimated(estimates.method, np.array([0]), zero, (zero, high), zero, zero)

    def _nearness_by_class(self, columns: Columns, errors: Floats) -> Floats:
        """The share done of the work after which it is precise or too rare; 1 or more if it is."""
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            nearness = (self._precision / errors) ** 2
            nearness = np.fmax(nearness, np.where(columns.estimate > 0, 0.0, 1 / columns.high))
            # Slices that have covered this much will soon be exact, which is worth the wait.
            waited = self._work() / self._patience * (self._methods.covered() < RISKED_SHARE)
            return np.where(errors**2 * waited > 1, np.maximum(nearness, waited), nearness)


def _classes(count: int) -> str:
    return counted(count, "class was", "classes were")


def _bound(subject: str, high: float) -> str:
    if math.isnan(high):
        return ", and this method gives no upper bound for that; the method trees does."
    return f": {subject} at most {amount(high)} times."
