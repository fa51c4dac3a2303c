"""The shapes that hold a 4-clique, from each triangle and the *apexes* that its corners share.

A triangle is found once, from its lowest corner, the root. Each higher neighbour of the root has a
row of bits, one for each place that it is linked to, so two rows give a triangle's apexes at once.
One apex makes a 4-clique, two make a near-clique, and two that are linked make a 5-clique.
"""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.jit.compile import inline
from subcensus.jit.intrinsics import popcount, trailing_zeros, unsigned, word
from subcensus.methods.formula.blocks import LIST_COST
from subcensus.methods.formula.five.credits import (
    CAPPED_CLIQUES,
    CLIQUES,
    EDGES,
    GRAPH,
    NEAR_CLIQUES,
    OF_EDGE,
    OF_VERTEX,
    TAILED_CLIQUES,
    TETRAHEDRA,
    VERTICES,
    Credits,
    of_edge,
    of_vertex,
    pairs_of,
)
from subcensus.methods.formula.five.links import Links, link_at, links_from, most_places
from subcensus.methods.formula.five.lists import Lists, Root, neighbour_at, triangles_on
from subcensus.methods.formula.quadruples import most_higher_neighbours
from subcensus.methods.formula.sums import add

_WORD_SHIFT, _WORD_MASK = 6, 63


class Rows(NamedTuple):
    """A root's higher neighbours have at least its degree, so the rows have at most 2m bits."""

    bits: Ints
    apexes: Ints  # the row of the triangle in work
    entries: Array  # uint32 by row and place: an entry of that link; empty unless it is wanted

    @classmethod
    def of(cls, lists: Lists, with_entries: bool) -> "Rows":
        cells = len(lists.neighbours)
        words = (cells >> _WORD_SHIFT) + most_higher_neighbours(lists.offsets) + 1
        return cls(
            np.empty(words, np.int64),
            np.empty((most_places(lists) >> _WORD_SHIFT) + 1, np.int64),
            np.empty(cells if with_entries else 0, np.uint32),
        )


@inline
def _words(root: Root) -> int:
    return (root.degree >> _WORD_SHIFT) + 1


@inline
def _row(root: Root, place: int) -> int:
    return (place - root.lower) * _words(root)


@inline
def _cell(root: Root, place: int, other: int) -> int:
    return (place - root.lower) * root.degree + other


@inline
def fill_rows(root: Root, links: Links, rows: Rows) -> None:
    first_high, end = links_from(links, root.lower, root.degree)
    if first_high == end:  # the root is the lowest corner of no triangle
        return
    for part in range(_row(root, root.degree)):
        rows.bits[unsigned(part)] = 0
    for link in range(end):
        tail, head, entry = link_at(links, link)
        if head >= root.lower:
            _set_bit(root, head, tail, entry, rows)
        if link >= first_high:
            _set_bit(root, tail, head, entry, rows)


@inline
def _set_bit(root: Root, place: int, other: int, entry: int, rows: Rows) -> None:
    rows.bits[unsigned(_row(root, place) + (other >> _WORD_SHIFT))] |= 1 << (other & _WORD_MASK)
    if len(rows.entries):
        rows.entries[unsigned(_cell(root, place, other))] = entry


@inline
def find_apexes(root: Root, tail: int, head: int, rows: Rows) -> int:
    """Of the triangle of the root and this link. Gives how many there are."""
    one, other, count = _row(root, tail), _row(root, head), word(0)
    for part in range(_words(root)):
        both = rows.bits[unsigned(one + part)] & rows.bits[unsigned(other + part)]
        rows.apexes[unsigned(part)] = both
        count += popcount(both)
    return count


