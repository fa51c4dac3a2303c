"""Every vertex's sums for the orbits 0 to 14, from the counts on its edges.

Columns are Pržulj's orbit numbers; `equations` says what a sum is. Each is below 2^63, but for
orbit 7, the cube of the degree, which is left at 0 here.
"""

from collections.abc import Callable

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.graph.csr import Csr
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import unsigned, word
from subcensus.jobs.orbits.catalog import orbits_up_to
from subcensus.jobs.orbits.neighbourhood import LIST_COST
from subcensus.jobs.orbits.stepping import over_all_vertices
from subcensus.jobs.orbits.undirected.edge_counts import CLIQUES, CYCLES, TRIANGLES, first_higher


def small_sums(csr: Csr, edges: Array, k: int, check: Callable[[], object]) -> Ints:
    vertices = len(csr.offsets) - 1
    sums = np.zeros((vertices, len(orbits_up_to(min(k, 4), False))), np.int64)
    over_all_vertices(_add_own_edges, vertices, check, csr, edges, sums)
    if k > 3:
        over_all_vertices(
            _add_far_edges, vertices, check, csr, edges, np.zeros(vertices, np.uint32), sums
        )
    return sums


@kernel
def _add_own_edges(csr: Csr, edges: Array, sums: Ints, first: int, quota: int) -> int:
    offsets, neighbours, _ = csr
    for vertex in range(first, len(sums)):
        if quota <= 0:
            return vertex
        own, start, end = sums[vertex], word(offsets[vertex]), word(offsets[vertex + 1])
        for entry in range(start, end):
            other = neighbours[unsigned(entry)]
            degree = word(offsets[other + 1]) - word(offsets[other])
            triangles = word(edges[unsigned(entry), TRIANGLES])
            own[1] += degree
            own[3] += triangles
            if edges.shape[1] > CYCLES:
                own[6] += degree * degree
                own[8] += edges[unsigned(entry), CYCLES]
                own[10] += triangles * degree
                own[13] += triangles * triangles
                own[14] += edges[unsigned(entry), CLIQUES]
        own[0] = end - start
        own[2] = own[0] * own[0]
        if edges.shape[1] > CYCLES:
            own[5] = own[0] * own[1]
            own[11] = own[0] * own[3]
        quota -= LIST_COST * (end - start + 1)
    return len(sums)


@kernel
def _add_far_edges(
    csr: Csr, edges: Array, entries: Array, sums: Ints, first: int, quota: int
) -> int:
    for vertex in range(first, len(sums)):
        if quota <= 0:
            return vertex
        start, end = word(csr.offsets[vertex]), word(csr.offsets[vertex + 1])
        for entry in range(start, end):
            sums[vertex, 4] += sums[csr.neighbours[unsigned(entry)], 1]
            sums[vertex, 9] += sums[csr.neighbours[unsigned(entry)], 3]
        quota -= LIST_COST * (end - start + 1) + _add_tips(csr, edges, vertex, entries, sums)
    return len(sums)


@inline
def _add_tips(csr: Csr, edges: Array, root: int, entries: Array, sums: Ints) -> int:
    """Each corner of a triangle whose lowest vertex is the root gets those on the opposite side."""
    work, start, end = 0, first_higher(csr, root), word(csr.offsets[root + 1])
    for entry in range(start, end):
        entries[csr.neighbours[entry]] = entry + 1
    for entry in range(start, end - 1):
        if edges[entry, TRIANGLES]:
            middle = word(csr.neighbours[entry])
            for far in range(first_higher(csr, middle), word(csr.offsets[middle + 1])):
                work += 1
                closing = word(entries[csr.neighbours[unsigned(far)]])
                if closing:
                    sums[root, 12] += edges[far, TRIANGLES]
                    sums[middle, 12] += edges[closing - 1, TRIANGLES]
                    sums[csr.neighbours[far], 12] += edges[entry, TRIANGLES]
    for entry in range(start, end):
        entries[csr.neighbours[entry]] = 0
    return work
