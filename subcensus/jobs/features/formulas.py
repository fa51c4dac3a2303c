"""The censuses of many small members at k=3 and 4, by one pass of the formula over their union.

Each member is a block of the formula's walk, with sums of its own. On sparse graphs this takes a
quarter of the time of ESU, and on dense ones far less.
"""

import math

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.graph.graph import Graph, Summary
from subcensus.jobs.features import walk
from subcensus.jobs.features.rows import Rows
from subcensus.methods.formula.counts import class_counts
from subcensus.methods.formula.method import covers
from subcensus.methods.formula.quadruples import Quadruples, most_higher_neighbours
from subcensus.methods.formula.triples import CODES, Triples
from subcensus.type_names import TypeNames

_MAX_K = 4  # at k=5 the formula first prepares the whole union, its large members too


def has_formula(k: int, directed: bool, names: TypeNames) -> bool:
    return k <= _MAX_K and covers(k, directed, names)


def would_defer(member: Summary) -> bool:
    entries, largest = member.degrees @ member.degree_counts, member.degrees.max(initial=0)
    return bool(_most_work(member.vertices, entries, largest) > walk.MOST_WORK)


def _most_work(vertices: Array | int, entries: Array, largest_degrees: Array) -> Array:
    """An edge costs the smaller degree of its ends, whose mean is below √entries."""
    return CODES + vertices + entries * np.minimum(largest_degrees, np.sqrt(entries))


class MemberFormula:
    """It is used as `MemberWalk` is. `graph` is `union` as `Layout.whole` gives it."""

    def __init__(self, graph: Graph, union: Graph, k: int) -> None:
        self._graph, self._starts, self._k = graph, graph.all_members().starts, k
        self._walk: Triples | Quadruples = (
            Triples(graph.csr, graph.directed)
            if k == 3
            else Quadruples(graph.csr, most_higher_neighbours(union.csr.offsets))
        )
        self._codes = np.array([*class_counts(k, graph.directed, [0] * self._walk.width, 0)])

    def start(self, members: range) -> None:
        self._first, self.member = members.start, members.start
        self.deferred: list[int] = []
        self.cells = 0
        self._parts: list[Ints] = []  # by member and class
        offsets, starts = self._graph.csr.offsets, self._starts[members.start : members.stop + 1]
        last_degrees = offsets[starts[1:]] - offsets[np.maximum(starts[1:] - 1, 0)]
        work = _most_work(np.diff(starts), np.diff(offsets[starts]), last_degrees)
        self._work_before = np.append(0, work.cumsum())

    def step(self, end: int) -> None:
        """As many members as may take `MOST_WORK` together. One that may alone is deferred."""
        most = self._work_before[self.member - self._first] + walk.MOST_WORK
        end = min(end, self._first + int(self._work_before.searchsorted(most, "right")) - 1)
        if end > self.member:
            counts = self._count(self._starts[self.member : end + 1])
        else:
            self.deferred.append(self.member)
            counts = np.zeros((1, len(self._codes)), np.int64)
        self._parts.append(counts)
        self.member, self.cells = self.member + len(counts), self.cells + counts.size

    def rows(self, end: int) -> Rows:
        counts = np.concatenate(self._parts)[: end - self._first]
        owners, places = np.nonzero(counts)
        lengths = np.bincount(owners, minlength=len(counts))
        return Rows.of(self._codes, lengths, places, counts[owners, places])

    def _count(self, starts: Ints) -> Ints:
        sums = self._walk.sums_by_block(np.column_stack([starts[:-1], starts[1:]]))
        degrees = np.diff(self._graph.csr.offsets[starts[0] : starts[-1] + 1]).astype(np.int64)
        ordered_stars = math.prod(degrees - leaf for leaf in range(self._k - 1))
        stars = np.diff(np.append(0, np.cumsum(ordered_stars))[starts - starts[0]])
        stars //= math.factorial(self._k - 1)
        counts = class_counts(self._k, self._graph.directed, [*sums.T], stars)
        return np.column_stack([*counts.values()])
