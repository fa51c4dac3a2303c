"""Counts the maps of each shape into the graph, and builds the tables that draw them uniformly.

A *map* sends a shape's edges to edges, and the neighbours of each of its vertices to different
vertices, so it never steps straight back. Only a branch that leaves a hub may land where another
did, since keeping them apart could cost a scan of the hub's neighbours for every draw; and so may
the two tails of a fork. Every embedding is a map; a map that repeats a vertex is drawn like any
other, and is a miss.

The maps of a branch, entered along an edge, follow from the degrees at both ends and from sums over
shorter branches. Drawing a centroid by its number of maps, then each head by its own, then leaves
uniformly, makes every map equally likely. Each such choice has an alias table (Walker, Vose).
"""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Floats, Ints, frozen
from subcensus.engine.timer import TaskTimer
from subcensus.graph.csr import Csr
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import float_scratch, prefetch, unsigned, widen
from subcensus.methods.trees.shapes import (
    BRANCHES,
    LEAF,
    MOST_HEADS,
    book_marks,
    branch_count,
    drawn_shapes,
)
from subcensus.records import Record

HUB_DEGREE = 1024  # a vertex with more neighbours is a hub

# An alias entry: the other vertex above, and below the chance, out of 2^32, to keep its own.
CHANCE_BITS = 32
CHANCE_MASK = (1 << CHANCE_BITS) - 1

_ENTRIES_PER_STEP = 60_000  # a few milliseconds
_LOOKAHEAD = 24  # entries; enough to hide a cache miss
_MOST_BRANCHES = len(BRANCHES)
_LEAVES = np.array([branch.leaves for branch in BRANCHES])
_TAIL = np.array([max(branch.tails, default=LEAF) for branch in BRANCHES])
_FORK = next(number for number, branch in enumerate(BRANCHES) if branch.is_fork)
_SUBSETS = 1 << MOST_HEADS


class Weights(NamedTuple):
    maps: Floats  # by drawn shape; 0 for the books, which have tables of their own
    # [v, branch]: the maps of a branch that can be a tail, with any neighbour of v as its head.
    # The last column is the degree of v, so that one cache line holds all that is known of it.
    sums: Floats
    roots: Ints  # alias entries, a run over all vertices for each drawn shape
    heads: Ints  # alias entries, a run over all adjacency entries for each branch


def build_weights(csr: Csr, k: int, timer: TaskTimer) -> Record:
    """The fields of `Weights`."""
    vertices, entries, shapes = len(csr.offsets) - 1, len(csr.neighbours), drawn_shapes(k)
    cuts = np.searchsorted(csr.offsets, np.arange(0, entries, _ENTRIES_PER_STEP, dtype=np.uint32))
    spans = list(zip(cuts.tolist(), [*cuts[1:].tolist(), vertices], strict=False))
    branches, degrees = branch_count(k), np.diff(csr.offsets)
    sums = np.zeros((vertices, _TAIL[:branches].max(initial=LEAF) + 2))
    sums[:, -1] = degrees
    for tail in range(sums.shape[1] - 1):
        for first, last in spans:
            timer.check()
            _sum_tails(csr, frozen(sums), tail, first, last, sums)

    centroids = np.array(
        [[s.leaves, *(*s.heads, *[LEAF] * MOST_HEADS)[:MOST_HEADS]] for s in shapes]
    )
    centroids[book_marks(k), 0] = vertices  # more leaves than any vertex has
    heads, rooted = np.empty(branches * entries, np.int64), np.zeros((len(shapes), vertices))
    near = np.zeros((branches, max(degrees.max(initial=0), 1)))
    for first, last in spans:
        timer.check()
        _weigh(csr, frozen(sums), centroids, first, last, near, heads, rooted)

    maps, roots = np.zeros(len(shapes)), rooted.view(np.int64)
    everyone, row = frozen(np.arange(vertices, dtype=np.uint32)), np.empty(vertices)
    for shape in np.flatnonzero(~book_marks(k)):
        timer.check()
        row[:] = rooted[shape]
        maps[shape] = fill_alias(row, everyone, roots[shape])
    return Weights(maps, sums, roots.ravel(), heads)._asdict()


@inline
def degree_of(csr: Csr, vertex: int) -> int:
    return widen(csr.offsets[unsigned(vertex + 1)] - csr.offsets[unsigned(vertex)])


@inline
def _falling(choices: float, count: int) -> float:
    ways = 1.0
    while count:
        count -= 1
        ways *= max(choices - count, 0.0)
    return ways


@inline
def branch_maps(sums: Floats, branch: int, source: int, head: int) -> float:
    """The maps of a branch whose head is entered from `source`.

    The tail may go to any neighbour less the way back, and the maps that go back are those of a
    shorter branch along the same edge reversed. Hence the alternating sum.
    """
    if branch == _FORK:
        tails = sums[unsigned(head), _TAIL[_FORK]]
        return tails * tails * (sums[unsigned(head), -1] > 2)
    maps, factor = 0.0, 1.0
    while _TAIL[unsigned(branch)] != LEAF:
        degree = sums[unsigned(head), -1]
        factor *= _falling(degree - 2, _LEAVES[unsigned(branch)])
        branch = _TAIL[unsigned(branch)]
        maps += factor * sums[unsigned(head), unsigned(branch)]
        if degree > HUB_DEGREE:
            return maps
        source, head, factor = head, source, -factor
    return maps + factor * _falling(sums[unsigned(head), -1] - 1, _LEAVES[unsigned(branch)])


