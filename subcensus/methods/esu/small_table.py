"""Counts by key, for the few keys around one parent: a hash table that keeps them in a list.

Its owner holds its size. It can be cut back to any earlier size, which drops the newest keys.
"""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.jit.compile import inline
from subcensus.jit.intrinsics import bit_length, shift_right, unsigned, word, wrapping_multiply
from subcensus.jit.random import GOLDEN

# The columns of an entry. TAKEN is the part of its count that the child at hand counts otherwise.
KEY, COUNT, TAKEN, _SLOT = range(4)
_SLOTS_PER_KEY = 4


class SmallTable(NamedTuple):
    slots: Array  # int32: 1 more than the place of an entry, or 0
    entries: Ints  # [place, column]


def new_small_table(keys: int) -> SmallTable:
    """`keys` is a power of two."""
    return SmallTable(np.zeros(_SLOTS_PER_KEY * keys, np.int32), np.empty((keys, 4), np.int64))


@inline
def add(table: SmallTable, size: int, key: int, column: int, count: int) -> int:
    """Add to a column of the key's entry, for which there must be room. Give the new size."""
    slots, entries = table
    slot = shift_right(wrapping_multiply(key, GOLDEN), 65 - bit_length(len(slots)))
    while slots[unsigned(slot)]:
        place = unsigned(word(slots[unsigned(slot)]) - 1)
        if entries[place, KEY] == key:
            entries[place, column] += count
            return size
        slot = slot + 1 & len(slots) - 1
    slots[unsigned(slot)], place = size + 1, unsigned(size)
    entries[place, KEY], entries[place, _SLOT] = key, slot
    entries[place, COUNT] = entries[place, TAKEN] = 0
    entries[place, column] = count
    return size + 1


@inline
def cut_back(table: SmallTable, size: int, kept: int) -> None:
    for place in range(size):
        table.entries[unsigned(place), TAKEN] = 0
    for place in range(kept, size):
        table.slots[unsigned(table.entries[unsigned(place), _SLOT])] = 0
