"""The shapes between two *poles*, the root and a far vertex below it, from their common neighbours.

These are the *middles*: w *low* ones, below the root, and h *high* ones.

    two low middles                      a 4-cycle; with a tail a banner, with a roof a house
    any three                            a 2x3-biclique
    any three, two of them linked        a broken wheel
    any one, linked to two low ones      a wheel

So a 4-cycle, or a wheel's rim, is found once, from its highest vertex. Three high middles are left
to `high_middles`, since poles that have no low middle are never paired here.

For example, in the 5-clique on 0 to 4 the poles 3 and 0 have the low middles 1 and 2 and the high
one 4. They give one 4-cycle, one biclique, three broken wheels, and the wheel whose hub is 4.
"""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.jit.compile import inline
from subcensus.jit.intrinsics import unsigned, word, wrapping_add
from subcensus.methods.formula.blocks import LIST_COST
from subcensus.methods.formula.five.credits import (
    BANNERS,
    BICLIQUES,
    BROKEN_WHEELS,
    EDGES,
    GRAPH,
    HOUSES,
    OF_EDGE,
    OF_VERTEX,
    SQUARES,
    VERTICES,
    WHEELS,
    Credits,
    add_large,
    of_edge,
    of_vertex,
    pairs_of,
)
from subcensus.methods.formula.five.links import HEAD, Links, link_at, links_from, most_places
from subcensus.methods.formula.five.lists import Lists, Root, degree_of, neighbour_at, triangles_on
from subcensus.methods.formula.five.walks import Walks, walk_at
from subcensus.methods.formula.sums import add

# A count of low middles and one of high middles share a word.
_HIGH_SHIFT = 32
_LOWS = (1 << _HIGH_SHIFT) - 1


class Poles(NamedTuple):
    far: int
    low: int
    high: int


class Middles(NamedTuple):
    places: Array  # uint32, the low ones first
    entries: Array  # uint32: of each one's edge to the far vertex
    values: Ints  # by place; 0 for all but the middles
    linked: Ints  # by place: a middle's links to low and to high middles. Elsewhere it is rubbish
    rims: Ints  # by place, likewise: the wheels on whose rim a low middle lies

    @classmethod
    def of(cls, lists: Lists) -> "Middles":
        room = most_places(lists) + 1
        return cls(*np.zeros((2, room), np.uint32), *np.zeros((3, room), np.int64))


@inline
def add_poles(
    lists: Lists,
    root: Root,
    poles: Poles,
    links: Links,
    walks: Walks,
    middles: Middles,
    credits: Credits,
) -> int:
    """Gives the entries read."""
    count = poles.low + poles.high
    _add_squares(lists, root, poles, links, walks, middles, credits)
    if count < 3:
        return LIST_COST
    _list_high_middles(lists, poles, links, middles)
    for index in range(count):
        place = middles.places[unsigned(index)]
        middles.values[place] = 1 if index < poles.low else 1 << _HIGH_SHIFT
    work = _sum_over_links(links, middles, count, count, middles.linked)

    broken = wheels = word(0)
    for index in range(count):
        linked = middles.linked[middles.places[unsigned(index)]]
        broken += _as_linked(poles, index, linked)
        wheels += pairs_of(linked & _LOWS)
    add(credits.totals, BICLIQUES, _as_middle(poles, 0), poles.low)
    add(credits.totals, BICLIQUES, _as_middle(poles, count), poles.high)
    add(credits.totals, BROKEN_WHEELS, broken, 1)
    add(credits.totals, WHEELS, wheels, 1)
    if credits.target != GRAPH:
        _credit_middles(lists, root, poles, links, middles, (broken, wheels), credits)
    for index in range(count):
        middles.values[middles.places[unsigned(index)]] = 0
    return work


