"""Counts the maps of each shape into the graph, and builds the tables that draw them uniformly.

A *map* sends a shape's edges to edges, and the neighbours of each of its vertices to different
vertices, so it never steps straight back. Only a branch that leaves a hub may land where another
did, since keeping them apart could cost a scan of the hub's neighbours for every draw. Every
embedding is a map; a map that repeats a vertex is drawn like any other, and is a miss.

The maps of a branch, entered along an edge, follow from the degrees at both ends and from sums over
shorter branches. Drawing a centroid by its number of maps, then each head by its own, then leaves
uniformly, makes every map equally likely. Each such choice has an alias table (Walker, Vose).
"""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Floats, Ints, frozen
from subcensus.graph.csr import Csr
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import unsigned, widen
from subcensus.methods.pace import Pace
from subcensus.methods.trees.shapes import (
    BRANCH_LEAVES,
    BRANCH_TAIL,
    LEAF,
    MOST_HEADS,
    branch_count,
    drawn_shapes,
)
from subcensus.records import Record

HUB_DEGREE = 1024  # a vertex with more neighbours is a hub

# An alias entry: the other vertex above, and below the chance, out of 2^32, to keep its own.
CHANCE_BITS = 32
CHANCE_MASK = (1 << CHANCE_BITS) - 1

_ENTRIES_PER_STEP = 100_000  # a few milliseconds


class Weights(NamedTuple):
    maps: Floats  # by drawn shape
    sums: Floats  # [branch, v]: the maps of the branch whose head is any neighbour of v
    roots: Ints  # alias entries, a run over all vertices for each drawn shape
    heads: Ints  # alias entries, a run over all adjacency entries for each branch


def build_weights(csr: Csr, k: int, pace: Pace) -> Record:
    """The fields of `Weights`."""
    vertices, entries, shapes = len(csr.offsets) - 1, len(csr.neighbours), drawn_shapes(k)
    cuts = np.searchsorted(csr.offsets, np.arange(0, entries, _ENTRIES_PER_STEP, dtype=np.uint32))
    spans = list(zip(cuts.tolist(), [*cuts[1:].tolist(), vertices], strict=False))
    sums = np.zeros((branch_count(k), vertices))
    heads = np.empty((len(sums), entries), np.int64)
    spare = np.empty(vertices)
    for branch, table in enumerate(heads):
        for first, last in spans:
            pace.check()
            _weigh_branch(csr, branch, first, last, frozen(sums), sums[branch], spare, table)

    centroids = np.array(
        [[s.leaves, *(s.heads + (LEAF,) * MOST_HEADS)[:MOST_HEADS]] for s in shapes]
    )
    rooted = np.zeros((len(shapes), vertices))
    near = np.zeros((len(sums) + 1, HUB_DEGREE))
    for first, last in spans:
        pace.check()
        _weigh_centroids(csr, frozen(sums), centroids, first, last, near, rooted)

    maps, roots = np.zeros(len(shapes)), rooted.view(np.int64)
    everyone = frozen(np.arange(vertices, dtype=np.uint32))
    for shape, row in enumerate(rooted):
        pace.check()
        spare[:] = row
        maps[shape] = _fill_alias(spare, everyone, 0, vertices, roots[shape])
    return Weights(maps, sums, roots.ravel(), heads.ravel())._asdict()


@inline
def degree_of(csr: Csr, vertex: int) -> int:
    return widen(csr.offsets[unsigned(vertex + 1)] - csr.offsets[unsigned(vertex)])


@inline
def _falling(choices: int, count: int) -> float:
    ways = 1.0
    for taken in range(count):
        ways *= max(choices - taken, 0)
    return ways


@inline
def branch_maps(csr: Csr, sums: Floats, branch: int, source: int, head: int) -> float:
    """The maps of a branch whose head is entered from `source`.

    The tail may go to any neighbour less the way back, and the maps that go back are those of a
    shorter branch along the same edge reversed. Hence the alternating sum.
    """
    maps, factor = 0.0, 1.0
    while BRANCH_TAIL[branch] != LEAF:
        degree = degree_of(csr, head)
        factor *= _falling(degree - 2, BRANCH_LEAVES[branch])
        branch = BRANCH_TAIL[branch]
        maps += factor * sums[unsigned(branch), unsigned(head)]
        if degree > HUB_DEGREE:
            return maps
        source, head, factor = head, source, -factor
    return maps + factor * _falling(degree_of(csr, head) - 1, BRANCH_LEAVES[branch])


