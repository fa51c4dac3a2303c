"""Answers whether two vertices are linked, for many pairs at a time.

Draws favour the vertices of high degree, so those have an adjacency matrix. Of the other pairs most
are not linked, and a Bloom filter of about 10 bits an edge turns them away. Both are small enough
for the cache. What passes the filter goes to a hash table that holds each edge once.
"""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Ints
from subcensus.engine.timer import TaskTimer
from subcensus.graph.csr import LINK_BITS, Csr
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import (
    bit_length,
    prefetch,
    scratch,
    shift_right,
    trailing_zeros,
    unsigned,
    widen,
    wrapping_add,
)
from subcensus.jit.random import mix
from subcensus.records import Record

MOST_PAIRS = 256  # in one question

_VERTEX_BITS = 32 - LINK_BITS
_LINK_MASK = (1 << LINK_BITS) - 1
_MATRIX_SIDE = 2048
_MATRIX_WORDS = _MATRIX_SIDE * _MATRIX_SIDE * LINK_BITS // 64
_EDGES_PER_FILTER_WORD = 7
_BUCKET = 4  # slots, compared without a branch
_SLOTS_PER_EDGE = 1.6  # at least
_ENTRIES_PER_STEP = 200_000
_SLOTS_PER_STEP = 500_000
_LOOKAHEAD = 16  # edges; enough to hide a cache miss


class EdgeSet(NamedTuple):
    """A link is kept as the lower vertex lists it."""

    words: Ints  # the matrix, then the filter, in which an edge sets two bits of one word
    slots: Ints  # key << LINK_BITS | link; 0 if empty
    first_in_matrix: int
    bits: int  # of a link


def build_edge_set(csr: Csr, bits: int, timer: TaskTimer) -> Record:
    """The fields of `EdgeSet`."""
    entries = len(csr.neighbours)
    words, slots = (
        1 << max(int(entries / 2 * per_edge), _BUCKET).bit_length()
        for per_edge in (1 / _EDGES_PER_FILTER_WORD, _SLOTS_PER_EDGE)
    )
    edges = EdgeSet(
        np.zeros(_MATRIX_WORDS + words, np.int64),
        _aligned(slots),
        max(len(csr.offsets) - 1 - _MATRIX_SIDE, 0),
        bits,
    )
    for start in range(0, slots, _SLOTS_PER_STEP):  # or the first step would page in all of them
        timer.check()
        edges.slots[start : start + _SLOTS_PER_STEP] = 0
    vertex, found = 0, np.empty(_ENTRIES_PER_STEP, np.int64)
    for start in range(0, entries, _ENTRIES_PER_STEP):
        timer.check()
        vertex = _insert(csr, vertex, start, min(start + _ENTRIES_PER_STEP, entries), found, edges)
    return edges._asdict()


def _aligned(size: int) -> Ints:
    """So that no bucket spans two cache lines."""
    room = np.empty(size + _BUCKET, np.int64)
    return room[-room.ctypes.data // room.itemsize % _BUCKET :][:size]


@inline
def _key(one: int, other: int) -> int:
    return max(one, other) << _VERTEX_BITS | min(one, other)


@inline
def _below(size: int, hashed: int) -> int:
    """`size` is a power of two."""
    return shift_right(hashed, 65 - bit_length(size))


@inline
def _filter_bits(hashed: int) -> int:
    return 1 << (hashed & 63) | 1 << (hashed >> 6 & 63)


@inline
def _matrix_bit(low: int, high: int, first: int, bits: int) -> int:
    return ((high - first) * _MATRIX_SIDE + low - first) * bits


@inline
def find_links(edges: EdgeSet, ones: Ints, others: Ints, links: Ints) -> int:
    """Each pair's link as its first vertex lists it, or 0; gives the number of table look-ups.

    Each loop does one thing, so that most become vector instructions and no load waits for another.
    """
    words, slots, first, bits = edges
    hashes, places, passed = scratch(MOST_PAIRS), scratch(MOST_PAIRS), scratch(MOST_PAIRS)
    count, found = len(links), 0
    for pair in range(count):
        low, high = min(ones[pair], others[pair]), max(ones[pair], others[pair])
        hashes[pair] = mix(_key(low, high))
        in_filter = _MATRIX_WORDS + _below(len(words) - _MATRIX_WORDS, hashes[pair])
        in_matrix = _matrix_bit(low, high, first, bits) >> 6
        places[pair] = in_matrix if low >= first else in_filter
    for pair in range(count):
        places[pair] = words[unsigned(places[pair])]
    for pair in range(count):
        low, high, word = min(ones[pair], others[pair]), max(ones[pair], others[pair]), places[pair]
        link = word >> (_matrix_bit(low, high, first, bits) & 63) & (1 << bits) - 1
        links[pair] = link * (low >= first)
        places[pair] = (low < first) & (_filter_bits(hashes[pair]) & ~word == 0)
    for start in range(0, count, 64):
        flags = 0
        for offset in range(min(count - start, 64)):
            flags |= places[start + offset] << offset
        while flags:
            passed[found] = start + trailing_zeros(flags)
            prefetch(slots, _below(len(slots), hashes[passed[found]]) & -_BUCKET)
            flags &= wrapping_add(flags, -1)
            found += 1

    for index in range(found):
        pair = unsigned(passed[index])
        key, place = _key(ones[pair], others[pair]), _below(len(slots), hashes[pair]) & -_BUCKET
        while True:
            match = 0
            for offset in range(_BUCKET):
                entry = slots[unsigned(place + offset)]
                match |= entry * (entry >> LINK_BITS == key)
            if match | (entry == 0):
                break
            place = place + _BUCKET & len(slots) - 1
        links[pair] = match & _LINK_MASK
    if bits > 1:
        for pair in range(count):
            turned = (links[pair] >> 1 | links[pair] << 1) & _LINK_MASK
            links[pair] = turned if ones[pair] > others[pair] else links[pair]
    return found


@kernel
def _insert(csr: Csr, vertex: int, start: int, end: int, found: Ints, edges: EdgeSet) -> int:
    """Enter the adjacency entries from `start` to `end`; give the vertex that owns the last."""
    words, slots, first, bits = edges
    count = 0
    for place in range(start, end):
        while csr.offsets[vertex + 1] <= place:
            vertex += 1
        other, link = widen(csr.neighbours[place]), widen(csr.links[place])
        if other > vertex >= first:
            bit = _matrix_bit(vertex, other, first, bits)
            words[bit >> 6] |= link << (bit & 63)
        elif other > vertex:
            found[count] = _key(vertex, other) << LINK_BITS | link
            count += 1
    for index in range(count):
        ahead = mix(found[min(index + _LOOKAHEAD, count - 1)] >> LINK_BITS)
        prefetch(slots, _below(len(slots), ahead))
        prefetch(words, _MATRIX_WORDS + _below(len(words) - _MATRIX_WORDS, ahead))
        hashed = mix(found[index] >> LINK_BITS)
        words[_MATRIX_WORDS + _below(len(words) - _MATRIX_WORDS, hashed)] |= _filter_bits(hashed)
        place = _below(len(slots), hashed) & -_BUCKET
        while slots[place]:
            place = place + 1 & len(slots) - 1
        slots[place] = found[index]
    return vertex
