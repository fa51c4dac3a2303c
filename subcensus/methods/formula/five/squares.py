"""The 4-cycles: any two low middles of a pair of poles, so each is found from its highest vertex.

With a tail at one corner a 4-cycle is a banner, and with a triangle on one side a house.
"""

from subcensus.jit.compile import inline
from subcensus.jit.intrinsics import unsigned, word
from subcensus.methods.formula.five.credits import (
    BANNERS,
    GRAPH,
    HOUSES,
    OF_EDGE,
    OF_VERTEX,
    SQUARES,
    VERTICES,
    Credits,
    add_large,
    of_edge,
    of_vertex,
    pairs_of,
)
from subcensus.methods.formula.five.links import Links
from subcensus.methods.formula.five.lists import Lists, Root, degree_of, neighbour_at, triangles_on
from subcensus.methods.formula.five.middles import Middles, Poles
from subcensus.methods.formula.five.walks import Walks, walk_at
from subcensus.methods.formula.sums import add


@inline
def add_squares(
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
