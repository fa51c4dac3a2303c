"""The track of a graph that is too small to hold any occurrence."""

from subcensus.graph.graph import Summary
from subcensus.sampling.answer import StopReason
from subcensus.sampling.estimates import Estimates
from subcensus.sampling.plan import Budget
from subcensus.sampling.tally import Tally
from subcensus.sampling.task import Outcome, Task
from subcensus.sampling.track import Track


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
