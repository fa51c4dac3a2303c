"""How two vertices are linked, in a graph that keeps changing: a hash table with linear probing.

An entry is a pair of vertices and their link, or 0. Usually a pair has one entry, under its lower
vertex, whose link is OUT, IN or BOTH. In an `ordered` table each arc has its own entry, and says
nothing of the arc the other way. A removal closes its gap, so the table never silts up.
"""

import numpy as np

from subcensus.arrays import Ints
from subcensus.graph.csr import IN, LINK_BITS, OUT
from subcensus.jit.compile import inline
from subcensus.jit.intrinsics import (
    bit_length,
    prefetch,
    shift_right,
    unsigned,
    widen,
    wrapping_multiply,
)
from subcensus.jit.random import GOLDEN

BOTH = OUT | IN  # a mutual pair, or an undirected edge

_VERTEX_BITS = 32 - LINK_BITS
_LEAST_SLOTS_PER_EDGE = 2.5
# A probe that goes on is a mispredicted branch, so a table is kept emptier while it fits the cache.
_ROOMY_SLOTS_PER_EDGE = 12
_MOST_ROOMY_SLOTS = 1 << 16


def new_table(edges: int) -> Ints:
    """Not yet cleared."""
    roomy = min(_ROOMY_SLOTS_PER_EDGE * (edges + 1), _MOST_ROOMY_SLOTS - 1)
    return np.empty(1 << max(int(_LEAST_SLOTS_PER_EDGE * edges), roomy).bit_length(), np.int64)


@inline
def _key(one: int, other: int, ordered: bool) -> int:
    turned = (one > other) & (not ordered)
    return (other << _VERTEX_BITS | one) if turned else (one << _VERTEX_BITS | other)


@inline
def _as_keyed(link: int, one: int, other: int, ordered: bool) -> int:
    """From the link as `one` sees it to the link in the entry, and back."""
    turned = (one > other) & (not ordered)
    return (link >> 1 | link << 1) & BOTH if turned else link


@inline
def _home(table: Ints, key: int) -> int:
    # One product alone would put the neighbours of a vertex on a lattice, and lattices collide.
    hashed = wrapping_multiply(key, GOLDEN)
    hashed = wrapping_multiply(hashed ^ shift_right(hashed, 32), GOLDEN)
    return shift_right(hashed, 65 - bit_length(len(table)))


@inline
def _place(table: Ints, key: int) -> int:
    """Of the key's entry, or else of the gap where it would go."""
    place = _home(table, key)
    while (table[unsigned(place)] != 0) & (table[unsigned(place)] >> LINK_BITS != key):
        place = place + 1 & len(table) - 1
    return place


@inline
def expect(table: Ints, one: int, other: int, ordered: bool) -> None:
    prefetch(table, _home(table, _key(one, other, ordered)))


@inline
def link_of(table: Ints, one: int, other: int, ordered: bool) -> int:
    """As `one` sees it; 0 if there is none."""
    entry = table[unsigned(_place(table, _key(one, other, ordered)))]
    return _as_keyed(entry & BOTH, one, other, ordered)


@inline
def put(table: Ints, one: int, other: int, link: int, ordered: bool) -> None:
    key = _key(one, other, ordered)
    entry = key << LINK_BITS | _as_keyed(widen(link), one, other, ordered)
    table[unsigned(_place(table, key))] = entry


@inline
def remove(table: Ints, one: int, other: int, ordered: bool) -> None:
    """The pair must be there. Each later entry of its run moves back, unless past its home."""
    last = len(table) - 1
    gap = _place(table, _key(one, other, ordered))
    place = gap + 1 & last
    while table[unsigned(place)] != 0:
        entry = table[unsigned(place)]
        if place - _home(table, entry >> LINK_BITS) & last >= place - gap & last:
            table[unsigned(gap)] = entry
            gap = place
        place = place + 1 & last
    table[unsigned(gap)] = 0
