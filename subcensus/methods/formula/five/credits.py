"""Who is credited with what the loops find: the graph always, and perhaps each vertex or edge.

Every sum allows further edges among a shape's vertices. Many count each copy several times, or also
count ways in which vertices fall together, since that is cheaper. What a way adds depends only on
the graph that it induces, never on the vertices' order, so all of this can be undone afterwards.
"""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Ints, frozen
from subcensus.jit.compile import inline
from subcensus.jit.intrinsics import row_of, unsigned
from subcensus.methods.formula.sums import new_sums

GRAPH, VERTICES, EDGES = range(3)  # the targets
TARGETS = {"vertices": VERTICES, "edges": EDGES}

# The graph's sums, by the shape that each mainly counts. `counts` says exactly what they hold.
TRIANGLES, PAWS, SQUARES, DIAMONDS, TETRAHEDRA = range(5)
PATHS, FORKS, BULLS, TADPOLES, CRICKETS, BOWTIES, DARTS, BOOKS, KITES, GEMS = range(5, 15)
PENTAGONS, BANNERS, HOUSES, BICLIQUES, BROKEN_WHEELS, WHEELS = range(15, 21)
TAILED_CLIQUES, CAPPED_CLIQUES, NEAR_CLIQUES, CLIQUES, TOTALS = range(21, 26)

# The orbits that are credited, by Pržulj's and ORCA's numbers; the others follow from the counts
# on nearby edges. Those that one step credits stand together, to share a line of the cache.
# A vertex's sum is at most about m², and an edge's m times a degree, so each fits a word. But 36
# and 50 grow with the cube of a degree, so each has a second column, in units of `_LARGE_UNIT`.
_VERTEX_ORBITS = (34, 51, 36, 36, 50, 50, 63, 68, 49, 62, 64, 69, 66, 70, 71, 72)
_EDGE_ORBITS = (28, 30, 43, 44, 42, 56, 57, 58, 63, 64, 50, 60, 61, 65, 66, 67)
_LARGE_BITS = 30
_LARGE_UNIT = 1 << _LARGE_BITS


def _columns(orbits: tuple[int, ...]) -> Ints:
    return np.array([orbits.index(one) if one in orbits else 0 for one in range(max(orbits) + 1)])


# By orbit, its column. The compiler looks these up, since the orbit is always a constant.
OF_VERTEX, OF_EDGE = _columns(_VERTEX_ORBITS), _columns(_EDGE_ORBITS)


class Credits(NamedTuple):
    target: int
    totals: Ints  # the graph's sums, of 128 bits
    rows: Ints  # a row of sums for each vertex or edge
    edge_numbers: Array  # uint32 by entry: its edge's row

    @classmethod
    def for_graph(cls) -> "Credits":
        rows, numbers = np.zeros((0, 0), np.int64), frozen(np.zeros(0, np.uint32))
        return cls(GRAPH, new_sums(1, TOTALS)[0], rows, numbers)


def credited_orbits(target: int) -> tuple[Ints, Ints]:
    """For each column of a row of credits, its orbit and its unit."""
    orbits = np.array(_VERTEX_ORBITS if target == VERTICES else _EDGE_ORBITS)
    return orbits, np.where(np.diff(orbits, prepend=0) == 0, _LARGE_UNIT, 1)


@inline
def of_vertex(credits: Credits, vertex: int) -> Ints:
    return row_of(credits.rows, vertex)


@inline
def of_edge(credits: Credits, entry: int) -> Ints:
    return row_of(credits.rows, credits.edge_numbers[unsigned(entry)])


@inline
def add_large(row: Ints, column: int, pairs: int, factor: int) -> None:
    """Add a product to an orbit that has two columns. The factors of one row sum to a few m."""
    row[column] += (pairs & _LARGE_UNIT - 1) * factor
    row[column + 1] += (pairs >> _LARGE_BITS) * factor


@inline
def pairs_of(items: int) -> int:
    return items * (items - 1) >> 1
