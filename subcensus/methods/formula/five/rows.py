"""A root's links as rows of bits, so that one instruction follows 64 of them.

A row has a bit for each place that its own is linked to. Rows for all of a hub's places would take
the square of its degree, so only the highest places have one: all the higher neighbours, and at
least `_ROWS` in all. That is at most 2m bits, or `_ROWS` times the degree.
"""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.jit.compile import inline
from subcensus.jit.intrinsics import popcount, unsigned, word
from subcensus.methods.formula.five.links import Links, link_at, links_from, most_places
from subcensus.methods.formula.five.lists import Lists, Root
from subcensus.methods.formula.quadruples import most_higher_neighbours

WORD_SHIFT, WORD_MASK = 6, 63
_ROWS = 512


class Rows(NamedTuple):
    bits: Ints
    apexes: Ints  # the row of the triangle in work
    # uint32 by higher neighbour and place: an entry of that link. It is empty unless it is wanted.
    entries: Array

    @classmethod
    def of(cls, lists: Lists, with_entries: bool) -> "Rows":
        entries, words = len(lists.neighbours), (most_places(lists) >> WORD_SHIFT) + 1
        of_higher = (entries >> WORD_SHIFT) + most_higher_neighbours(lists.offsets)
        return cls(
            np.empty(max(of_higher, _ROWS * words), np.int64),
            np.empty(words, np.int64),
            np.empty(entries if with_entries else 0, np.uint32),
        )


@inline
def words_of(root: Root) -> int:
    """In each row."""
    return (root.degree >> WORD_SHIFT) + 1


@inline
def first_with_row(root: Root) -> int:
    return min(root.lower, max(root.degree - _ROWS, 0))


@inline
def row_start(root: Root, place: int) -> int:
    return (root.degree - 1 - place) * words_of(root)


@inline
def entry_of_link(root: Root, higher: int, other: int, rows: Rows) -> int:
    return word(rows.entries[unsigned((higher - root.lower) * root.degree + other)])


@inline
def fill_rows(root: Root, first: int, links: Links, rows: Rows) -> None:
    """Those of the places from `first` on."""
    for part in range(row_start(root, first - 1)):
        rows.bits[unsigned(part)] = 0
    for link in range(links_from(links, 0, root.degree)[1]):
        tail, head, entry = link_at(links, link)
        for place, other in ((head, tail), (tail, head)):
            if place >= first:
                part = row_start(root, place) + (other >> WORD_SHIFT)
                rows.bits[unsigned(part)] |= 1 << (other & WORD_MASK)
                if len(rows.entries) and place >= root.lower:
                    rows.entries[unsigned((place - root.lower) * root.degree + other)] = entry


@inline
def find_apexes(root: Root, tail: int, head: int, rows: Rows) -> int:
    """The places that are linked to both ends of a link. Gives how many there are."""
    one, other, count = row_start(root, tail), row_start(root, head), word(0)
    for part in range(words_of(root)):
        both = rows.bits[unsigned(one + part)] & rows.bits[unsigned(other + part)]
        rows.apexes[unsigned(part)] = both
        count += popcount(both)
    return count
