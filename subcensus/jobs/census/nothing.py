"""The track of a graph that is too small to hold any occurrence."""

from subcensus.engine.answer import StopReason
from subcensus.engine.plan import Budget
from subcensus.engine.task import Outcome, Task
from subcensus.graph.graph import Summary
from subcensus.methods.plan import Track
from subcensus.stats.estimates import Estimates
from subcensus.stats.tally import Tally


def holds_nothing(summary: Summary, k: int) -> bool:
    return summary.vertices < k or summary.edges < k - 1


class NothingTrack(Track):
    """Exact from the start, so it needs neither time nor a worker."""

    def __init__(self, method: str) -> None:
        self._method = method

    def routines(self) -> set[str]:
        return set()

    def next_task(self, budget: Budget) -> Task | None:
        return None

    def accept(self, task: Task, outcome: Outcome) -> None:
        raise AssertionError("it issued no task")

    def stop_reason(self) -> StopReason:
        return StopReason.EXACT

    def samples(self) -> int:
        return 0

    def estimates(self) -> Estimates:
        return Estimates.counted(self._method, Tally())
