"""From the sums that are easy to count to the counts of orbits.

A counter's sum for an orbit counts ways to lay that orbit's class onto the graph, at the vertex or
edge, with further edges allowed and, where that is easier, with vertices falling together. Whether
a way is counted depends only on the graph that it induces. So the sum is a fixed combination of the
row's induced counts: of its own orbit, of denser classes of its size, and of smaller classes.

The coefficients are found by running the counter on one copy of every class. Taking the small
classes first, and within a size the dense ones, each equation then has one unknown.
"""

import functools
from collections.abc import Callable
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Ints, frozen
from subcensus.classes.codes import encode
from subcensus.graph.graph import Graph, build_graph
from subcensus.jit.compile import kernel
from subcensus.jit.intrinsics import unsigned
from subcensus.jobs.orbits.catalog import orbit_of_code, orbits_up_to, roots_of, spanning_copies
from subcensus.jobs.orbits.order import edge_ends
from subcensus.methods.formula.sums import HIGH, LOW, whole_numbers

_WORD_LIMIT = 2**63


class Equations(NamedTuple):
    """In the order of solving: the count of an orbit is what is left of its sum, over `own`.

    That count, times each `coefficient`, is then taken from the sums of `other` orbits.
    """

    orbit: Ints
    own: Ints
    ends: Ints  # of each orbit's terms
    other: Ints
    coefficient: Ints
    bare: Ints  # the sums of an edge with nothing around it, which are taken away first

    @classmethod
    def of(cls, adds: Ints, order: Ints, bare: Ints | None = None) -> "Equations":
        """`adds[i, j]` is what one occurrence of orbit i adds to the sum of j."""
        equation, other = np.nonzero((adds - np.diag(adds.diagonal()))[order])
        ends = np.searchsorted(equation, np.arange(len(order)), side="right")
        bare = np.zeros_like(order) if bare is None else bare
        parts = order, adds.diagonal()[order], ends, other, adds[order[equation], other], bare
        return cls(*(frozen(np.ascontiguousarray(part, np.int64)) for part in parts))

    def solve_in_python(self, counts: Array) -> None:
        counts -= self.bare.astype(object)
        for orbit, own, terms in zip(self.orbit, self.own, pairwise([0, *self.ends]), strict=True):
            counts[:, orbit] //= int(own)
            factors = self.coefficient[slice(*terms)].astype(object)
            counts[:, self.other[slice(*terms)]] -= counts[:, [orbit]] * factors


