"""The bicliques and broken wheels whose three middles are all above both poles.

Pairing such poles would cost the square of a hub's degree, so they are counted from the middles
instead. The root is the lowest middle, a far vertex above it the second, and each pole that joins
them names the third among its few higher neighbours. Any two poles of one triple make a biclique,
and a broken wheel for each edge within the triple.
"""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Ints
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
    Credits,
    add_large,
    of_edge,
    of_vertex,
)
from subcensus.methods.formula.five.links import Links
from subcensus.methods.formula.five.lists import Lists, Root, higher_entries, neighbour_at
from subcensus.methods.formula.five.walks import Walks, walk_at
from subcensus.methods.formula.sums import add

_POLES, _EDGE = range(2)


class Thirds(NamedTuple):
    """The floor rises past all cells with each second middle, which spares clearing them."""

    # By vertex, above the floor: its _POLES, and if the second middle has an _EDGE to it, the
    # place of that among the second's higher entries.
    cells: Ints
    floor: Ints  # one number

    @classmethod
    def of(cls, lists: Lists) -> "Thirds":
        return cls(np.zeros((len(lists.uppers), _EDGE + 1), np.int64), np.ones(1, np.int64))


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
    cells, floor = thirds.cells, thirds.floor[0]
    first, end = higher_entries(lists, second)
    for entry in range(first, end):
        cells[lists.neighbours[unsigned(entry)], _EDGE] = floor + entry - first
    work, pairs, edges = end - first, word(0), word(0)
    while walk:
        place, entry, walk = walk_at(walks, walk)
        stop = word(lists.offsets[unsigned(neighbour_at(lists, root.start + place) + 1)])
        for later in range(entry + 1, stop):
            third = lists.neighbours[unsigned(later)]
            earlier = max(cells[third, _POLES], floor) - floor
            cells[third, _POLES] = floor + earlier + 1
            pairs += earlier
            edges += earlier * (word(links.places[third] != 0) + (cells[third, _EDGE] >= floor))
        work += LIST_COST + stop - entry
    edges += pairs * (links.places[unsigned(second)] != 0)
    add(credits.totals, BICLIQUES, pairs, 3)
    add(credits.totals, BROKEN_WHEELS, edges, 2)
    if pairs and credits.target != GRAPH:
        _credit_triples(lists, root, second, links, walks, thirds, credits)
    thirds.floor[0] += work
    return work


@inline
def _credit_triples(
    lists: Lists,
    root: Root,
    second: int,
    links: Links,
    walks: Walks,
    thirds: Thirds,
    credits: Credits,
) -> None:
    """Each pole is credited with its pairs, so each middle gets 2 for a pair, as in `poles`."""
    cells, floor = thirds.cells, thirds.floor[0]
    walk, second_place = word(walks.latest[unsigned(second)]), word(links.places[unsigned(second)])
    while walk:
        place, entry, walk = walk_at(walks, walk)
        pole = neighbour_at(lists, root.start + place)
        # The pole's pairs: all, and those whose third has an edge to the root, or to the second.
        pairs = with_root = with_second = word(0)
        for later in range(entry + 1, word(lists.offsets[unsigned(pole + 1)])):
            third = neighbour_at(lists, later)
            others = cells[unsigned(third), _POLES] - floor - 1
            third_place = word(links.places[unsigned(third)])
            onward = cells[unsigned(third), _EDGE] - floor
            to_root, to_second = others * (third_place != 0), others * (onward >= 0)
            pairs, with_root = pairs + others, with_root + to_root
            with_second += to_second
            as_third = others * (second_place != 0)
            _credit_middle(third, later, others, as_third, to_root + to_second, credits)
            if credits.target != VERTICES:
                if to_root:
                    of_edge(credits, root.start + third_place - 1)[OF_EDGE[58]] += others
                if to_second:
                    of_edge(credits, higher_entries(lists, second)[0] + onward)[OF_EDGE[58]] += (
                        others
                    )
        between = pairs * (second_place != 0)  # the root and the second
        spoke = root.start + place
        _credit_middle(root.vertex, spoke, pairs, with_second, between + with_root, credits)
        _credit_middle(second, entry, pairs, with_root, between + with_second, credits)
        if credits.target == VERTICES:
            row = of_vertex(credits, pole)
            add_large(row, OF_VERTEX[50], pairs, 3)
            row[OF_VERTEX[63]] += 2 * (between + with_root + with_second)
        elif between:
            of_edge(credits, root.start + second_place - 1)[OF_EDGE[58]] += between


@inline
def _credit_middle(
    middle: int, entry: int, as_middle: int, as_third: int, as_linked: int, credits: Credits
) -> None:
    """Credit a middle, or its edge to one pole."""
    if credits.target == VERTICES:
        row = of_vertex(credits, middle)
        row[OF_VERTEX[49]] += as_middle
        row[OF_VERTEX[62]] += as_third
        row[OF_VERTEX[64]] += as_linked
    else:
        row = of_edge(credits, entry)
        row[OF_EDGE[42]] += as_middle
        row[OF_EDGE[56]] += as_third
        row[OF_EDGE[57]] += as_linked
