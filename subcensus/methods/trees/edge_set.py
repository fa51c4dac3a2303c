"""Answers whether two vertices are linked, for many pairs at a time.

Draws favour the vertices of high degree, so those have an adjacency matrix. Of the other pairs most
are not linked, and a Bloom filter of about 10 bits an edge turns them away. Both are small enough
for the cache. What passes the filter goes to a hash table that holds each edge once.
"""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.engine.timer import TaskTimer
from subcensus.graph.csr import LINK_BITS, Csr
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import (
    bit_length,
    half,
    narrow_scratch,
    prefetch,
    scratch,
    shift_right,
    trailing_zeros,
    unsigned,
    widen,
)
from subcensus.jit.random import mix
from subcensus.records import Record

MOST_PAIRS = 256  # in one question

_VERTEX_BITS = 32 - LINK_BITS
_LINK_MASK = (1 << LINK_BITS) - 1
_MATRIX_SIDE = 2048
_MATRIX_WORDS = _MATRIX_SIDE * _MATRIX_SIDE * LINK_BITS // 32
_EDGES_PER_FILTER_WORD = 3.5
_FIRST, _SECOND, _THIRD = 0x9E3779B1, 0x85EBCA77, 0x2C1B3C6D  # odd, with their bits well mixed
_BUCKET = 4  # slots, compared without a branch
_SLOTS_PER_EDGE = 1.6  # at least
_ENTRIES_PER_STEP = 200_000
_SLOTS_PER_STEP = 500_000
_LOOKAHEAD = 16  # edges; enough to hide a cache miss


class EdgeSet(NamedTuple):
    """A link is kept as the lower vertex lists it."""

    words: Array  # uint32: the matrix, then the filter, in which an edge sets two bits of one word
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
        np.zeros(_MATRIX_WORDS + words, np.uint32),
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
def _filter_hash(low: int, high: int) -> int:
    """It has only 32 bits, so that a vector instruction makes eight."""
    hashed = half(low * _FIRST + high * _SECOND)
    return half(half(hashed ^ hashed >> 15) * _THIRD)


@inline
def _filter_word(words: Array, hashed: int) -> int:
    return _MATRIX_WORDS + half(hashed >> (33 - bit_length(len(words) - _MATRIX_WORDS) & 31))


@inline
def _filter_bits(hashed: int) -> int:
    return half(1 << (hashed & 31)) | half(1 << (hashed >> 5 & 31))


@inline
def _matrix_bit(low: int, high: int, first: int, bits: int) -> int:
    return half(((high - first) * _MATRIX_SIDE + low - first) * bits)


@inline
def find_links(edges: EdgeSet, ones: Ints, others: Ints, links: Ints) -> int:
    """Each pair's link as its first vertex lists it, or 0; gives the number of table look-ups.

    Each loop does one thing, so that most become vector instructions and no load waits for another.
    """
    words, slots, bits, first = edges.words, edges.slots, edges.bits, half(edges.first_in_matrix)
    places, shifts = narrow_scratch(MOST_PAIRS), narrow_scratch(MOST_PAIRS)
    masks, passed = narrow_scratch(MOST_PAIRS), scratch(MOST_PAIRS)  # a mask is 0 in the matrix
    count, found = len(links), 0
    for pair in range(count):
        one, other = half(ones[pair]), half(others[pair])
        low, high = min(one, other), max(one, other)
        hashed, bit = _filter_hash(low, high), _matrix_bit(low, high, first, bits)
        places[pair] = half(bit >> 5) if low >= first else half(_filter_word(words, hashed))
        shifts[pair], masks[pair] = bit & 31, half(0) if low >= first else _filter_bits(hashed)
    for pair in range(count):
        places[pair] = words[unsigned(widen(places[pair]))]
    passing = half(0)
    for pair in range(count):
        word, mask = half(places[pair]), half(masks[pair])
        link = half(word >> (shifts[pair] & 31) & (1 << bits) - 1)
        links[pair] = half(0) if mask else link
        places[pair] = (mask != 0) & (half(mask & ~word) == 0)
        passing = half(passing | places[pair])
    for start in range(0, count if passing else 0, 32):
        flags = half(0)
        for offset in range(min(count - start, 32)):
            flags = half(flags | places[start + offset] << (offset & 31))
        while flags:
            pair = passed[found] = start + trailing_zeros(flags)
            places[found] = _below(len(slots), mix(_key(ones[pair], others[pair]))) // _BUCKET
            prefetch(slots, widen(places[found]) * _BUCKET)
            flags = half(flags & flags - 1)
            found += 1

    for index in range(found):
        pair = unsigned(passed[index])
        key, place = _key(ones[pair], others[pair]), widen(places[index]) * _BUCKET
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
            words[bit >> 5] |= link << (bit & 31)
        elif other > vertex:
            found[count] = _key(vertex, other) << LINK_BITS | link
            count += 1
    for index in range(count):
        ahead = found[min(index + _LOOKAHEAD, count - 1)] >> LINK_BITS
        prefetch(slots, _below(len(slots), mix(ahead)))
        prefetch(words, _filter_word(words, _hash_of_key(ahead)))
        hashed = _hash_of_key(found[index] >> LINK_BITS)
        words[_filter_word(words, hashed)] |= _filter_bits(hashed)
        place = _below(len(slots), mix(found[index] >> LINK_BITS)) & -_BUCKET
        while slots[place]:
            place = place + 1 & len(slots) - 1
        slots[place] = found[index]
    return vertex


@inline
def _hash_of_key(key: int) -> int:
    return _filter_hash(key & (1 << _VERTEX_BITS) - 1, key >> _VERTEX_BITS)
