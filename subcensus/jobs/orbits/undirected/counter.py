"""What the counters of undirected vertices and edges have in common."""

from collections.abc import Callable

from subcensus.arrays import Ints
from subcensus.engine.timer import TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.graph.graph import Graph
from subcensus.jobs.orbits.exact import Counter, needs_credits
from subcensus.jobs.orbits.undirected.crediting import all_credits
from subcensus.jobs.orbits.undirected.small_sums import Known


class UndirectedCounter(Counter):
    directed = False

    def __init__(
        self, workspace: Workspace, k: int, timer: TaskTimer, check: Callable[..., object]
    ) -> None:
        self._known = Known.of(workspace, k, timer, check)

    @classmethod
    def credits_of(cls, graph: Graph, k: int) -> Ints | None:
        return all_credits(graph, cls.of) if needs_credits(k, cls.directed) else None
