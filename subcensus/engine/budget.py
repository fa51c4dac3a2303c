"""How much time a job has, and how long its tasks should therefore take."""

import math
from typing import NamedTuple, TypeAlias

from subcensus.engine.executor import Capacity
from subcensus.engine.shares import RISKED_SHARE, SHORT_WAIT, SMALL_SHARE
from subcensus.options.table import DEFAULT_DEADLINE

SweetSpot: TypeAlias = tuple[float, float]  # the least and most seconds that a task should take

_FEWEST_TASKS = 12  # where tasks have a high overhead, a short job makes do with this many
OPEN_DEADLINE = 2 * SHORT_WAIT  # what a job without a deadline plans for at first


class Budget(NamedTuple):
    """The master's situation, at the moment when it asks for a task."""

    elapsed: float
    deadline: float  # seconds from the start; infinite if there is none
    left: (
        float  # seconds from when the next task would start until the deadline, by this job's share
    )
    capacity: Capacity
    in_flight: int = 0
    unreported: float = 0.0  # seconds of work that the running tasks have done so far
    chosen_sweet_spot: SweetSpot | None = None

    @property
    def own_workers(self) -> int:
        return math.ceil(self.capacity.workers * self.capacity.share)

    @property
    def work_left(self) -> float:
        """Seconds of work that all workers together can still be given."""
        return self.left * self.capacity.workers

    @property
    def work_to_deadline(self) -> float:
        """Seconds of work that tasks can still report, those in flight included."""
        rate = self.capacity.workers * self.capacity.share
        return (self.deadline - self.elapsed) * rate + self.unreported

    @property
    def horizon(self) -> float:
        """The seconds ahead that a job plans for, if it may end at any moment."""
        return SHORT_WAIT + 2 * self.elapsed

    def scaled(self, share: float) -> "Budget":
        """The budget of a part of the job that gets this share of its time, in smaller tasks."""
        return self._replace(capacity=self.capacity._replace(share=self.capacity.share * share))

    def with_longest(self, seconds: float) -> "Budget":
        longest = min(self.capacity.longest, seconds)
        return self._replace(capacity=self.capacity._replace(longest=longest))

    def sweet_spot(self) -> SweetSpot:
        if self.chosen_sweet_spot:
            low, high = self.chosen_sweet_spot
            scale = min(RISKED_SHARE * self.deadline / high, 1.0)
            return scale * low, scale * high
        # Tasks grow with the job's age, so that one with a distant deadline has early estimates.
        first = DEFAULT_DEADLINE if math.isfinite(self.deadline) else OPEN_DEADLINE
        # More workers get more tasks and not longer ones, since the search must stay short.
        work = min(self.deadline, first + self.elapsed) * self.capacity.share
        worthwhile = min(2 * self.capacity.shortest, work / _FEWEST_TASKS)
        high = min(max(SMALL_SHARE * work, worthwhile), self.capacity.longest)
        return high / 2, high
