"""A vertex's sums for the orbits whose class falls apart at the vertex or at one of its edges.

Such a sum is a product of smaller sums, or adds up one term for each neighbour. Numbers are
Pržulj's orbits; `equations` says what a sum is.
"""

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.graph.csr import Csr
from subcensus.jit.compile import inline
from subcensus.jit.intrinsics import prefetch, unsigned, word
from subcensus.jobs.orbits.sums import LOW, add
from subcensus.jobs.orbits.undirected.edge_counts import CLIQUES, CYCLES, TRIANGLES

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


@inline
def add_small(small: Ints, root: int, sums: Ints) -> None:
    for orbit in range(small.shape[1]):
        sums[orbit, LOW] = small[root, orbit]
    if len(sums) > 7:
        add(sums, 7, small[root, 0], small[root, 2])


@inline
def add_at_vertex(small: Ints, root: int, sums: Ints) -> None:
    for rule in range(len(_AT_THE_VERTEX)):
        one, other = small[root, _AT_THE_VERTEX[rule, 1]], small[root, _AT_THE_VERTEX[rule, 2]]
        add(sums, _AT_THE_VERTEX[rule, 0], one, other)


@inline
def add_at_edge(csr: Csr, edges: Array, small: Ints, entry: int, sums: Ints) -> None:
    ahead = csr.neighbours[min(entry + _LOOKAHEAD, len(csr.neighbours) - 1)]
    prefetch(small[ahead], 0)
    prefetch(small[ahead], small.shape[1] - 1)
    other = small[csr.neighbours[unsigned(entry)]]
    for rule in range(len(_HANGING)):
        add(sums, _HANGING[rule, 0], 1, other[_HANGING[rule, 1]])
    degree, cycles = other[0], word(edges[entry, CYCLES])
    add(sums, 22, degree, other[2])
    add(sums, 37, cycles, degree)
    triangles = word(edges[entry, TRIANGLES])
    if triangles:
        cliques = word(edges[entry, CLIQUES])
        add(sums, 29, triangles, other[1])
        add(sums, 32, triangles, other[2])
        add(sums, 41, triangles * triangles, degree)
        add(sums, 43, triangles, other[3])
        add(sums, 53, triangles, cycles)
        add(sums, 55, triangles * triangles, triangles)
        add(sums, 57, cliques, degree)
        add(sums, 67, cliques, triangles)