@inline
def add_cliques(
    lists: Lists, root: Root, link: int, links: Links, rows: Rows, credits: Credits
) -> int:
    """For the triangle of the root and a link between higher neighbours. Gives the work."""
    tail, head, base = link_at(links, link)
    apexes = find_apexes(root, tail, head, rows)
    if not apexes:
        return LIST_COST
    corners = root.degree, word(links.degrees[unsigned(tail)]), word(links.degrees[unsigned(head)])
    edges = base, root.start + head, root.start + tail  # each opposite its corner
    sides = (
        triangles_on(lists, edges[0]),
        triangles_on(lists, edges[1]),
        triangles_on(lists, edges[2]),
    )
    all_sides = sides[0] + sides[1] + sides[2]
    add(credits.totals, TETRAHEDRA, apexes, 1)
    add(credits.totals, TAILED_CLIQUES, apexes, corners[0] + corners[1] + corners[2])
    add(credits.totals, CAPPED_CLIQUES, apexes, all_sides)
    add(credits.totals, NEAR_CLIQUES, pairs_of(apexes), 1)
    cliques = _add_fifths(lists, root, tail, head, rows, credits) if apexes > 1 else 0
    add(credits.totals, CLIQUES, cliques, 1)

    if credits.target == VERTICES:
        vertices = root.vertex, neighbour_at(lists, edges[2]), neighbour_at(lists, edges[1])
        for corner in range(3):
            row = of_vertex(credits, vertices[corner])
            row[OF_VERTEX[66]] += apexes * sides[corner]
            row[OF_VERTEX[71]] += pairs_of(apexes)
            row[OF_VERTEX[72]] += cliques
    elif credits.target == EDGES:
        for corner in range(3):
            row = of_edge(credits, edges[corner])
            row[OF_EDGE[50]] += apexes * corners[corner]
            row[OF_EDGE[61]] += apexes * (all_sides - sides[corner])
            row[OF_EDGE[66]] += pairs_of(apexes)
            row[OF_EDGE[67]] += cliques
    if credits.target != GRAPH:
        _credit_apexes(lists, root, (tail, head), sides, apexes - 1, rows, credits)
    return LIST_COST + apexes * _words(root)


@inline
def _add_fifths(
    lists: Lists, root: Root, tail: int, head: int, rows: Rows, credits: Credits
) -> int:
    """An apex above the head makes a 4-clique that is found only here. Count its own apexes."""
    total, above = word(0), -2 << (head & _WORD_MASK)
    for part in range(head >> _WORD_SHIFT, _words(root)):
        bits, above = rows.apexes[unsigned(part)] & above, -1
        while bits:
            apex = part << _WORD_SHIFT | trailing_zeros(bits)
            bits &= bits - 1
            row, cliques = _row(root, apex), word(0)
            for other in range(_words(root)):
                cliques += popcount(rows.apexes[unsigned(other)] & rows.bits[unsigned(row + other)])
            total += cliques
            if credits.target == VERTICES:
                of_vertex(credits, neighbour_at(lists, root.start + apex))[OF_VERTEX[72]] += cliques
            elif credits.target == EDGES:
                for entry in _edges_to(root, (tail, head), apex, rows):
                    of_edge(credits, entry)[OF_EDGE[67]] += cliques
    return total


@inline
def _credit_apexes(
    lists: Lists,
    root: Root,
    link: tuple[int, int],
    sides: tuple[int, int, int],
    others: int,
    rows: Rows,
    credits: Credits,
) -> None:
    for part in range(_words(root)):
        bits = rows.apexes[unsigned(part)]
        while bits:
            apex = part << _WORD_SHIFT | trailing_zeros(bits)
            bits &= bits - 1
            if credits.target == VERTICES:
                of_vertex(credits, neighbour_at(lists, root.start + apex))[OF_VERTEX[70]] += others
            else:
                entries = _edges_to(root, link, apex, rows)
                for corner in range(3):
                    row = of_edge(credits, entries[corner])
                    row[OF_EDGE[60]] += sides[corner]
                    row[OF_EDGE[65]] += others


@inline
def _edges_to(root: Root, link: tuple[int, int], apex: int, rows: Rows) -> tuple[int, int, int]:
    """The entries of an apex's edges to the root, the tail and the head."""
    to_tail = word(rows.entries[unsigned(_cell(root, link[0], apex))])
    return root.start + apex, to_tail, word(rows.entries[unsigned(_cell(root, link[1], apex))])