@inline
def _look_ahead(csr: Csr, sums: Floats, entry: int) -> None:
    ahead = csr.neighbours[unsigned(min(entry + _LOOKAHEAD, len(csr.neighbours) - 1))]
    prefetch(sums, ahead * sums.shape[1])


@kernel
def _sum_tails(csr: Csr, sums: Floats, tail: int, first: int, last: int, out: Floats) -> None:
    """`out` is `sums`, of which only the columns before `tail` and the last are read."""
    for vertex in range(first, last):
        total = 0.0
        for entry in range(widen(csr.offsets[vertex]), widen(csr.offsets[vertex + 1])):
            _look_ahead(csr, sums, entry)
            total += branch_maps(sums, tail, vertex, widen(csr.neighbours[unsigned(entry)]))
        out[vertex, tail] = total


@kernel
def _weigh(
    csr: Csr,
    sums: Floats,
    centroids: Ints,
    first: int,
    last: int,
    near: Floats,
    tables: Ints,
    rooted: Floats,
) -> None:
    """Fill these vertices' alias tables, and count the maps that have each as their centroid.

    `centroids` has each shape's leaves and heads.
    """
    totals = float_scratch(_MOST_BRANCHES)
    for vertex in range(first, last):
        start, degree = widen(csr.offsets[vertex]), degree_of(csr, vertex)
        around = csr.neighbours[start : start + degree]
        for branch in range(len(near)):
            for place in range(degree):
                _look_ahead(csr, sums, start + place)
                near[branch, place] = branch_maps(sums, branch, vertex, widen(around[place]))
            table = tables[branch * len(csr.neighbours) + start :]
            totals[branch] = fill_alias(near[branch], around, table)
        for shape in range(len(centroids)):
            heads, maps = widen(0), 1.0
            while heads < MOST_HEADS and centroids[shape, heads + 1] != LEAF:
                heads += 1
                maps *= totals[centroids[shape, heads]]
            if degree >= heads + centroids[shape, 0]:
                # With the number of heads a constant, the compiler unrolls the subsets.
                if degree <= HUB_DEGREE and heads == 2:
                    maps = _apart(near, centroids[shape], degree, 2)
                elif degree <= HUB_DEGREE and heads == 3:
                    maps = _apart(near, centroids[shape], degree, 3)
                elif degree <= HUB_DEGREE and heads == MOST_HEADS:
                    maps = _apart(near, centroids[shape], degree, MOST_HEADS)
                rooted[shape, vertex] = maps * _falling(float(degree - heads), centroids[shape, 0])


@inline
def _apart(near: Floats, centroid: Ints, degree: int, heads: int) -> float:
    """The maps of several branches with different heads. No term is negative, so 0 is exact."""
    placed = float_scratch(_SUBSETS)  # by subset of the branches: its maps so far
    for subset in range(1 << heads):
        placed[subset] = subset == 0
    for place in range(degree):
        for subset in range((1 << heads) - 1, 0, -1):
            for head in range(heads):
                if subset >> head & 1:
                    maps = near[unsigned(centroid[head + 1]), unsigned(place)]
                    placed[subset] += maps * placed[subset ^ 1 << head]
    return placed[(1 << heads) - 1]


@kernel
def fill_alias(weights: Floats, vertices: Array, table: Ints) -> float:
    """Fill an entry for each of `vertices`; give the sum of their weights.

    Each light entry is topped up by the current heavy one, which, once light itself, is topped up
    by the next. A weight of zero is never drawn, whatever the rounding.
    """
    count, total, largest = len(vertices), 0.0, 0.0
    for place in range(count):
        total += weights[place]
        largest = max(largest, weights[place])
        table[place] = widen(vertices[place]) << CHANCE_BITS
    if total == 0:
        return 0.0
    mean = min(total / count, largest)
    scale, heavy = CHANCE_MASK / mean, 0
    while weights[unsigned(heavy)] < mean:
        heavy += 1
    rest, following = weights[unsigned(heavy)], heavy + 1
    for light in range(count):
        if weights[light] >= mean:
            continue
        table[light] = widen(vertices[unsigned(heavy)]) << CHANCE_BITS | int(weights[light] * scale)
        rest -= mean - weights[light]
        while rest < mean and following < count:
            if weights[unsigned(following)] >= mean:
                alias = widen(vertices[unsigned(following)]) << CHANCE_BITS
                table[unsigned(heavy)] = alias | int(max(rest, 0.0) * scale)
                heavy, rest = following, weights[unsigned(following)] - (mean - rest)
            following += 1
    return total
