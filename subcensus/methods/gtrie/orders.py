"""For each class, the order in which its vertices are matched, and the conditions on them.

The order is found from the back: the vertex with the fewest links goes last, unless the rest would
fall apart without it. So every prefix is connected, and as dense as a greedy choice makes it.

The conditions are those of Grochow and Kellis. The vertex matched at level i must be lower than
those at every level to which an automorphism can take i while it fixes the levels before i. Of all
the ways to lay the class over one occurrence, exactly one meets them. Since vertices are numbered
by rising degree, they also put the shortest neighbour lists first.
"""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Ints, frozen
from subcensus.classes.canonical import unpack_code
from subcensus.classes.codes import MAX_K_UNDIRECTED, link_bits
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import popcount, scratch, trailing_zeros

_K = MAX_K_UNDIRECTED
_PAIRS = _K * _K
_DEGREE_BITS = 5  # holds a vertex's arcs in and out
_WORST = 1 << (2 * _DEGREE_BITS)


class Orders(NamedTuple):
    """A row for each class and a column for each level."""

    vertices: Ints  # which vertex of the canonical class is matched there
    rows: Ints  # its links to the levels before, as in a code
    lower: Ints  # the set of earlier levels whose vertices it must exceed


def matching_orders(codes: Ints, k: int, directed: bool) -> Orders:
    orders = Orders(*np.zeros((3, len(codes), k), np.int64))
    _fill(frozen(np.ascontiguousarray(codes, np.int64)), k, link_bits(directed), *orders)
    return orders


@kernel
def _fill(codes: Ints, k: int, bits: int, vertices: Ints, rows: Ints, lower: Ints) -> None:
    targets, sources, order, links = scratch(_K), scratch(_K), scratch(_K), scratch(_PAIRS)
    for index in range(len(codes)):
        unpack_code(codes[index], k, bits, targets, sources)
        _dense_first(targets, sources, k, order)
        for level in range(k):
            vertices[index, level] = vertex = order[level]
            for other in range(k):
                forward = targets[vertex] >> order[other] & 1
                backward = sources[vertex] >> order[other] & 1
                links[level * _K + other] = forward | backward << (bits - 1)
        for level in range(k):
            for later in range(level + 1, k):
                rows[index, later] |= links[level * _K + later] << (level * bits)
                lower[index, later] |= _can_map(links, k, level, later) << level


@inline
def _dense_first(targets: Ints, sources: Ints, k: int, order: Ints) -> None:
    left = (1 << k) - 1
    for level in range(k - 1, -1, -1):
        least = _WORST
        for vertex in range(k):
            within = popcount(targets[vertex] & left) + popcount(sources[vertex] & left)
            rank = within << _DEGREE_BITS | popcount(targets[vertex]) + popcount(sources[vertex])
            rest = left & ~(1 << vertex)
            if rest != left and rank < least and _connected(targets, sources, rest):
                least = rank
                order[level] = vertex
        left ^= 1 << order[level]


@inline
def _connected(targets: Ints, sources: Ints, vertices: int) -> bool:
    reached = waiting = vertices & -vertices
    while waiting:
        vertex = trailing_zeros(waiting)
        fresh = (targets[vertex] | sources[vertex]) & vertices & ~reached
        reached |= fresh
        waiting = waiting & (waiting - 1) | fresh
    return reached == vertices


@inline
def _can_map(links: Ints, k: int, moved: int, goal: int) -> bool:
    """Whether an automorphism fixes the levels before `moved` and takes that one to `goal`."""
    image, untried = scratch(_K), scratch(_K)
    for level in range(moved):
        image[level] = level
    level = moved
    untried[level] = 1 << goal
    while moved <= level < k:
        if untried[level] == 0:
            level -= 1
            continue
        image[level] = trial = trailing_zeros(untried[level])
        untried[level] ^= 1 << trial
        free, differ = (1 << k) - 1 ^ 1 << trial, 0
        for earlier in range(level):
            differ |= links[earlier * _K + level] ^ links[image[earlier] * _K + trial]
            free ^= 1 << image[earlier]
        if differ == 0:
            level += 1
            if level < k:
                untried[level] = free
    return level == k
