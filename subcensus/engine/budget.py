"""How much time a job has, and how long its tasks should therefore take."""

import math
from typing import NamedTuple, TypeAlias

from subcensus.engine.executor import Capacity

SweetSpot: TypeAlias = tuple[float, float]  # the least and most seconds that a task should take

# An interval needs 40 tasks or more, and the search and the last tasks take the time of some.
_TASKS_PER_DEADLINE = 50
# Where tasks have a high overhead, a short job makes do with this many.
_FEWEST_TASKS = 12
# A user's sweet spot is scaled down to this share of the deadline, so that some tasks finish.
_LONGEST_SHARE = 0.25
# A job with a distant deadline starts as if it had this many seconds, to have early estimates.
FIRST_DEADLINE = 10.0
# A job that may end at any moment plans for this many seconds, plus twice its age.
OPEN_HORIZON = 0.5


class Budget(NamedTuple):
    """The master's situation, at the moment when it asks for a task."""

    elapsed: float
    deadline: float  # seconds from the start; infinite if there is none
    left: float  # the most that the next task should take, given the work that is queued before it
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
        return OPEN_HORIZON + 2 * self.elapsed

    def scaled(self, share: float) -> "Budget":
        """The budget of a part of the job that gets this share of its time, in smaller tasks."""
        return self._replace(capacity=self.capacity._replace(share=self.capacity.share * share))

    def with_longest(self, seconds: float) -> "Budget":
        longest = min(self.capacity.longest, seconds)
        return self._replace(capacity=self.capacity._replace(longest=longest))

    def sweet_spot(self) -> SweetSpot:
        if self.chosen_sweet_spot:
            low, high = self.chosen_sweet_spot
            scale = min(_LONGEST_SHARE * self.deadline / high, 1.0)
            return scale * low, scale * high
        first = FIRST_DEADLINE if math.isfinite(self.deadline) else 2 * OPEN_HORIZON
        # More workers get more tasks and not longer ones, since the search must stay short.
        work = min(self.deadline, first + self.elapsed) * self.capacity.share
        worthwhile = min(2 * self.capacity.shortest, work / _FEWEST_TASKS)
        high = min(max(work / _TASKS_PER_DEADLINE, worthwhile), self.capacity.longest)
        return high / 2, high
