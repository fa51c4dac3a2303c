"""The walks of two steps from a root through a lower neighbour, the *middle*, to a *far* vertex.

An edge is walked only from its higher end, so all roots together cost the smaller degree of each
edge (Chiba and Nishizeki). Each far vertex gets a chain of the walks that end at it.
"""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.jit.compile import inline
from subcensus.jit.intrinsics import unsigned, word
from subcensus.methods.formula.blocks import LIST_COST
from subcensus.methods.formula.five.lists import Lists, Root, neighbour_at, request_lists

BELOW, ABOVE = range(2)  # the root
HIGHER_SHIFT = 32
_MIDDLE, _ENTRY, _EARLIER = range(3)


class Walks(NamedTuple):
    """Only as much of `table` takes memory as one root has needed."""

    # By vertex: how many walks end at it, if it is below the root; 1 << HIGHER_SHIFT if it is a
    # higher neighbour of the root. So one sum over a list tells of both.
    cells: Ints
    latest: Array  # uint32 by vertex: the last walk that ends at it; 0 for none
    table: Array  # uint32 by walk, from 1: the middle's place, its entry for the far vertex, and
    # the walk before it in the chain
    far: Array  # uint32: the far vertices BELOW and ABOVE the root
    far_counts: Ints

    @classmethod
    def of(cls, lists: Lists) -> "Walks":
        vertices = len(lists.uppers)
        return cls(
            np.zeros(vertices, np.int64),
            np.zeros(vertices, np.uint32),
            np.empty((len(lists.neighbours) + 1, _EARLIER + 1), np.uint32),
            np.empty((ABOVE + 1, vertices + 1), np.uint32),
            np.zeros(ABOVE + 1, np.int64),
        )


@inline
def list_walks(lists: Lists, root: Root, walks: Walks, upward: bool) -> int:
    """With `upward`, also those that end above the root.

    Such a walk the root is left out if its middle has no higher neighbour still.
    """
    walk, below, above = word(1), word(0), word(0)
    for place in range(root.lower):
        request_lists(
            lists, lists.offsets, lists.neighbours, root.start + place, len(lists.neighbours)
        )
        middle = neighbour_at(lists, root.start + place)
        entry = word(lists.offsets[unsigned(middle)])
        # The root is in the middle's list, and ends this part of it.
        while neighbour_at(lists, entry) < root.vertex:
            far = neighbour_at(lists, entry)
            walks.cells[unsigned(far)] += 1
            walks.far[BELOW, unsigned(below)] = far
            below += _chain(walks, walk, place, entry, far)
            walk, entry = walk + 1, entry + 1
        end = word(lists.offsets[unsigned(middle + 1)]) - 1 if upward else entry
        for later in range(entry + 1, end):
            far = neighbour_at(lists, later)
            walks.far[ABOVE, unsigned(above)] = far
            above += _chain(walks, walk, place, later, far)
            walk += 1
    for entry in range(root.start + root.lower, root.start + root.degree):
        walks.cells[lists.neighbours[unsigned(entry)]] = 1 << HIGHER_SHIFT
    walks.far_counts[BELOW], walks.far_counts[ABOVE] = below, above
    return 2 * walk + LIST_COST * root.lower


@inline
def _chain(walks: Walks, walk: int, place: int, entry: int, far: int) -> bool:
    """Gives whether it is the first walk to its far vertex."""
    row, earlier = walks.table[unsigned(walk)], walks.latest[unsigned(far)]
    row[_MIDDLE], row[_ENTRY], row[_EARLIER] = place, entry, earlier
    walks.latest[unsigned(far)] = walk
    return earlier == 0


@inline
def walk_at(walks: Walks, walk: int) -> tuple[int, int, int]:
    """The middle's place, its entry for the far vertex, and the next walk of the chain, or 0."""
    row = walks.table[unsigned(walk)]
    return word(row[_MIDDLE]), word(row[_ENTRY]), word(row[_EARLIER])


@inline
def clear_walks(lists: Lists, root: Root, walks: Walks) -> None:
    for index in range(walks.far_counts[BELOW]):
        far = walks.far[BELOW, unsigned(index)]
        walks.cells[far] = walks.latest[far] = 0
    for index in range(walks.far_counts[ABOVE]):
        walks.latest[walks.far[ABOVE, unsigned(index)]] = 0
    for entry in range(root.start + root.lower, root.start + root.degree):
        walks.cells[lists.neighbours[unsigned(entry)]] = 0
