"""The bicliques and broken wheels whose three middles are all above both poles.

Pairing such poles would cost the square of a hub's degree, so they are counted from the middles
instead. The root is the lowest middle, a far vertex above it the second, and each pole that joins
them names the third among its few higher neighbours. Any two poles of one triple make a biclique,
a broken wheel for each edge within the triple, and a wheel for each two such edges.
"""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.jit.compile import inline
from subcensus.jit.intrinsics import unsigned, word
from subcensus.methods.formula.blocks import LIST_COST
from subcensus.methods.formula.five.credits import (
    BICLIQUES,
    BROKEN_WHEELS,
    GRAPH,
    OF_EDGE,
    OF_VERTEX,
    VERTICES,
    WHEELS,
    Credits,
    add_large,
    of_edge,
    of_vertex,
    pairs_of,
)
from subcensus.methods.formula.five.links import Links
from subcensus.methods.formula.five.lists import Lists, Root, higher_entries, neighbour_at
from subcensus.methods.formula.five.walks import Walks, walk_at
from subcensus.methods.formula.sums import add


class Thirds(NamedTuple):
    """The floor rises past all `poles` with each second middle, which spares clearing them."""

    poles: Ints  # by vertex, above the floor
    floor: Ints  # one number
    shared: Array  # uint32: the thirds that have two poles or more
    from_second: Array  # uint32 by vertex: 1 + the second middle's entry for it, or 0

    @classmethod
    def of(cls, lists: Lists) -> "Thirds":
        vertices = len(lists.uppers)
        return cls(
            np.zeros(vertices, np.int64),
            np.zeros(1, np.int64),
            *np.zeros((2, vertices + 1), np.uint32),
        )


@inline
def add_high_middles(
    lists: Lists,
    root: Root,
    second: int,
    links: Links,
    walks: Walks,
    thirds: Thirds,
    credits: Credits,
) -> int:
    """Gives the entries read."""
    walk = word(walks.latest[unsigned(second)])
    if not walk_at(walks, walk)[2]:
        return 1
    floor, shared, work = thirds.floor[0], word(0), word(0)
    while walk:
        place, entry, walk = walk_at(walks, walk)
        end = word(lists.offsets[unsigned(neighbour_at(lists, root.start + place) + 1)])
        for later in range(entry + 1, end):
            third = lists.neighbours[unsigned(later)]
            poles = max(thirds.poles[third], floor) + 1
            thirds.poles[third], thirds.shared[unsigned(shared)] = poles, third
            shared += poles == floor + 2
        work += LIST_COST + end - entry
    if shared:
        first, end = higher_entries(lists, second)
        for entry in range(first, end):
            thirds.from_second[lists.neighbours[unsigned(entry)]] = entry + 1
        _add_triples(root, second, shared, links, thirds, credits)
        if credits.target != GRAPH:
            _credit_poles(lists, root, second, links, walks, thirds, credits)
        for entry in range(first, end):
            thirds.from_second[lists.neighbours[unsigned(entry)]] = 0
    thirds.floor[0] += work
    return work


@inline
def _edges_within(
    root: Root, second: int, third: int, links: Links, thirds: Thirds
) -> tuple[int, int, int]:
    """Opposite the root, the second and the third: 1 + an entry of that edge, or 0 for none."""
    second_place, third_place = (
        word(links.places[unsigned(second)]),
        word(links.places[unsigned(third)]),
    )
    return (
        word(thirds.from_second[unsigned(third)]),
        (root.start + third_place) * (third_place != 0),
        (root.start + second_place) * (second_place != 0),
    )


@inline
def _count_of(edges: tuple[int, int, int]) -> int:
    return word(edges[0] != 0) + word(edges[1] != 0) + word(edges[2] != 0)


@inline
def _add_triples(
    root: Root, second: int, shared: int, links: Links, thirds: Thirds, credits: Credits
) -> None:
    """A middle, and an edge between two, gets 2 for each shape."""
    bicliques = broken = wheels = word(0)
    for index in range(shared):
        third = word(thirds.shared[unsigned(index)])
        pairs = pairs_of(thirds.poles[unsigned(third)] - thirds.floor[0])
        edges = _edges_within(root, second, third, links, thirds)
        bicliques += pairs
        broken += pairs * _count_of(edges)
        wheels += pairs * pairs_of(_count_of(edges))
        for corner in range(3 if credits.target != GRAPH else 0):
            opposite = word(edges[corner] != 0)
            if credits.target == VERTICES:
                row = of_vertex(credits, (root.vertex, second, third)[corner])
                row[OF_VERTEX[49]] += 2 * pairs
                row[OF_VERTEX[62]] += 2 * pairs * opposite
                row[OF_VERTEX[64]] += 2 * pairs * (_count_of(edges) - opposite)
                row[OF_VERTEX[69]] += 2 * pairs * pairs_of(_count_of(edges) - opposite)
            elif opposite:
                of_edge(credits, edges[corner] - 1)[OF_EDGE[58]] += 2 * pairs
    add(credits.totals, BICLIQUES, bicliques, 3)
    add(credits.totals, BROKEN_WHEELS, broken, 2)
    add(credits.totals, WHEELS, wheels, 1)


@inline
def _credit_poles(
    lists: Lists,
    root: Root,
    second: int,
    links: Links,
    walks: Walks,
    thirds: Thirds,
    credits: Credits,
) -> None:
    """Or their edges to the middles. A pole pairs with each other pole of its triple."""
    walk = word(walks.latest[unsigned(second)])
    while walk:
        place, entry, walk = walk_at(walks, walk)
        pole = neighbour_at(lists, root.start + place)
        bicliques = broken = wheels = word(0)
        for later in range(entry + 1, word(lists.offsets[unsigned(pole + 1)])):
            third = neighbour_at(lists, later)
            others = thirds.poles[unsigned(third)] - thirds.floor[0] - 1
            edges = _edges_within(root, second, third, links, thirds)
            bicliques += others
            broken += others * _count_of(edges)
            wheels += others * pairs_of(_count_of(edges))
            for corner in range(3 if credits.target != VERTICES and others else 0):
                row = of_edge(credits, (root.start + place, entry, later)[corner])
                opposite = word(edges[corner] != 0)
                linked = _count_of(edges) - opposite
                row[OF_EDGE[42]] += others
                row[OF_EDGE[56]] += others * opposite
                row[OF_EDGE[57]] += others * linked
                row[OF_EDGE[63]] += others * linked * opposite
                row[OF_EDGE[64]] += others * pairs_of(linked)
        if credits.target == VERTICES:
            row = of_vertex(credits, pole)
            add_large(row, OF_VERTEX[50], bicliques, 3)
            row[OF_VERTEX[63]] += 2 * broken
            row[OF_VERTEX[68]] += wheels