@inline
def _add_squares(
    lists: Lists,
    root: Root,
    poles: Poles,
    links: Links,
    walks: Walks,
    middles: Middles,
    credits: Credits,
) -> None:
    """List the low middles, and weigh the 4-cycles by their degrees and by their triangles."""
    degrees = near_sides = far_sides = word(0)
    walk = word(walks.latest[unsigned(poles.far)])
    for index in range(poles.low):
        place, entry, walk = walk_at(walks, walk)
        middles.places[unsigned(index)], middles.entries[unsigned(index)] = place, entry
        degrees += word(links.degrees[unsigned(place)])
        near_sides += triangles_on(lists, root.start + place)
        far_sides += triangles_on(lists, entry)
    others, squares, far_degree = poles.low - 1, pairs_of(poles.low), degree_of(lists, poles.far)
    add(credits.totals, SQUARES, squares, 1)
    add(credits.totals, BANNERS, others, degrees)
    add(credits.totals, BANNERS, squares, root.degree + far_degree)
    add(credits.totals, HOUSES, others, near_sides + far_sides)
    if credits.target == GRAPH or not others:
        return

    for index in range(poles.low):
        place, entry = word(middles.places[unsigned(index)]), word(middles.entries[unsigned(index)])
        spoke = root.start + place
        near_side, far_side = triangles_on(lists, spoke), triangles_on(lists, entry)
        across = degrees - word(links.degrees[unsigned(place)])
        near_across, far_across = near_sides - near_side, far_sides - far_side
        if credits.target == VERTICES:
            row = of_vertex(credits, neighbour_at(lists, spoke))
            add_large(row, OF_VERTEX[36], across, 1)
            row[OF_VERTEX[51]] += near_across + far_across
        else:
            row, far_row = of_edge(credits, spoke), of_edge(credits, entry)
            row[OF_EDGE[30]] += across + others * far_degree
            row[OF_EDGE[43]] += far_across
            row[OF_EDGE[44]] += near_across + others * far_side
            far_row[OF_EDGE[30]] += across + others * root.degree
            far_row[OF_EDGE[43]] += near_across
            far_row[OF_EDGE[44]] += far_across + others * near_side
    if credits.target == VERTICES:
        row, far_row = of_vertex(credits, root.vertex), of_vertex(credits, poles.far)
        add_large(row, OF_VERTEX[36], squares, far_degree)
        add_large(far_row, OF_VERTEX[36], squares, root.degree)
        row[OF_VERTEX[51]] += others * far_sides
        far_row[OF_VERTEX[51]] += others * near_sides


@inline
def _list_high_middles(lists: Lists, poles: Poles, links: Links, middles: Middles) -> None:
    index, entry = poles.low, word(lists.offsets[unsigned(poles.far + 1)])
    while index < poles.low + poles.high:
        entry -= 1
        place = word(links.places[lists.neighbours[unsigned(entry)]])
        middles.places[unsigned(index)], middles.entries[unsigned(index)] = place - 1, entry
        index += place != 0


@inline
def _sum_over_links(links: Links, middles: Middles, count: int, tails: int, sums: Ints) -> int:
    """Give each middle the sum of the `values` of those that it is linked to.

    Only links from the first `tails` middles are followed. Gives the entries read.
    """
    for index in range(count):
        sums[middles.places[unsigned(index)]] = 0
    work = word(0)
    for index in range(tails):
        tail = word(middles.places[unsigned(index)])
        value, upward = middles.values[unsigned(tail)], word(0)
        first, end = links_from(links, tail, tail + 1)
        for link in range(first, end):
            head = links.table[unsigned(link), HEAD]
            upward += middles.values[head]
            sums[head] = wrapping_add(sums[head], value)
        sums[unsigned(tail)] += upward
        work += LIST_COST + end - first
    return work


@inline
def _as_middle(poles: Poles, index: int) -> int:
    """The bicliques in which the middle at this index stands."""
    all_high = pairs_of(poles.high - 1) if index >= poles.low else 0
    return pairs_of(poles.low + poles.high - 1) - all_high


