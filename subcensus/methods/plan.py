"""What a method gives the census, on the master's side.

A method is a routine whose module also has some of

    check(options, summary) -> None           raises InputError for what the method cannot do
    exact(options, summary) -> Attempt        an exact count
    sampler(options, summary) -> MethodPlan   estimates that improve for as long as it runs
"""

import functools
from abc import abstractmethod
from typing import TypeAlias

from subcensus.arrays import Ints
from subcensus.classes.catalog import all_classes, number_of_classes
from subcensus.classes.coding import Coding
from subcensus.classes.typed import Wanted, named_classes
from subcensus.engine.exact import ExactAttempt
from subcensus.engine.plan import Plan
from subcensus.engine.queue import WorkQueue
from subcensus.engine.task import Task
from subcensus.graph.graph import Graph, Summary
from subcensus.options.checked import Options
from subcensus.records import Record
from subcensus.stats.estimates import Estimates
from subcensus.type_names import TypeNames

MOST_CLASSES_LISTED = 1000  # so every class up to undirected k=7 and directed k=4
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


def listed_classes(options: Options, summary: Summary) -> Ints | None:
    """The classes that a result lists even if unseen; None if it lists only the seen ones."""
    if wanted := wanted_by(options, summary):
        return None if wanted.is_open else wanted.examples()
    few = number_of_classes(options.k, summary.directed) <= MOST_CLASSES_LISTED
    return all_classes(options.k, summary.directed) if few and is_plain(summary) else None


def wanted_by(asker: Options | Task, graph: Summary | Graph) -> Wanted | None:
    """None if all classes are. Raises InputError for a type that the graph does not have."""
    if asker.classes is None:
        return None
    return _wanted(asker.classes, asker.patterns, asker.k, graph.directed, graph.type_names)


@functools.lru_cache(maxsize=16)
def _wanted(
    shapes: tuple[int, ...], ids: tuple[str, ...] | None, k: int, directed: bool, names: TypeNames
) -> Wanted:
    return Wanted(named_classes(shapes, ids, k, directed), k, directed, names)


def is_plain(graph: Summary | Graph) -> bool:
    """Whether its classes are their shapes."""
    return Coding.of(graph.type_names, graph.directed).is_plain


def template_of(routine: str, options: Options, seed: int = 0) -> Task:
    """A task that asks for the job's classes."""
    return Task(
        routine=routine, k=options.k, seed=seed, classes=options.classes, patterns=options.patterns
    )