def solve(
    sums: Ints, equations: Equations, copies: tuple[int, bool, str] | None = None
) -> tuple[Ints, list[list[int]]]:
    """The counts, and as [row, orbit, count] those past 2^63, which are 0 in the array.

    They are non-induced if `copies` has the arguments of `spanning_copies`.
    """
    counts, is_wide = narrow_sums(sums)
    _substitute(equations, counts)
    if copies:
        matrix = spanning_copies(*copies)
        large = np.flatnonzero(counts.max(axis=1) >= _WORD_LIMIT // matrix.sum(axis=0).max().item())
        is_wide[large] = (counts[large].astype(float) @ matrix).max(axis=1) > _WORD_LIMIT / 2
        counts[is_wide] = 0
        _substitute(_adding_copies(*copies), counts)
    if not len(rows := np.flatnonzero(is_wide)):
        return counts, []
    exact = whole_numbers(sums[rows])
    equations.solve_in_python(exact)
    if copies:
        _adding_copies(*copies).solve_in_python(exact)
    fits = exact < _WORD_LIMIT
    counts[rows] = np.where(fits, exact, 0)
    cells = np.argwhere(~fits).tolist()
    return counts, [[int(rows[row]), orbit, exact[row, orbit]] for row, orbit in cells]


def narrow_sums(sums: Ints) -> tuple[Ints, Array]:
    """The low words, and for each row whether it has a sum past 2^63. Such a row is left at 0."""
    low, is_wide = np.empty(sums.shape[:2], np.int64), np.empty(len(sums), bool)
    _take_narrow(sums, low, is_wide)
    return low, is_wide


@functools.cache
def _adding_copies(k: int, directed: bool, of: str) -> Equations:
    """The sparse orbits come first, so each count is still induced when it is passed on."""
    copies = spanning_copies(k, directed, of)
    order = np.argsort([len(orbit.edges) for orbit in orbits_up_to(k, directed, of)])
    return Equations.of(2 * np.eye(len(copies), dtype=np.int64) - copies, order)


@kernel
def _take_narrow(sums: Ints, counts: Ints, is_wide: Array) -> None:
    for row in range(len(sums)):
        beyond = 0
        for orbit in range(counts.shape[1]):
            low = counts[row, orbit] = sums[row, orbit, LOW]
            beyond |= sums[row, orbit, HIGH] | low >> 63
        is_wide[row] = beyond != 0
        if beyond:
            for orbit in range(counts.shape[1]):
                counts[row, orbit] = 0


@kernel
def _substitute(equations: Equations, counts: Ints) -> None:
    """The terms of a row all have one sign, so nothing on the way exceeds both start and end."""
    orbits, own, ends, other, coefficient, bare = equations
    for row in counts:
        for orbit in range(len(bare)):
            row[orbit] -= bare[orbit]
        start = 0
        for equation in range(len(orbits)):
            count = row[unsigned(orbits[equation])]
            if count:
                divisor = own[equation]  # mostly 1 or 2, which need no slow division
                count = count >> divisor - 1 if 0 < divisor <= 2 else count // divisor
                row[unsigned(orbits[equation])] = count
                for term in range(start, ends[equation]):
                    row[unsigned(other[unsigned(term)])] -= coefficient[unsigned(term)] * count
            start = ends[equation]


def equations_of(
    sums_at: Callable[[Graph, Ints], Ints], k: int, directed: bool, of: str
) -> Equations:
    """For the counter that gives `sums_at(graph, items)`, the items being vertices or edges."""
    orbits = orbits_up_to(k, directed, of)
    # The last copy is an edge, or a vertex, with nothing around it.
    copies = [(one.edges, roots_of(one, of)) for one in orbits]
    copies.append((((0, 1),), (0, 1) if of == "edges" else (2,)))
    edges = np.concatenate([np.add(own, k * copy) for copy, (own, _) in enumerate(copies)])
    graph = build_graph(edges[:, 0], edges[:, 1], range(k * len(copies)), directed=directed)
    given = [np.add(roots, k * copy) for copy, (_, roots) in enumerate(copies)]
    sums = sums_at(graph, _items(graph, np.argsort(graph.origin)[given]))[..., LOW]
    # Row i becomes what one occurrence of orbit i adds to each sum, its smaller parts aside.
    adds = sums[:-1] - sums[-1]
    table = orbit_of_code(k, directed, of)
    for column, orbit in enumerate(orbits):
        roots = roots_of(orbit, of)
        others = [vertex for vertex in range(orbit.size) if vertex not in roots]
        for size in range(len(roots) + 1, orbit.size):
            for part in combinations(others, size - len(roots)):
                place = {vertex: at for at, vertex in enumerate(roots + part)}
                inside = [(place[u], place[v]) for u, v in orbit.edges if u in place and v in place]
                if (smaller := table[size, encode(inside, directed)]) >= 0:
                    adds[column] -= adds[smaller]

    links = [len({*map(frozenset, one.edges)}) for one in orbits]
    order = np.lexsort(np.array([np.negative(links), [one.size for one in orbits]]))
    return Equations.of(adds, order, sums[-1])


def _items(graph: Graph, roots: Ints) -> Ints:
    """The numbers of these vertices, or of the edges between these pairs."""
    if roots.shape[1] == 1:
        return roots.ravel()
    lower, higher = np.array(edge_ends(graph), np.int64)
    keys = roots.min(axis=1) * graph.vertices + roots.max(axis=1)
    return np.searchsorted(lower * graph.vertices + higher, keys)