@inline
def _as_linked(poles: Poles, index: int, linked: int) -> int:
    """The broken wheels in which it is a linked middle. Two high ones need a low third."""
    thirds = poles.low + poles.high - 2
    beside_high = thirds if index < poles.low else poles.low
    return (linked & _LOWS) * thirds + (linked >> _HIGH_SHIFT) * beside_high


@inline
def _credit_middles(
    lists: Lists,
    root: Root,
    poles: Poles,
    links: Links,
    middles: Middles,
    found: tuple[int, int],
    credits: Credits,
) -> None:
    """A vertex gets 2 for a biclique or a broken wheel, but 3 as a biclique's pole."""
    count, (broken, wheels) = poles.low + poles.high, found
    ends = high_ends = word(0)  # of the links, and of those between high middles
    for index in range(count):
        place = middles.places[unsigned(index)]
        to_low, to_high = middles.linked[place] & _LOWS, middles.linked[place] >> _HIGH_SHIFT
        ends += to_low + to_high
        high_ends += to_high * (index >= poles.low)
        middles.values[place], middles.rims[place] = max(to_low - 1, 0), 0
    if wheels:
        _sum_over_links(links, middles, count, poles.low, middles.rims)

    for index in range(count):
        place, is_low = word(middles.places[unsigned(index)]), index < poles.low
        linked = middles.linked[unsigned(place)]
        to_low, to_high = linked & _LOWS, linked >> _HIGH_SHIFT
        as_third = (ends >> 1) - to_low - (to_high if is_low else high_ends >> 1)
        as_middle, as_linked = _as_middle(poles, index), _as_linked(poles, index, linked)
        on_rim = middles.rims[unsigned(place)] * is_low
        if credits.target == VERTICES:
            row = of_vertex(credits, neighbour_at(lists, root.start + place))
            row[OF_VERTEX[49]] += 2 * as_middle
            row[OF_VERTEX[62]] += 2 * as_third
            row[OF_VERTEX[64]] += 2 * as_linked
            row[OF_VERTEX[68]] += on_rim
            row[OF_VERTEX[69]] += pairs_of(to_low)
        else:
            for entry in (root.start + place, word(middles.entries[unsigned(index)])):
                row = of_edge(credits, entry)
                row[OF_EDGE[42]] += as_middle
                row[OF_EDGE[56]] += as_third
                row[OF_EDGE[57]] += as_linked
                row[OF_EDGE[63]] += on_rim
                row[OF_EDGE[64]] += pairs_of(to_low)
    if credits.target == VERTICES:
        for pole in (root.vertex, poles.far):
            row = of_vertex(credits, pole)
            add_large(row, OF_VERTEX[50], _as_middle(poles, 0), poles.low)
            add_large(row, OF_VERTEX[50], _as_middle(poles, count), poles.high)
            row[OF_VERTEX[63]] += broken
            row[OF_VERTEX[68]] += wheels
    if credits.target == EDGES and ends:
        _credit_links(root, poles, links, middles, credits)


@inline
def _credit_links(
    root: Root, poles: Poles, links: Links, middles: Middles, credits: Credits
) -> None:
    """A link between middles is in broken wheels, 2 for each, and is a spoke of wheels."""
    count = poles.low + poles.high
    for index in range(count):  # so that only middles have a value
        middles.values[middles.places[unsigned(index)]] += 1
    for index in range(count):
        place = word(middles.places[unsigned(index)])
        thirds = count - 2 if index < poles.low else poles.low
        first, end = links_from(links, place, place + 1)
        for link in range(first, end):
            tail, head, entry = link_at(links, link)
            if middles.values[unsigned(head)]:
                row = of_edge(credits, entry)
                row[OF_EDGE[58]] += 2 * thirds
                row[OF_EDGE[64]] += (tail < root.lower) * (middles.values[unsigned(head)] - 1)
                row[OF_EDGE[64]] += (head < root.lower) * (middles.values[unsigned(tail)] - 1)
