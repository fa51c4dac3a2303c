"""How two vertices are linked, in a graph that keeps changing: a hash table of small buckets.

An entry is a pair of vertices and their link, or 0. Usually a pair has one entry, under its lower
vertex, whose link is OUT, IN or BOTH. In an `ordered` table each arc has its own entry, and says
nothing of the arc the other way.

A bucket is one cache line, searched at once and without a branch. Its last word counts the entries
that found it full and went on to the next, so a search knows when to stop and nothing silts up.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from subcensus.arrays import Ints
from subcensus.graph.csr import IN, LINK_BITS, OUT
from subcensus.jit.compile import inline
from subcensus.jit.intrinsics import (
    multiply_high,
    prefetch,
    shift_right,
    trailing_zeros,
    unsigned,
    widen,
    wrapping_multiply,
)
from subcensus.jit.random import GOLDEN

BOTH = OUT | IN  # a mutual pair, or an undirected edge

_VERTEX_BITS = 32 - LINK_BITS
_WORDS = 8  # of a bucket
_PASSED = _WORDS - 1
_EDGES_PER_BUCKET = 2.5  # one bucket in 70 is then full
_FREE = 0  # the key of an empty slot; as a pair it would be a loop


def new_table(edges: int) -> Ints:
    """Not yet cleared."""
    size = _WORDS * (int(edges / _EDGES_PER_BUCKET) + 1)
    room = np.empty(size + _WORDS, np.int64)
    first = -(room.ctypes.data // room.itemsize) % _WORDS
    return room[first : first + size]


@intrinsic
def _slots_with(_typing: Any, table: Any, bucket: Any, key: Any) -> Any:
    """A bit for each of the bucket's slots that holds this key."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        word, line = ir.IntType(64), ir.VectorType(ir.IntType(64), _WORDS)
        data = context.make_array(signature.args[0])(context, builder, args[0]).data
        address = builder.bitcast(builder.gep(data, [args[1]]), line.as_pointer())
        keys = builder.lshr(builder.load(address, align=8), line([LINK_BITS] * _WORDS))
        wanted = line(ir.Undefined)
        for slot in range(_WORDS):
            wanted = builder.insert_element(wanted, args[2], word(slot))
        bits = builder.bitcast(builder.icmp_unsigned("==", keys, wanted), ir.IntType(_WORDS))
        return builder.and_(builder.zext(bits, word), word((1 << _PASSED) - 1))

    return types.int64(table, types.int64, types.int64), generate


@inline
def _key(one: int, other: int, ordered: bool) -> int:
    swap = (one ^ other) & -widen((one > other) & (not ordered))
    return (one ^ swap) << _VERTEX_BITS | other ^ swap


@inline
def _as_keyed(link: int, one: int, other: int, ordered: bool) -> int:
    """From the link as `one` sees it to the link in the entry, and back."""
    turned = widen((one > other) & (not ordered))
    return (link << LINK_BITS | link) >> turned & BOTH


@inline
def _home(table: Ints, key: int) -> int:
    # One product alone would put the neighbours of a vertex on a lattice, and lattices collide.
    hashed = wrapping_multiply(key, GOLDEN)
    hashed = wrapping_multiply(hashed ^ shift_right(hashed, 32), GOLDEN)
    return multiply_high(hashed, len(table)) & -_WORDS


@inline
def _next(table: Ints, bucket: int) -> int:
    return bucket + _WORDS if bucket + _WORDS < len(table) else 0


@inline
def expect(table: Ints, one: int, other: int, ordered: bool) -> None:
    prefetch(table, _home(table, _key(one, other, ordered)))


@inline
def link_of(table: Ints, one: int, other: int, ordered: bool) -> int:
    """As `one` sees it; 0 if there is none."""
    return look_up(table, one, other, ordered)[0]


@inline
def look_up(table: Ints, one: int, other: int, ordered: bool) -> tuple[int, int]:
    """The link, and if there is one, the slot of its entry."""
    key = _key(one, other, ordered)
    home = _home(table, key)
    bucket, slots = home, _slots_with(table, home, key)
    while slots == 0:
        if table[unsigned(bucket + _PASSED)] == 0:
            return 0, 0
        bucket = _next(table, bucket)
        if bucket == home:
            return 0, 0
        slots = _slots_with(table, bucket, key)
    slot = bucket + trailing_zeros(slots)
    return _as_keyed(table[unsigned(slot)] & BOTH, one, other, ordered), slot


@inline
def insert(table: Ints, one: int, other: int, link: int, ordered: bool) -> int:
    """The pair must not be there. Gives its slot."""
    key = _key(one, other, ordered)
    entry = key << LINK_BITS | _as_keyed(link, one, other, ordered)
    return _replace(table, _home(table, key), widen(_FREE), entry, widen(1))


@inline
def remove(table: Ints, one: int, other: int, ordered: bool) -> None:
    """The pair must be there."""
    key = _key(one, other, ordered)
    _replace(table, _home(table, key), key, widen(0), widen(-1))


@inline
def _replace(table: Ints, bucket: int, key: int, entry: int, passing: int) -> int:
    """Write `entry` over the first slot with `key`, and add `passing` to the buckets on the way."""
    slots = _slots_with(table, bucket, key)
    while slots == 0:
        table[unsigned(bucket + _PASSED)] += passing
        bucket = _next(table, bucket)
        slots = _slots_with(table, bucket, key)
    slot = bucket + trailing_zeros(slots)
    table[unsigned(slot)] = entry
    return slot