@kernel
def _weigh_branch(
    csr: Csr,
    branch: int,
    first: int,
    last: int,
    sums: Floats,
    own_sums: Floats,
    spare: Floats,
    table: Ints,
) -> None:
    for vertex in range(first, last):
        start, degree = widen(csr.offsets[vertex]), degree_of(csr, vertex)
        for place in range(degree):
            head = widen(csr.neighbours[unsigned(start + place)])
            spare[place] = branch_maps(csr, sums, branch, vertex, head)
        own_sums[vertex] = _fill_alias(spare, csr.neighbours, start, degree, table)


@kernel
def _weigh_centroids(
    csr: Csr, sums: Floats, centroids: Ints, first: int, last: int, near: Floats, rooted: Floats
) -> None:
    """`centroids` has each shape's leaves and heads. `near[LEAF]`, its last row, stays zero."""
    for vertex in range(first, last):
        start, degree = widen(csr.offsets[vertex]), degree_of(csr, vertex)
        if 1 < degree <= HUB_DEGREE:
            for branch in range(len(sums)):
                for place in range(degree):
                    head = widen(csr.neighbours[unsigned(start + place)])
                    near[branch, place] = branch_maps(csr, sums, branch, vertex, head)
        for shape in range(len(centroids)):
            heads, maps = 0, 1.0
            while heads < MOST_HEADS and centroids[shape, heads + 1] != LEAF:
                heads += 1
                maps *= sums[centroids[shape, heads], vertex]
            if degree < heads + centroids[shape, 0]:
                continue
            if heads > 1 and degree <= HUB_DEGREE:
                maps = _apart(near, centroids, shape, degree)
            rooted[shape, vertex] = maps * _falling(degree - heads, centroids[shape, 0])


@inline
def _apart(near: Floats, centroids: Ints, shape: int, degree: int) -> float:
    """The maps of two or three branches with different heads. No term is negative: 0 is exact."""
    first, second, third = centroids[shape, 1], centroids[shape, 2], centroids[shape, 3]
    a = b = c = ab = ac = bc = abc = 0.0
    for place in range(degree):
        x, y, z = near[first, place], near[second, place], near[third, place]
        abc += x * bc + y * ac + z * ab
        ab += x * b + y * a
        ac += x * c + z * a
        bc += y * c + z * b
        a, b, c = a + x, b + y, c + z
    return ab if third == LEAF else abc


@kernel
def _fill_alias(weights: Floats, vertices: Array, start: int, count: int, table: Ints) -> float:
    """Fill `count` entries from `start` on, for those of `vertices`; give the weights' sum.

    Each light entry is topped up by the current heavy one, which, once light itself, is topped up
    by the next. A weight of zero is never drawn, whatever the rounding.
    """
    total = largest = 0.0
    for place in range(count):
        total += weights[place]
        largest = max(largest, weights[place])
        table[unsigned(start + place)] = widen(vertices[unsigned(start + place)]) << CHANCE_BITS
    if total == 0:
        return 0.0
    mean = min(total / count, largest)
    scale = CHANCE_MASK / mean
    heavy = following = 0
    while weights[heavy] < mean:
        heavy += 1
    rest, following = weights[heavy], heavy + 1
    for light in range(count):
        if weights[light] >= mean:
            continue
        alias = widen(vertices[unsigned(start + heavy)]) << CHANCE_BITS
        table[unsigned(start + light)] = alias | widen(weights[light] * scale)
        rest -= mean - weights[light]
        while rest < mean and following < count:
            if weights[following] >= mean:
                alias = widen(vertices[unsigned(start + following)]) << CHANCE_BITS
                table[unsigned(start + heavy)] = alias | widen(max(rest, 0.0) * scale)
                heavy, rest = following, weights[following] - (mean - rest)
            following += 1
    return total
