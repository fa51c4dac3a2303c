"""The formula on the master's side: add up the tasks' sums, then solve for the classes."""

from itertools import zip_longest

from subcensus.engine.answer import StopReason
from subcensus.engine.plan import Budget
from subcensus.engine.ranges import Shares
from subcensus.engine.task import Outcome, Task
from subcensus.graph.graph import Summary
from subcensus.methods.formula.counts import class_counts
from subcensus.methods.formula.effort import Effort
from subcensus.methods.plan import Track
from subcensus.options.checked import Options
from subcensus.stats.estimates import Estimates
from subcensus.stats.tally import Tally

NAME = "formula"

_SECONDS_PER_ENTRY = 3e-9  # sizes the first tasks only


class FormulaTrack(Track):
    """No estimates until it is exact. It takes no samples, so `max_tasks` does not end it."""

    def __init__(self, options: Options, summary: Summary) -> None:
        self._options = options
        self._summary = summary
        self._effort = Effort(summary, options.k)
        turns = self._effort.turns
        self._shares = Shares([(0, turns)], self._effort.total * _SECONDS_PER_ENTRY / turns)
        self._effort_spent = 0.0
        self._sums: list[int] = []

    def routines(self) -> set[str]:
        return {NAME}

    def next_task(self, budget: Budget) -> Task | None:
        return self._shares.next_task(budget, routine=NAME, k=self._options.k, seed=0)

    def accept(self, task: Task, outcome: Outcome) -> None:
        self._effort_spent += self._effort.of_turns(*self._shares.accept(task, outcome))
        sums = outcome.findings.data["sums"]
        self._sums = [*map(sum, zip_longest(self._sums, sums, fillvalue=0))]

    def shareable(self, budget: Budget) -> set[str]:
        return self._shares.shareable(budget)

    def stop_reason(self) -> StopReason | None:
        return StopReason.EXACT if self._shares.finished() else None

    def progress(self) -> float:
        if self._shares.finished() or not self._effort.total:
            return float(self._shares.finished())
        return min(self._effort_spent / self._effort.total, 1.0)

    def samples(self) -> int:
        return 0

    def estimates(self) -> Estimates | None:
        if not self._shares.finished():
            return None
        counts = class_counts(self._options.k, self._summary, self._sums)
        wanted = self._options.classes or counts
        return Estimates.counted(NAME, Tally.of({code: counts.get(code, 0) for code in wanted}))
