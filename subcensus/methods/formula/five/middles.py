"""The common neighbours of the root and of a far vertex below it, and the links among them.

Those two are the *poles*. Their *low* middles are below the root, and come from the walks; their
*high* middles are above it, and come from the end of the far vertex's list.
"""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.jit.compile import inline
from subcensus.jit.intrinsics import popcount, unsigned, word
from subcensus.methods.formula.blocks import LIST_COST
from subcensus.methods.formula.five.links import HEAD, Links, links_from, most_places
from subcensus.methods.formula.five.lists import Lists, Root
from subcensus.methods.formula.five.rows import (
    WORD_MASK,
    WORD_SHIFT,
    Rows,
    first_with_row,
    row_start,
)

# A count of all links and one of those between high middles share a word.
_HIGH_SHIFT = 32
_ALL = (1 << _HIGH_SHIFT) - 1


class Poles(NamedTuple):
    far: int
    low: int  # how many middles are
    high: int


class Middles(NamedTuple):
    places: Array  # uint32: the low ones, falling, and then the high ones, falling
    entries: Array  # uint32: of each one's edge to the far vertex
    marks: Ints  # by place: 1 for a middle, while they are marked
    linked: Ints  # by place: a middle's links to others. Elsewhere it is rubbish
    rims: Ints  # by place, likewise: the wheels on whose rim a middle lies
    # The middles as a row of bits: only the words that are not 0, and which ones they are.
    words: Ints
    parts: Ints

    @classmethod
    def of(cls, lists: Lists) -> "Middles":
        room = most_places(lists) + 2
        return cls(*np.zeros((2, room), np.uint32), *np.zeros((5, room), np.int64))


@inline
def place_of(middles: Middles, index: int) -> int:
    return word(middles.places[unsigned(index)])


@inline
def links_of(middles: Middles, place: int) -> tuple[int, int]:
    """How many middles this one is linked to, and how many of those links join two high ones."""
    return middles.linked[unsigned(place)] & _ALL, middles.linked[unsigned(place)] >> _HIGH_SHIFT


@inline
def list_high_middles(lists: Lists, poles: Poles, links: Links, middles: Middles) -> None:
    index, entry = poles.low, word(lists.offsets[unsigned(poles.far + 1)])
    while index < poles.low + poles.high:
        entry -= 1
        place = word(links.places[lists.neighbours[unsigned(entry)]])
        middles.places[unsigned(index)], middles.entries[unsigned(index)] = place - 1, entry
        index += place != 0


@inline
def mark_middles(poles: Poles, middles: Middles, on: bool) -> None:
    for index in range(poles.low + poles.high):
        middles.marks[middles.places[unsigned(index)]] = on


@inline
def count_links(root: Root, poles: Poles, links: Links, rows: Rows, middles: Middles) -> int:
    """Fill in `linked`. Gives the work."""
    with_rows, work = poles.low, word(0)
    while with_rows and place_of(middles, with_rows - 1) < first_with_row(root):
        with_rows -= 1
    if with_rows < poles.low:
        work += _count_by_lists(poles, with_rows, links, middles)
    low_words = _gather_words(middles, 0, poles.low, 0)
    words = _gather_words(middles, poles.low, poles.low + poles.high, low_words)
    for index in range(with_rows):
        place = place_of(middles, index)
        middles.linked[unsigned(place)] = _shared(root, place, rows, middles, 0, words)
    for index in range(poles.low, poles.low + poles.high):
        place = place_of(middles, index)
        to_low = _shared(root, place, rows, middles, 0, low_words)
        to_high = _shared(root, place, rows, middles, low_words, words)
        middles.linked[unsigned(place)] = to_low + to_high + (to_high << _HIGH_SHIFT)
    return work + (with_rows + poles.high) * (words + 1)


@inline
def _gather_words(middles: Middles, first: int, end: int, words: int) -> int:
    """Add these middles' words after the first `words`. Gives how many there are then."""
    last, bits = word(-1), word(0)
    for index in range(first, end):
        place = place_of(middles, index)
        is_new = word(place >> WORD_SHIFT != last)
        last, bits = place >> WORD_SHIFT, bits & is_new - 1 | 1 << (place & WORD_MASK)
        words += is_new
        middles.words[unsigned(words - 1)], middles.parts[unsigned(words - 1)] = bits, last
    return words


@inline
def _shared(root: Root, place: int, rows: Rows, middles: Middles, first: int, end: int) -> int:
    row, count = row_start(root, place), word(0)
    for index in range(first, end):
        bits = rows.bits[unsigned(row + middles.parts[unsigned(index)])]
        count += popcount(bits & middles.words[unsigned(index)])
    return count


@inline
def _count_by_lists(poles: Poles, first: int, links: Links, middles: Middles) -> int:
    """For the low middles from `first` on, which have no row. Gives the entries read."""
    mark_middles(poles, middles, True)
    work = word(0)
    for index in range(first, poles.low):  # falling, so a head is set before it is added to
        tail, upward = place_of(middles, index), word(0)
        first_link, end_link = links_from(links, tail, tail + 1)
        for link in range(first_link, end_link):
            head = links.table[unsigned(link), HEAD]
            upward += middles.marks[head]
            middles.linked[head] += 1
        middles.linked[unsigned(tail)] = upward
        work += LIST_COST + end_link - first_link
    mark_middles(poles, middles, False)
    return work
