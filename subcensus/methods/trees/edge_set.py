"""Answers whether two vertices are linked, for many pairs at a time.

Most pairs are not, so a Bloom filter of about 10 bits an edge, small enough for the cache, turns
those away. The others go to a hash table that holds each edge once, with its direction.
"""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Ints
from subcensus.graph.csr import LINK_BITS, Csr
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import bit_length, prefetch, shift_right, unsigned, widen
from subcensus.jit.random import mix
from subcensus.methods.pace import Pace
from subcensus.records import Record

_VERTEX_BITS = 32 - LINK_BITS
_LINK_MASK = (1 << LINK_BITS) - 1
_EDGES_PER_FILTER_WORD = 7
_SLOTS_PER_EDGE = 1.6  # at least
_ENTRIES_PER_STEP = 200_000
_LOOKAHEAD = 16  # edges; enough to hide a cache miss


class EdgeSet(NamedTuple):
    """Both lengths are powers of two."""

    filter: Ints  # an edge sets two bits of one word
    slots: Ints  # key << LINK_BITS | the link as the lower vertex lists it; 0 if empty


def build_edge_set(csr: Csr, pace: Pace) -> Record:
    """The fields of `EdgeSet`."""
    entries = len(csr.neighbours)
    wanted = (entries / 2 / _EDGES_PER_FILTER_WORD, entries / 2 * _SLOTS_PER_EDGE)
    edges = EdgeSet(*(np.zeros(1 << max(int(size), 2).bit_length(), np.int64) for size in wanted))
    vertex, found = 0, np.empty(_ENTRIES_PER_STEP, np.int64)
    for start in range(0, entries, _ENTRIES_PER_STEP):
        pace.check()
        vertex = _insert(csr, vertex, start, min(start + _ENTRIES_PER_STEP, entries), found, edges)
    return edges._asdict()


@inline
def pair_key(one: int, other: int) -> int:
    return max(one, other) << _VERTEX_BITS | min(one, other)


@inline
def place_of(hashed: int, table: Ints) -> int:
    return shift_right(hashed, 65 - bit_length(len(table)))


@inline
def filter_bits(hashed: int) -> int:
    return 1 << (hashed & 63) | 1 << (hashed >> 6 & 63)


@inline
def may_be_linked(edges: EdgeSet, hashed: int) -> bool:
    """`hashed` is `mix(pair_key(...))`."""
    return filter_bits(hashed) & ~edges.filter[unsigned(place_of(hashed, edges.filter))] == 0


@inline
def link_between(edges: EdgeSet, one: int, other: int, hashed: int, bits: int) -> int:
    """The link as `one` lists it, in `bits` bits; 0 if there is none."""
    key, place = pair_key(one, other), place_of(hashed, edges.slots)
    entry = edges.slots[unsigned(place)]
    while (entry != 0) & (entry >> LINK_BITS != key):
        place = place + 1 & len(edges.slots) - 1
        entry = edges.slots[unsigned(place)]
    link = entry & _LINK_MASK
    return (link >> 1 | link << 1) & _LINK_MASK if (bits > 1) & (one > other) else link


@kernel
def _insert(csr: Csr, vertex: int, start: int, end: int, found: Ints, edges: EdgeSet) -> int:
    """Enter the adjacency entries from `start` to `end`; give the vertex that owns the last."""
    count = 0
    for place in range(start, end):
        while csr.offsets[vertex + 1] <= place:
            vertex += 1
        other = widen(csr.neighbours[place])
        found[count] = pair_key(vertex, other) << LINK_BITS | csr.links[place]
        count += other > vertex
    for index in range(count):
        ahead = mix(found[min(index + _LOOKAHEAD, count - 1)] >> LINK_BITS)
        prefetch(edges.slots, place_of(ahead, edges.slots))
        prefetch(edges.filter, place_of(ahead, edges.filter))
        hashed = mix(found[index] >> LINK_BITS)
        edges.filter[place_of(hashed, edges.filter)] |= filter_bits(hashed)
        place = place_of(hashed, edges.slots)
        while edges.slots[place]:
            place = place + 1 & len(edges.slots) - 1
        edges.slots[place] = found[index]
    return vertex
