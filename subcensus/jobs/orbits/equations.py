"""From the sums that are easy to count to the counts of induced orbits.

A counter's sum for an orbit counts ways to lay that orbit's class onto the graph, at the vertex,
with further edges allowed and, where that is easier, with vertices falling together. Whether a way
is counted depends only on the graph that it induces. So the sum is a fixed combination of the
vertex's induced counts: of its own orbit, of denser classes of its size, and of smaller classes.

The coefficients are found by running the counter on one copy of every class. Taking the small
classes first, and within a size the dense ones, each equation then has one unknown.
"""

from collections.abc import Callable
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.classes.codes import encode
from subcensus.graph.graph import Graph, build_graph
from subcensus.jit.compile import kernel
from subcensus.jobs.orbits.catalog import orbit_of_code, orbits_up_to
from subcensus.jobs.orbits.sums import HIGH, LOW, whole_numbers


class Equations(NamedTuple):
    """In the order of solving: sum[orbit] = own·count[orbit] + Σ coefficient·count[other]."""

    orbit: Ints
    own: Ints
    ends: Ints  # of each equation's terms
    other: Ints
    coefficient: Ints

    def solve(self, sums: Ints) -> tuple[Ints, list[list[int]]]:
        """The counts, and as [row, orbit, count] those past 2^63, which are 0 in the array."""
        counts = np.ascontiguousarray(sums[..., LOW])
        rows = np.flatnonzero(((counts < 0) | (sums[..., HIGH] != 0)).any(axis=1))
        counts[rows] = 0
        _substitute(self, counts)
        if not len(rows):
            return counts, []
        exact = self._solve_in_python(whole_numbers(sums[rows]))
        fits = exact < 2**63
        counts[rows] = np.where(fits, exact, 0)
        cells = np.argwhere(~fits).tolist()
        return counts, [[int(rows[row]), orbit, exact[row, orbit]] for row, orbit in cells]

    def _solve_in_python(self, counts: Array) -> Array:
        for orbit, own, terms in zip(self.orbit, self.own, pairwise([0, *self.ends]), strict=True):
            others = counts[:, self.other[slice(*terms)]] * self.coefficient[slice(*terms)]
            counts[:, orbit] = (counts[:, orbit] - others.sum(axis=1)) // int(own)
        return counts


@kernel
def _substitute(equations: Equations, counts: Ints) -> None:
    """No term is negative, so nothing on the way exceeds the sums."""
    orbits, own, ends, other, coefficient = equations
    for row in range(len(counts)):
        start = 0
        for equation in range(len(orbits)):
            rest = counts[row, orbits[equation]]
            if rest:
                for term in range(start, ends[equation]):
                    rest -= coefficient[term] * counts[row, other[term]]
                counts[row, orbits[equation]] = rest // own[equation] if rest else 0
            start = ends[equation]


def equations_of(sums_at: Callable[[Graph, Ints], Ints], k: int, directed: bool) -> Equations:
    """For the counter that gives `sums_at(graph, vertices)`."""
    orbits = orbits_up_to(k, directed)
    edges = np.concatenate([np.add(one.edges, k * copy) for copy, one in enumerate(orbits)])
    graph = build_graph(edges[:, 0], edges[:, 1], range(k * len(orbits)), directed=directed)
    roots = [k * copy + one.positions[0] for copy, one in enumerate(orbits)]
    # Row i becomes what one occurrence of orbit i adds to each sum, its smaller parts aside.
    adds = sums_at(graph, np.argsort(graph.origin)[roots])[..., LOW].copy()
    table = orbit_of_code(k, directed)
    for column, orbit in enumerate(orbits):
        root = orbit.positions[0]
        others = [vertex for vertex in range(orbit.size) if vertex != root]
        for size in range(2, orbit.size):
            for part in combinations(others, size - 1):
                place = {vertex: at for at, vertex in enumerate((root, *part))}
                inside = [(place[u], place[v]) for u, v in orbit.edges if u in place and v in place]
                if (smaller := table[size, encode(inside, directed)]) >= 0:
                    adds[column] -= adds[smaller]

    links = [len({*map(frozenset, one.edges)}) for one in orbits]
    order = np.lexsort(np.array([np.negative(links), [one.size for one in orbits]]))
    own = adds.diagonal()[order]
    np.fill_diagonal(adds, 0)
    equation, other = np.nonzero(adds.T[order])
    ends = np.searchsorted(equation, np.arange(len(orbits)), side="right")
    parts = order, own, ends, other, adds[other, order[equation]]
    return Equations(*(np.ascontiguousarray(part, np.int64) for part in parts))
