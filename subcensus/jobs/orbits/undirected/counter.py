"""The sums of all undirected orbits, one vertex at a time. It is the routine `orbits`."""

from collections.abc import Callable

from subcensus.arrays import Array, Ints, frozen
from subcensus.engine.task import Findings, Task
from subcensus.engine.timer import TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.graph.csr import Csr
from subcensus.graph.graph import Graph
from subcensus.jit.compile import kernel
from subcensus.jit.intrinsics import word
from subcensus.jobs.orbits.catalog import MAX_K_UNDIRECTED
from subcensus.jobs.orbits.exact import Counter, count_rows, warm_counter
from subcensus.jobs.orbits.neighbourhood import (
    LIST_COST,
    REACHED,
    ROW,
    STEP,
    Neighbourhood,
    clear_neighbourhood,
    list_middles,
)
from subcensus.jobs.orbits.sums import add
from subcensus.jobs.orbits.undirected.edge_counts import edge_counts
from subcensus.jobs.orbits.undirected.glued import add_at_edge, add_at_vertex, add_small
from subcensus.jobs.orbits.undirected.rings import Space, add_far_edges, add_squares
from subcensus.jobs.orbits.undirected.small_sums import small_sums
from subcensus.records import Record

_EDGE_COST = 4 * LIST_COST


def run(workspace: Workspace, task: Task, timer: TaskTimer) -> Findings:
    return count_rows(OrbitCounter, workspace, task, timer)


def warm(k: int, directed: bool) -> None:
    warm_counter(OrbitCounter, MAX_K_UNDIRECTED)


class OrbitCounter(Counter):
    directed = False

    @staticmethod
    def prepare(graph: Graph, k: int, check: Callable[[], object]) -> Record:
        edges = edge_counts(graph.csr, k, check)
        small = small_sums(graph.csr, edges, k, check)
        return {"edges": frozen(edges if k == 5 else edges[:0].copy()), "small": frozen(small)}

    def __init__(self, graph: Graph, k: int, prepared: Record) -> None:
        self.nearby = Neighbourhood.of(graph.csr, int(prepared["small"][:, 1].max(initial=0)))
        self._known = graph.csr, prepared["edges"], prepared["small"]
        self._space = Space.of(graph.csr)

    def step(self, vertices: Ints, quota: int, sums: Ints) -> None:
        _count(*self._known, vertices, quota, self.nearby, self._space, sums)


@kernel
def _count(
    csr: Csr,
    edges: Array,
    small: Ints,
    vertices: Ints,
    quota: int,
    nearby: Neighbourhood,
    space: Space,
    all_sums: Ints,
) -> None:
    state, five = nearby.state, all_sums.shape[1] > small.shape[1]
    for row in range(state[ROW], len(vertices)):
        root, sums, step = vertices[row], all_sums[row], state[STEP]
        start = word(csr.offsets[root])
        degree = word(csr.offsets[root + 1]) - start
        if step == 0:
            add_small(small, root, sums)
            if five:
                add_at_vertex(small, root, sums)
        if five and degree == 1:
            add_at_edge(csr, edges, small, start, sums)
            # The only closed walks from a leaf go round a triangle at its neighbour.
            add(sums, 34, 1, small[csr.neighbours[start], 3] >> 1)
        elif five:
            listed = 2 * degree + 1
            while step < listed + degree + state[REACHED]:
                if step < listed:
                    quota -= list_middles(csr, root, step, nearby)
                elif step < listed + degree:
                    place = step - listed
                    add_at_edge(csr, edges, small, start + place, sums)
                    quota -= _EDGE_COST + add_squares(csr, edges, root, place, nearby, space, sums)
                else:
                    index = step - listed - degree
                    quota -= add_far_edges(csr, edges, index, nearby, space.marks, sums)
                step += 1
                if quota <= 0:
                    state[STEP] = step
                    return
            clear_neighbourhood(csr, root, nearby)
        state[ROW], state[STEP] = row + 1, 0
