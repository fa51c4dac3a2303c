"""The shapes of two poles and three middles, of which at least one is low.

    any three middles                    a 2x3-biclique
    with a link between two of them      a broken wheel
    with links from one to the others    a wheel, which is thus found from both pairs on its rim

Three high middles are left to `high_middles`, since poles that have no low middle are never paired.

For example, in the 5-clique on 0 to 4 the root 3 and the far vertex 0 have the low middles 1 and 2
and the high one 4. They give one biclique, three broken wheels and three wheels.
"""

from subcensus.jit.compile import inline
from subcensus.jit.intrinsics import unsigned, word
from subcensus.methods.formula.five.credits import (
    BICLIQUES,
    BROKEN_WHEELS,
    EDGES,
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
from subcensus.methods.formula.five.links import Links, link_at, links_from
from subcensus.methods.formula.five.lists import Lists, Root, neighbour_at
from subcensus.methods.formula.five.middles import (
    Middles,
    Poles,
    count_links,
    links_of,
    list_high_middles,
    mark_middles,
    place_of,
)
from subcensus.methods.formula.five.rows import Rows
from subcensus.methods.formula.sums import add


@inline
def add_poles(
    lists: Lists,
    root: Root,
    poles: Poles,
    links: Links,
    rows: Rows,
    middles: Middles,
    credits: Credits,
) -> int:
    """The low middles must be listed. Gives the work."""
    count = poles.low + poles.high
    list_high_middles(lists, poles, links, middles)
    work = count_links(root, poles, links, rows, middles)
    ends = high_ends = wheels = word(0)  # of the links, and of those between high middles
    for index in range(count):
        linked, both_high = links_of(middles, place_of(middles, index))
        ends, high_ends = ends + linked, high_ends + both_high
        wheels += pairs_of(linked) - pairs_of(both_high)
    add(credits.totals, BICLIQUES, _as_middle(poles, False), poles.low)
    add(credits.totals, BICLIQUES, _as_middle(poles, True), poles.high)
    add(credits.totals, BROKEN_WHEELS, _as_linked(poles, ends, high_ends), 1)
    add(credits.totals, WHEELS, wheels, 1)
    if credits.target == GRAPH:
        return work

    _credit_middles(lists, root, poles, middles, ends, high_ends, credits)
    if credits.target == VERTICES:
        for pole in (root.vertex, poles.far):
            row = of_vertex(credits, pole)
            add_large(row, OF_VERTEX[50], _as_middle(poles, False), poles.low)
            add_large(row, OF_VERTEX[50], _as_middle(poles, True), poles.high)
            row[OF_VERTEX[63]] += _as_linked(poles, ends, high_ends)
            row[OF_VERTEX[68]] += wheels
    elif ends:
        work += _credit_links(root, poles, links, middles, credits)
    return work


@inline
def _as_middle(poles: Poles, is_high: bool) -> int:
    """The bicliques in which one middle stands."""
    return pairs_of(poles.low + poles.high - 1) - is_high * pairs_of(poles.high - 1)


@inline
def _as_linked(poles: Poles, links: int, both_high: int) -> int:
    """The broken wheels of so many links. One that joins two high middles needs a low third."""
    return (links - both_high) * (poles.low + poles.high - 2) + both_high * poles.low


@inline
def _credit_middles(
    lists: Lists,
    root: Root,
    poles: Poles,
    middles: Middles,
    ends: int,
    high_ends: int,
    credits: Credits,
) -> None:
    """Or their edges to the poles. A middle gets 2 for each shape, as in `high_middles`."""
    for index in range(poles.low + poles.high):
        place, is_high = place_of(middles, index), index >= poles.low
        linked, both_high = links_of(middles, place)
        as_middle, as_linked = _as_middle(poles, is_high), _as_linked(poles, linked, both_high)
        as_third = (ends >> 1) - linked - is_high * ((high_ends >> 1) - both_high)
        as_hub = pairs_of(linked) - pairs_of(both_high)
        if credits.target == EDGES:
            for entry in (root.start + place, word(middles.entries[unsigned(index)])):
                row = of_edge(credits, entry)
                row[OF_EDGE[42]] += as_middle
                row[OF_EDGE[56]] += as_third
                row[OF_EDGE[57]] += as_linked
                row[OF_EDGE[64]] += as_hub
        else:
            row = of_vertex(credits, neighbour_at(lists, root.start + place))
            row[OF_VERTEX[49]] += 2 * as_middle
            row[OF_VERTEX[62]] += 2 * as_third
            row[OF_VERTEX[64]] += 2 * as_linked
            row[OF_VERTEX[69]] += 2 * as_hub


@inline
def _credit_links(
    root: Root, poles: Poles, links: Links, middles: Middles, credits: Credits
) -> int:
    """A link is in broken wheels, 2 for each, and puts the edges of either end on wheels' rims."""
    count, work = poles.low + poles.high, word(0)
    mark_middles(poles, middles, True)
    for index in range(count):
        middles.rims[middles.places[unsigned(index)]] = 0
    for index in range(count):
        place, is_high = place_of(middles, index), index >= poles.low
        first, end = links_from(links, place, place + 1)
        for link in range(first, end):
            tail, head, entry = link_at(links, link)
            if middles.marks[unsigned(head)]:
                of_edge(credits, entry)[OF_EDGE[58]] += 2 * _as_linked(poles, 1, word(is_high))
                for hub, rim in ((tail, head), (head, tail)):
                    linked, both_high = links_of(middles, hub)
                    middles.rims[unsigned(rim)] += linked - (both_high if is_high else 1)
        work += end - first
    for index in range(count):
        place = place_of(middles, index)
        for entry in (root.start + place, word(middles.entries[unsigned(index)])):
            of_edge(credits, entry)[OF_EDGE[63]] += middles.rims[unsigned(place)]
    mark_middles(poles, middles, False)
    return work
