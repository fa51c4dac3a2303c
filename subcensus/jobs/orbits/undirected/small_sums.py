"""Every vertex's sums for the orbits 0 to 14, from the counts on its edges.

Columns are Pržulj's orbit numbers; `equations` says what a sum is. Each is below 2^63, but for
orbit 7, the cube of the degree, which is left at 0 here.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.engine.timer import TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.jit.compile import kernel
from subcensus.jit.intrinsics import unsigned, word
from subcensus.jobs.orbits.catalog import orbits_up_to
from subcensus.jobs.orbits.undirected.edge_counts import CLIQUES, CYCLES, FAR_SIDES, edge_counts
from subcensus.methods.formula.blocks import LIST_COST
from subcensus.methods.formula.five.lists import Lists, degree_of, shared_lists, triangles_on
from subcensus.methods.formula.stepping import over_vertices
from subcensus.records import Record


class Known(NamedTuple):
    """What the rows of a graph are made from."""

    lists: Lists
    edges: Array  # `edge_counts`; without rows at k=3
    small: Ints  # by vertex

    @classmethod
    def of(
        cls, workspace: Workspace, k: int, timer: TaskTimer, check: Callable[..., object]
    ) -> "Known":
        lists, size = shared_lists(workspace, timer, check), min(k, 4)
        shared = workspace.shared(f"small-orbits-{size}", lambda: _count(lists, size, check), timer)
        return cls(lists, shared["edges"], shared["small"])


def _count(lists: Lists, k: int, check: Callable[[], object]) -> Record:
    vertices = range(len(lists.uppers))
    edges = edge_counts(lists, check) if k > 3 else np.zeros((0, FAR_SIDES + 1), np.uint32)
    small = np.zeros((len(vertices), len(orbits_up_to(k, False))), np.int64)
    over_vertices(_add_own_edges, vertices, check, lists, edges, small)
    if k > 3:
        over_vertices(_add_neighbours, vertices, check, lists, small)
    return {"edges": edges, "small": small}


@kernel
def _add_own_edges(
    lists: Lists, edges: Array, small: Ints, first: int, end: int, quota: int
) -> int:
    for vertex in range(first, end):
        if quota <= 0:
            return vertex
        own, degree = small[vertex], degree_of(lists, vertex)
        own[0], own[2] = degree, degree * degree
        for entry in range(word(lists.offsets[vertex]), word(lists.offsets[vertex + 1])):
            beyond = degree_of(lists, word(lists.neighbours[unsigned(entry)]))
            triangles = triangles_on(lists, entry)
            own[1] += beyond
            own[3] += triangles
            if len(edges):
                own[6] += beyond * beyond
                own[8] += edges[unsigned(entry), CYCLES]
                own[10] += triangles * beyond
                own[12] += edges[unsigned(entry), FAR_SIDES]
                own[13] += triangles * triangles
                own[14] += edges[unsigned(entry), CLIQUES]
        if len(edges):
            own[5], own[11] = degree * own[1], degree * own[3]
        quota -= LIST_COST * (degree + 1)
    return end


@kernel
def _add_neighbours(lists: Lists, small: Ints, first: int, end: int, quota: int) -> int:
    for vertex in range(first, end):
        if quota <= 0:
            return vertex
        for entry in range(word(lists.offsets[vertex]), word(lists.offsets[vertex + 1])):
            small[vertex, 4] += small[lists.neighbours[unsigned(entry)], 1]
            small[vertex, 9] += small[lists.neighbours[unsigned(entry)], 3]
        quota -= LIST_COST * (small[vertex, 0] + 1)
    return end
