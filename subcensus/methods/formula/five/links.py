"""The *links* of a root: the edges among its neighbours, each of which makes a triangle with it.

A link goes from its *tail* up to its *head*, both given as places. The root's edges are *spokes*.
"""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array
from subcensus.jit.compile import inline
from subcensus.jit.intrinsics import unsigned, word
from subcensus.methods.formula.blocks import LIST_COST
from subcensus.methods.formula.five.lists import (
    Lists,
    Root,
    degree_of,
    higher_entries,
    neighbour_at,
    request_lists,
    triangles_on,
)

TAIL, HEAD, ENTRY = range(3)


class Links(NamedTuple):
    """All are uint32. Only as much of `table` takes memory as one root has needed."""

    places: Array  # by vertex: 1 + its place; 0 if it is not the root's neighbour
    degrees: Array  # by place
    starts: Array  # by place: the first link of which it is the tail
    table: Array  # TAIL, HEAD and the tail's ENTRY for the head, by link

    @classmethod
    def of(cls, lists: Lists) -> "Links":
        degrees, starts = np.zeros((2, most_places(lists) + 1), np.uint32)
        table = np.empty((len(lists.neighbours) // 2 + 1, ENTRY + 1), np.uint32)
        return cls(np.zeros(len(lists.uppers), np.uint32), degrees, starts, table)


def most_places(lists: Lists) -> int:
    return int(np.diff(lists.offsets[-2:]).sum())


@inline
def list_links(lists: Lists, root: Root, links: Links) -> int:
    """Gives the entries read."""
    places, degrees, starts, table = links
    for place in range(root.degree):
        places[lists.neighbours[unsigned(root.start + place)]] = place + 1
    count, work = word(0), root.degree * LIST_COST
    for place in range(root.degree):
        request_lists(
            lists, lists.uppers, lists.neighbours, root.start + place, len(lists.neighbours)
        )
        vertex = neighbour_at(lists, root.start + place)
        starts[unsigned(place)], degrees[unsigned(place)] = count, degree_of(lists, vertex)
        if triangles_on(lists, root.start + place) and place + 1 < root.degree:
            first, end = higher_entries(lists, vertex)
            for entry in range(first, end):
                head, link = word(places[lists.neighbours[unsigned(entry)]]), unsigned(count)
                table[link, TAIL], table[link, HEAD], table[link, ENTRY] = place, head - 1, entry
                count += head != 0
            work += end - first
    starts[root.degree] = count
    return work


@inline
def clear_links(lists: Lists, root: Root, links: Links) -> None:
    for entry in range(root.start, root.start + root.degree):
        links.places[lists.neighbours[unsigned(entry)]] = 0


@inline
def links_from(links: Links, first_tail: int, end_tail: int) -> tuple[int, int]:
    """The first link from these places, and the one after the last."""
    return word(links.starts[unsigned(first_tail)]), word(links.starts[unsigned(end_tail)])


@inline
def link_at(links: Links, link: int) -> tuple[int, int, int]:
    row = links.table[unsigned(link)]
    return word(row[TAIL]), word(row[HEAD]), word(row[ENTRY])
