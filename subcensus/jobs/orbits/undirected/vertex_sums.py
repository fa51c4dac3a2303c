"""A vertex's sums for the orbits whose class falls apart at the vertex, an edge or a triangle.

Such a sum is a product of smaller sums, or adds up one term for each neighbour or each triangle.
The others are credited by `methods.formula.five`. Numbers are Pržulj's orbits; `equations` says
what a sum is. This is the routine `orbits`.
"""

from collections.abc import Callable

import numpy as np

from subcensus.arrays import Ints
from subcensus.engine.task import Findings, Task
from subcensus.engine.timer import TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import keep_loops_scalar, prefetch, unsigned, word
from subcensus.jobs.orbits.catalog import MAX_K_UNDIRECTED
from subcensus.jobs.orbits.exact import count_rows, warm_counter
from subcensus.jobs.orbits.undirected.counter import UndirectedCounter
from subcensus.jobs.orbits.undirected.edge_counts import (
    CLIQUES,
    CYCLES,
    FAR_SIDES,
    NEAR_SIDES,
    THIRD_DEGREES,
)
from subcensus.jobs.orbits.undirected.small_sums import Known
from subcensus.methods.formula.blocks import LIST_COST
from subcensus.methods.formula.five.links import Links, clear_links, link_at, links_from, list_links
from subcensus.methods.formula.five.lists import Root, root_at, triangles_on
from subcensus.methods.formula.sums import LOW, add

# (orbit, one, other): two smaller orbits that meet in the vertex.
_AT_THE_VERTEX = np.array(
    [
        *((16, 0, 4), (17, 1, 1), (20, 0, 6), (21, 2, 1), (23, 2, 2), (26, 0, 10), (28, 0, 9)),
        *((30, 3, 1), (33, 3, 2), (38, 0, 8), (42, 0, 13), (44, 3, 3), (47, 0, 12), (58, 0, 14)),
    ]
)
# (orbit, smaller): the vertex hangs from a neighbour that stands in the smaller orbit.
_HANGING = np.array(
    [(15, 4), (18, 6), (19, 5), (24, 10), (27, 9), (31, 11), (35, 8), (39, 13), (45, 12), (56, 14)]
)
_LOOKAHEAD = 4
_EDGE_COST = 4 * LIST_COST


def run(workspace: Workspace, task: Task, timer: TaskTimer) -> Findings:
    return count_rows(VertexCounter, workspace, task, timer)


def warm(k: int, directed: bool) -> None:
    warm_counter(VertexCounter, min(k, MAX_K_UNDIRECTED))


class VertexCounter(UndirectedCounter):
    def __init__(
        self, workspace: Workspace, k: int, timer: TaskTimer, check: Callable[[], object]
    ) -> None:
        super().__init__(workspace, k, timer, check)
        self._links = Links.of(self._known.lists)

    def step(self, items: Ints, done: int, quota: int, sums: Ints) -> int:
        return _count(self._known, self._links, items, done, quota, sums)


@kernel
def _count(
    known: Known, links: Links, vertices: Ints, first: int, quota: int, all_sums: Ints
) -> int:
    """From the row `first` on. Gives how many rows are done."""
    keep_loops_scalar()
    lists, _, small = known
    for row in range(first, len(vertices)):
        if quota <= 0:
            return row
        root, sums = root_at(lists, vertices[row]), all_sums[row]
        own = small[unsigned(root.vertex)]
        for orbit in range(len(own)):
            sums[orbit, LOW] = own[orbit]
        if len(sums) > 7:
            add(sums, 7, own[0], own[2])
        quota -= _EDGE_COST
        if len(sums) == len(own):
            continue
        for rule in range(len(_AT_THE_VERTEX)):
            orbit, one, other = _AT_THE_VERTEX[rule]
            add(sums, orbit, own[one], own[other])
        for entry in range(root.start, root.start + root.degree):
            _add_at_edge(known, entry, sums)
        quota -= _EDGE_COST * root.degree
        if own[3]:
            quota -= list_links(lists, root, links)
            _add_at_triangles(known, root, links, sums)
            clear_links(lists, root, links)
    return len(vertices)


@inline
def _add_at_edge(known: Known, entry: int, sums: Ints) -> None:
    lists, edges, small = known
    ahead = lists.neighbours[min(entry + _LOOKAHEAD, len(lists.neighbours) - 1)]
    prefetch(small[ahead], 0)
    prefetch(small[ahead], small.shape[1] - 1)
    other, edge = small[lists.neighbours[unsigned(entry)]], edges[unsigned(entry)]
    for rule in range(len(_HANGING)):
        add(sums, _HANGING[rule, 0], 1, other[_HANGING[rule, 1]])
    degree, cycles, triangles = other[0], word(edge[CYCLES]), triangles_on(lists, entry)
    add(sums, 22, degree, other[2])
    add(sums, 37, cycles, degree)
    if triangles:
        add(sums, 25, degree, word(edge[THIRD_DEGREES]))
        add(sums, 29, triangles, other[1])
        add(sums, 32, triangles, other[2])
        add(sums, 41, triangles * triangles, degree)
        add(sums, 43, triangles, other[3])
        add(sums, 48, triangles, word(edge[THIRD_DEGREES]))
        add(sums, 53, triangles, cycles)
        add(sums, 55, triangles * triangles, triangles)
        add(sums, 57, word(edge[CLIQUES]), degree)
        add(sums, 60, triangles, word(edge[FAR_SIDES]))
        add(sums, 61, triangles, word(edge[NEAR_SIDES]))
        add(sums, 67, word(edge[CLIQUES]), triangles)


@inline
def _add_at_triangles(known: Known, root: Root, links: Links, sums: Ints) -> None:
    """From the counts on the base of each triangle at the root."""
    for link in range(links_from(links, 0, root.degree)[1]):
        tail, head, entry = link_at(links, link)
        base, triangles = known.edges[unsigned(entry)], triangles_on(known.lists, entry)
        degrees = word(links.degrees[unsigned(tail)]) + word(links.degrees[unsigned(head)])
        add(sums, 40, triangles, degrees)
        add(sums, 46, 1, word(base[THIRD_DEGREES]))
        add(sums, 52, 1, word(base[CYCLES]))
        add(sums, 54, triangles, triangles)
        add(sums, 59, 1, word(base[NEAR_SIDES]) + word(base[FAR_SIDES]))
        add(sums, 65, 1, word(base[CLIQUES]))
