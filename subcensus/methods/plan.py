"""A track: one method's line of work on a census, on the master's side."""

from abc import abstractmethod

from subcensus.engine.plan import Source
from subcensus.records import Record
from subcensus.stats.estimates import Estimates


class Track(Source):
    """Made by a method's `track(options, summary)`.

    It obeys `classes`, `confidence`, `seed`, `max_tasks` and the search's options itself. The plan
    that owns it applies `precision`, and the master the deadline.
    """

    @abstractmethod
    def estimates(self) -> Estimates | None:
        """None until a task has finished. They share no array that the track goes on to change."""

    @abstractmethod
    def samples(self) -> int:
        """How many tasks the estimates rest on, probes aside."""

    def covered(self) -> float:
        """The share of the census that has been sampled without replacement."""
        return 0.0

    def search(self) -> Record | None:
        """`phase`, `scheme`, `fraction` and `sweet_spot`, for the result."""
        return None

    def switch_off(self, codes: list[int]) -> None:
        """These classes need no more work. A track that would save nothing ignores that."""
        return
