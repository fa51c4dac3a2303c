"""What the master needs from whatever runs its tasks."""

from collections.abc import Collection, Sequence
from typing import NamedTuple, Protocol

from subcensus.engine.shares import SIDE_SHARE
from subcensus.engine.task import Outcome, Task

# Seconds. Progress then shows, other jobs get their share, and a lost worker takes little with it.
LONGEST_TASK = 2.0


class Capacity(NamedTuple):
    workers: int  # that could run this job's tasks now; 0 if there are none
    share: float = 1.0  # of their time that this job can expect, in (0, 1]
    overhead: float = 2e-4  # seconds that a task costs beside its work; on threads, Python's
    longest: float = LONGEST_TASK  # seconds that a task should take at most
    tasks_per_worker: int = 2  # one runs while the next waits, so no worker waits for the master

    @property
    def shortest(self) -> float:
        """The seconds below which it does not pay to divide work."""
        return self.overhead / SIDE_SHARE


class Executor(Protocol):
    """Runs the tasks of one job, on one graph. Only the job's master calls it.

    Each task that is not withdrawn gives exactly one outcome. An executor that loses a task runs it
    again, and gives an outcome with an error if that keeps happening. It may hurry a task by
    itself.
    """

    retried: int  # tasks that were lost and run again

    def capacity(self) -> Capacity:
        """Cheap: it is asked at every step of the loop."""

    def submit(self, tasks: Sequence[Task]) -> None:
        """Queue the tasks, in this order."""

    def collect(self, timeout: float) -> list[Outcome]:
        """The outcomes that are ready, after waiting at most `timeout` seconds for the first."""

    def hurry(self, task_ids: Collection[str]) -> None:
        """Have these tasks stop soon and report what they found, with a cursor."""

    def withdraw(self, task_ids: Collection[str]) -> None:
        """Stop these tasks, queued or running, without waiting. Their outcomes are not wanted."""
