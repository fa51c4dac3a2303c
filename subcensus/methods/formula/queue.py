"""The formula on the master's side: add up the tasks' sums, then solve for the classes."""

from itertools import zip_longest

from subcensus.engine.queue import Piece
from subcensus.engine.ranges import RangeQueue, range_of
from subcensus.engine.sizer import TaskSizer
from subcensus.engine.task import Findings, Task
from subcensus.graph.graph import Summary
from subcensus.methods.formula.counts import class_counts
from subcensus.methods.formula.effort import Effort
from subcensus.methods.plan import MethodQueue
from subcensus.options.checked import Options
from subcensus.stats.estimates import Estimates
from subcensus.stats.tally import Tally

NAME = "formula"


class FormulaQueue(RangeQueue, MethodQueue):
    """It has no estimates until it is exact, and takes no samples for `max_tasks` to count."""

    def __init__(self, options: Options, summary: Summary) -> None:
        self.effort = Effort(summary, options.k)
        sizer = TaskSizer(1, least=1, guess=self.effort.seconds / self.effort.blocks)
        super().__init__(Task(routine=NAME, k=options.k), [(0, self.effort.blocks)], sizer)
        self._options, self._summary = options, summary
        self._sums: list[int] = []

    def collect(self, piece: Piece, task: Task, findings: Findings) -> None:
        self._sums = [*map(sum, zip_longest(self._sums, findings.data["sums"], fillvalue=0))]

    def size_done(self, task: Task, findings: Findings) -> float:
        """A block counts by its foreseen effort, so one that holds a hub counts for many."""
        return self.total * self.effort.share_of(range_of(task, findings))

    def gives_intervals(self) -> bool:
        return False

    def estimates(self) -> Estimates | None:
        if not self.finished:
            return None
        counts = class_counts(self._options.k, self._summary, self._sums)
        wanted = self._options.classes or counts
        return Estimates.counted(NAME, Tally.of({code: counts.get(code, 0) for code in wanted}))
