"""Plans: the part of a job that says which task comes next, and what the outcomes amount to.

The simplest plan is a `WorkQueue`. Any other plan is made of smaller ones, and only chooses which
of them gets the next task. The master gives each outcome straight to the queue that it is for.

A plan does no I/O and reads no clock. It holds only what `checkpoint` can save: numbers, text,
arrays, containers, and plain objects of this package.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING

from subcensus.engine.answer import Answer, Header, StopReason
from subcensus.engine.budget import Budget

if TYPE_CHECKING:
    from subcensus.engine.queue import Assignment

# Storing this many numbers takes as long as storing one row of an answer.
NUMBERS_PER_ROW = 16


class Plan(ABC):
    @abstractmethod
    def next_task(self, budget: Budget) -> "Assignment | None":
        """Another task, or None for now. None with nothing in flight ends the job."""

    @abstractmethod
    def stop_reason(self) -> StopReason | None:
        """Why no more work is needed, if so. The master asks at every step, so it must be cheap."""

    def parts(self) -> Sequence["Plan"]:
        """The smaller plans that this one is made of."""
        return ()

    def routines(self) -> set[str]:
        """The routines that its tasks may name, which are compiled before the clock starts."""
        return {name for part in self.parts() for name in part.routines()}

    def seconds_spent(self) -> float:
        """The seconds of work that its tasks have reported, without preparation."""
        return sum(part.seconds_spent() for part in self.parts())

    def is_busy(self) -> bool:
        """Whether some of the work that it has handed out is unfinished."""
        return any(part.is_busy() for part in self.parts())

    def close(self) -> None:
        """Have the master withdraw all of its tasks."""
        for part in self.parts():
            part.close()

    def progress(self) -> float:
        """The share done of the work that would end the job before its deadline; 0 if unknown."""
        return 0.0

    def answer_rows(self) -> int:
        """About how many rows the answer has, so that the master keeps time back to make it."""
        return 0


class JobPlan(Plan):
    """The plan of a whole job."""

    @abstractmethod
    def answer(self, header: Header) -> Answer:
        """The answer so far. It shares no array that the plan goes on to change."""
