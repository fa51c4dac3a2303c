"""The g-trie: the matching orders of a set of classes, merged by their common prefixes.

Classes share a node only if they agree on its links and on its condition. So the candidates of a
node never depend on which other classes are in the trie, and switching one off moves nothing.

The trie is one table with a row for each node, level after level. Row 0 is the root, the children
of a node are adjacent and sorted by condition, and the last rows are the leaves, one to a class.
"""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Ints, frozen
from subcensus.classes.codes import MAX_K_UNDIRECTED
from subcensus.methods.gtrie.orders import Orders

# The columns. ROW and ABOVE say which vertices match a node; the others only save work.
ROW = 0  # its links to the earlier levels
ABOVE = 1  # the level whose vertex it must exceed
LINKED = 2  # the set of levels that it is linked to
FIRST = 3  # its first child
END = 4  # one past its last child
DEGREE = 5  # the fewest neighbours that it needs
FLOOR = 6  # a level up to this one whose vertex all later ones exceed
COVER = 7  # a set of levels up to this one whose lists together hold all later vertices, or 0
COMMON = 8  # the set of levels up to this one whose lists each hold all later vertices
SIEVE = 9  # has the bit `row % SIEVE_BITS` for the row, up to this level, of every later vertex
_COLUMNS = 10

# As ABOVE or FLOOR: no level. A path holds a vertex below all others there.
NOBODY = MAX_K_UNDIRECTED
SIEVE_BITS = 61  # a prime, so that all bits of a row matter
ROW_BITS = 15

# A bit matrix is repaid only if its rows are used more than once.
_LEVELS_WORTH_A_MATRIX = 3
_HIGHEST = np.array([NOBODY, *(s.bit_length() - 1 for s in range(1, 1 << MAX_K_UNDIRECTED))])


class Trie(NamedTuple):
    nodes: Ints
    codes: Ints  # the class of each leaf
    k: int


def build_trie(codes: Ints, orders: Orders, bits: int) -> Trie:
    """The trie of one class or more."""
    k = orders.rows.shape[1]
    keys = _HIGHEST[orders.lower] << ROW_BITS | orders.rows
    by_prefix = np.lexsort(keys.T[::-1])
    keys, rows, lower = keys[by_prefix], orders.rows[by_prefix], orders.lower[by_prefix]
    linked = np.zeros_like(rows)
    for level in range(k):
        linked |= (rows >> level * bits & (1 << bits) - 1 != 0) << level

    # starts[level]: the first class under each node of that level.
    differs = np.logical_or.accumulate(np.diff(keys, axis=0, prepend=-1) != 0, axis=1)
    starts = [np.flatnonzero(column) for column in differs.T]
    tables, placed = [], 0
    for level, first in enumerate(starts):
        table = _level_table(level, first, rows, lower, linked, bits)
        placed += len(first)
        if level < k - 1:
            children = placed + np.searchsorted(starts[level + 1], np.append(first, len(codes)))
            table[:, FIRST], table[:, END] = children[:-1], children[1:]
        tables.append(table)
    return Trie(frozen(np.concatenate(tables)), codes[by_prefix], k)


def _level_table(level: int, first: Ints, rows: Ints, lower: Ints, linked: Ints, bits: int) -> Ints:
    def over_later(operation: np.ufunc, values: Ints) -> Ints:
        return operation.reduceat(operation.reduce(values[:, level + 1 :], axis=1), first)

    table = np.zeros((len(first), _COLUMNS), np.int64)
    table[:, ROW] = rows[first, level]
    table[:, ABOVE] = _HIGHEST[lower[first, level]]
    table[:, LINKED] = linked[first, level]
    degrees = np.bitwise_count(linked[:, level]) + (linked >> level & 1).sum(axis=1)
    table[:, DEGREE] = np.minimum.reduceat(degrees, first)
    so_far = (2 << level) - 1
    table[:, FLOOR] = _HIGHEST[over_later(np.bitwise_and, lower) & so_far]
    if rows.shape[1] - 1 - level >= _LEVELS_WORTH_A_MATRIX:
        anchors = linked & so_far
        covered = over_later(np.minimum, anchors) > 0
        table[:, COVER] = over_later(np.bitwise_or, anchors & -anchors) * covered
        table[:, COMMON] = over_later(np.bitwise_and, anchors)
        known = rows & (1 << (level + 1) * bits) - 1
        table[:, SIEVE] = over_later(np.bitwise_or, 1 << known % SIEVE_BITS)
    return table
