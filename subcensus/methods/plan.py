"""What a method gives the census, on the master's side.

A method is a routine whose module also has some of

    check(options, summary) -> None           raises InputError for what the method cannot do
    exact(options, summary) -> Attempt        an exact count
    sampler(options, summary) -> MethodPlan   estimates that improve for as long as it runs
"""

from abc import abstractmethod
from typing import TypeAlias

import numpy as np

from subcensus.arrays import Ints
from subcensus.classes.catalog import all_classes, number_of_classes
from subcensus.engine.exact import ExactAttempt
from subcensus.engine.plan import Plan
from subcensus.engine.queue import WorkQueue
from subcensus.options.checked import Options
from subcensus.records import Record
from subcensus.stats.estimates import Estimates

_MOST_CLASSES_LISTED = 1000  # so every class up to undirected k=7 and directed k=4
ENOUGH_SAMPLES = 30  # from which on the spread of the samples is trusted


class MethodPlan(Plan):
    """It obeys `classes`, `confidence`, `seed`, `max_tasks` and the search's options itself.

    The census applies `precision`, and the master the deadline.
    """

    @abstractmethod
    def estimates(self) -> Estimates | None:
        """None until a task has finished. They share no array that the plan goes on to change."""

    def samples(self) -> int:
        """How many tasks the estimates rest on, without probes."""
        return 0

    def covered(self) -> float:
        """The share of the census that has been sampled without replacement."""
        return 0.0

    def gives_intervals(self) -> bool:
        """Whether its estimates will have intervals before they are exact."""
        return True

    def search(self) -> Record | None:
        """`phase`, `scheme`, `fraction` and `sweet_spot`, for the result."""
        return None

    def switch_off(self, codes: list[int]) -> None:
        """These classes need no more work. A method that would save nothing ignores this."""


class MethodQueue(WorkQueue, MethodPlan):
    """The plan of a method that needs only one queue."""


Attempt: TypeAlias = ExactAttempt[MethodQueue]


def listed_classes(options: Options, directed: bool) -> Ints | None:
    """The classes that a result lists even if unseen; None if it lists only the seen ones."""
    if options.classes is not None:
        return np.array(options.classes, np.int64)
    few = number_of_classes(options.k, directed) <= _MOST_CLASSES_LISTED
    return all_classes(options.k, directed) if few else None
