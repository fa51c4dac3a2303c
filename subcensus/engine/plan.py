"""The part of a master that differs between kinds of job: which tasks, and what they amount to.

A plan does no I/O and reads no clock. It holds only what `checkpoint` can save: numbers, text,
arrays, containers, and plain objects of this package.
"""

import math
from abc import ABC, abstractmethod
from typing import NamedTuple

from subcensus.engine.answer import Answer, Header, StopReason
from subcensus.engine.executor import Capacity
from subcensus.engine.task import Outcome, Task

# An interval needs 40 tasks or more, and the search and the last tasks take the time of some.
_TASKS_AT_BAND_TOP = 50
_WORK_PER_OVERHEAD = 20
# Short jobs on a slow queue trade overhead for this many tasks.
_FEWEST_TASKS = 12
# A job is planned as if it would end this long after its start, plus the time that it has run. So
# a long one has early estimates, and one without a deadline can stop soon.
_FIRST_HORIZON = 10.0
_OPEN_HORIZON = 1.0


class Budget(NamedTuple):
    """The master's situation, at the moment when it asks for a task."""

    elapsed: float
    deadline: float  # seconds from the start; infinite if there is none
    left: float  # the most that the next task should take, given the work that is queued before it
    capacity: Capacity
    in_flight: int

    @property
    def work_left(self) -> float:
        """Seconds of work that all workers together can still be given."""
        return self.left * self.capacity.workers

    @property
    def work_to_deadline(self) -> float:
        """Seconds of work that the job can still expect, the tasks in flight included."""
        return (self.deadline - self.elapsed) * self.capacity.workers * self.capacity.share

    @property
    def own_workers(self) -> int:
        return math.ceil(self.capacity.workers * self.capacity.share)

    def scaled(self, share: float) -> "Budget":
        """For a part of the job that gets only this share of its time."""
        return self._replace(capacity=self.capacity._replace(share=self.capacity.share * share))

    def band(self) -> tuple[float, float]:
        """The default sweet spot: the least and most seconds that one task should take."""
        _, share, overhead, longest = self.capacity
        ahead = _FIRST_HORIZON if math.isfinite(self.deadline) else _OPEN_HORIZON
        horizon = min(self.deadline, ahead + self.elapsed)
        work = horizon * share  # more workers give more tasks: the search's rounds must stay short
        worthwhile = min(2 * _WORK_PER_OVERHEAD * overhead, work / _FEWEST_TASKS)
        top = min(max(work / _TASKS_AT_BAND_TOP, worthwhile), longest)
        return top / 2, top


class Source(ABC):
    """Hands out tasks and takes in their outcomes."""

    @abstractmethod
    def routines(self) -> set[str]:
        """The routines that its tasks may name, to be compiled before the clock starts."""

    @abstractmethod
    def next_task(self, budget: Budget) -> Task | None:
        """Another task, or None for now. None with nothing in flight ends the job."""

    @abstractmethod
    def accept(self, task: Task, outcome: Outcome) -> None:
        """Take in an outcome. Any task may come back early, with a cursor."""

    @abstractmethod
    def stop_reason(self) -> StopReason | None:
        """Why no more work is needed, if so. Cheap: it is asked on every turn."""

    def unwanted(self) -> set[str]:
        """The ids of tasks in flight that no longer matter. They will never be accepted."""
        return set()

    def shareable(self, budget: Budget) -> set[str]:
        """The ids of tasks in flight to hurry, so that idle workers get what they leave."""
        return set()

    def progress(self) -> float:
        """The share done of the work that would end the job before its deadline; 0 if unknown."""
        return 0.0

    def size(self) -> int:
        """About how many rows the answer has, so that time is kept back to make it."""
        return 0


class Plan(Source):
    @abstractmethod
    def answer(self, header: Header) -> Answer:
        """The answer so far. It shares no array that the plan goes on to change."""
