"""An edge's sums for the orbits whose class falls apart at one of its ends, the edge or a triangle.

The others are credited by `methods.formula.five`. An edge has no direction, so each sum adds what
is seen from either end. Sums are numbered as ORCA's edge orbits, and the columns of `small` as
Pržulj's orbits; `equations` says what a sum is. This is the routine `edge-orbits`.
"""

from collections.abc import Callable

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.engine.task import Findings, Task
from subcensus.engine.timer import TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.graph.csr import first_above
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import keep_loops_scalar, unsigned, word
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
from subcensus.jobs.orbits.undirected.edge_numbers import edge_numbers
from subcensus.jobs.orbits.undirected.small_sums import Known
from subcensus.methods.formula.blocks import LIST_COST
from subcensus.methods.formula.five.lists import neighbour_at, triangles_on
from subcensus.methods.formula.sums import add

# (orbit, smaller): the edge hangs from its near end, which stands in the smaller vertex orbit.
_HANGING = np.array(
    [(12, 4), (14, 6), (15, 5), (18, 10), (21, 9), (25, 11), (29, 8), (32, 13), (38, 12), (49, 14)]
)
_FIRST_OF_FOUR, _FIRST_OF_FIVE = 2, 12
_EDGE_COST = 16 * LIST_COST


def run(workspace: Workspace, task: Task, timer: TaskTimer) -> Findings:
    return count_rows(EdgeCounter, workspace, task, timer)


def warm(k: int, directed: bool) -> None:
    warm_counter(EdgeCounter, min(k, MAX_K_UNDIRECTED))


class EdgeCounter(UndirectedCounter):
    of = "edges"

    def __init__(
        self, workspace: Workspace, k: int, timer: TaskTimer, check: Callable[[], object]
    ) -> None:
        super().__init__(workspace, k, timer, check)
        self._entries = edge_numbers(workspace, timer)["entries"]

    def step(self, items: Ints, done: int, quota: int, sums: Ints) -> int:
        return _count(self._known, self._entries, items, done, quota, sums)


@kernel
def _count(
    known: Known, entries: Array, edges: Ints, first: int, quota: int, all_sums: Ints
) -> int:
    """From the row `first` on. `entries` has each edge's two. Gives how many rows are done."""
    keep_loops_scalar()
    for row in range(first, len(edges)):
        if quota <= 0:
            return row
        upward, downward = word(entries[edges[row], 0]), word(entries[edges[row], 1])
        sums = all_sums[row]
        for entry, mirror in ((upward, downward), (downward, upward)):
            _add_from_end(known, entry, mirror, sums)
        quota -= _EDGE_COST
        if len(sums) > _FIRST_OF_FIVE:
            quota -= _add_triangles(known, upward, downward, sums)
    return len(edges)


@inline
def _add_from_end(known: Known, entry: int, mirror: int, sums: Ints) -> None:
    lists, edges, small = known
    near, far = small[neighbour_at(lists, mirror)], small[neighbour_at(lists, entry)]
    degree, triangles = near[0], triangles_on(lists, entry)
    add(sums, 0, 1, degree)
    add(sums, 1, 1, triangles)
    if len(sums) == _FIRST_OF_FOUR:
        return
    edge = edges[unsigned(entry)]
    cycles, cliques = word(edge[CYCLES]), word(edge[CLIQUES])
    thirds, sides = word(edge[THIRD_DEGREES]), word(edge[NEAR_SIDES])
    add(sums, 2, 1, near[1])
    add(sums, 3, degree, far[0])
    add(sums, 4, 1, near[2])
    add(sums, 5, 1, cycles)
    add(sums, 6, 1, near[3])
    add(sums, 7, 1, thirds)
    add(sums, 8, triangles, degree)
    add(sums, 9, 1, sides)
    add(sums, 10, triangles, triangles)
    add(sums, 11, 1, cliques)
    if len(sums) == _FIRST_OF_FIVE:
        return
    for rule in range(len(_HANGING)):
        add(sums, _HANGING[rule, 0], 1, near[_HANGING[rule, 1]])
    add(sums, 13, near[1], far[0])
    add(sums, 16, near[2], far[0])
    add(sums, 17, near[2], degree)
    add(sums, 19, thirds, degree)
    add(sums, 20, triangles * degree, far[0])
    add(sums, 22, near[3], far[0])
    add(sums, 24, triangles, near[1])
    add(sums, 27, triangles, near[2])
    add(sums, 31, cycles, degree)
    add(sums, 34, sides, degree)
    add(sums, 35, triangles * triangles, degree)
    add(sums, 37, triangles, near[3])
    add(sums, 40, sides, far[0])
    add(sums, 41, triangles, thirds)
    add(sums, 46, triangles, cycles)
    add(sums, 48, triangles * triangles, triangles)
    add(sums, 51, cliques, degree)
    add(sums, 55, triangles, sides)
    add(sums, 62, triangles, cliques)


@inline
def _add_triangles(known: Known, upward: int, downward: int, sums: Ints) -> int:
    """Look up the lower end's neighbours in the higher end's list, until all are found."""
    lists, edges, small = known
    lower, higher = neighbour_at(lists, downward), neighbour_at(lists, upward)
    side, left = word(lists.offsets[lower + 1]), triangles_on(lists, upward)
    start, end, work = word(lists.offsets[higher]), word(lists.offsets[higher + 1]), word(0)
    while left:
        side, work = side - 1, work + LIST_COST
        corner = neighbour_at(lists, side)
        end = first_above(lists.neighbours, start, end, corner)
        if neighbour_at(lists, end - 1) != corner or end == start:
            continue
        left -= 1
        third = small[unsigned(corner)]
        add(sums, 23, 1, third[1])
        add(sums, 26, 1, third[2])
        add(sums, 36, 1, third[3])
        add(sums, 54, triangles_on(lists, side), triangles_on(lists, end - 1))
        for entry in (side, end - 1):
            edge, triangles = edges[unsigned(entry)], triangles_on(lists, entry)
            add(sums, 33, triangles, third[0])
            add(sums, 39, 1, word(edge[THIRD_DEGREES]))
            add(sums, 45, 1, word(edge[CYCLES]))
            add(sums, 47, triangles, triangles)
            add(sums, 52, 1, word(edge[FAR_SIDES]))
            add(sums, 53, 1, word(edge[NEAR_SIDES]))
            add(sums, 59, 1, word(edge[CLIQUES]))
    return work
