"""A bound on the work that a file can cause without adding to its graph.

A few kilobytes can unpack to millions of comments, empty tags or unknown keys. A reader written in
Python counts a *step* for each line, word or tag. Each vertex or edge that it finds allows more.
"""

from collections.abc import Iterable, Iterator
from typing import TypeVar

from subcensus.errors import TooLargeError
from subcensus.readers.limits import Limits
from subcensus.readers.parsed import Collector

T = TypeVar("T")

# A vertex that yEd has drawn takes about 60 words of GML.
_STEPS_PER_FIND = 100
# At the default limit on edges, the free steps take a few seconds at most.
_EDGES_PER_FREE_STEP = 200
_FEWEST_FREE_STEPS = 200_000
_STEPS_PER_GRAPH = 20
ENTRIES_PER_STEP = 64  # of a matrix's line, which is split and compared by compiled code

_CELLS_PER_EDGE = 4
_CELLS_ALWAYS_ALLOWED = 1_000_000


class Effort:
    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self._free = max(limits.edges // _EDGES_PER_FREE_STEP, _FEWEST_FREE_STEPS)
        self._steps = 0
        self._allowed = self._free
        self._collector = Collector(limits)
        self._edges = self._vertices = 0  # found, but not by the present collector

    def collector(self) -> Collector:
        """A collector for the file's next graph. All its graphs together must fit the limits."""
        self.found(len(self._collector.numbers), len(self._collector))
        self._collector = Collector(self.limits)
        self.spend(_STEPS_PER_GRAPH)
        return self._collector

    def found(self, vertices: int = 0, edges: int = 0) -> None:
        """Count vertices and edges that go to no collector."""
        self._vertices += vertices
        self._edges += edges
        self.limits.check_edges(self._edges)
        self.limits.check_vertices(self._vertices)

    def spend(self, steps: int = 1) -> None:
        self._steps += steps
        if self._steps <= self._allowed:
            return
        found = self._vertices + self._edges + len(self._collector.numbers) + len(self._collector)
        self._allowed = self._free + _STEPS_PER_FIND * found
        if self._steps > self._allowed:
            raise TooLargeError(
                f"The file has over {self._allowed:,} lines, words or tags for only {found:,} "
                "vertices and edges, which is the limit. Save the graph without its comments and "
                "attributes, or raise max_edges (SUBCENSUS_MAX_EDGES).",
                field="graph",
            )

    def each(self, items: Iterable[T]) -> Iterator[T]:
        """The items, at a step apiece."""
        for item in items:
            self.spend()
            yield item


def check_cells(count: int, limits: Limits) -> None:
    """Refuse a table that has to be held whole, if it has more cells than the edges could need."""
    most = max(_CELLS_PER_EDGE * limits.edges, _CELLS_ALWAYS_ALLOWED)
    if count > most:
        raise TooLargeError(
            f"The table has more than the limit of {most:,} cells. Save only the columns that are "
            "needed, with one edge to a row, or raise max_edges (SUBCENSUS_MAX_EDGES).",
            field="graph",
        )
