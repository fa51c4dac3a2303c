"""Closed walks of five steps, each found from its highest vertex. Those that repeat no vertex are
the 5-cycles; the others go round a triangle, and out and back along one edge.

With w(x) walks of two steps from the root to x, an edge x-y below the root closes w(x)·w(y) of
them. A closed walk may also pass the root twice: round a triangle, and to a lower neighbour.
"""

from subcensus.arrays import Ints
from subcensus.jit.compile import inline
from subcensus.jit.intrinsics import unsigned, word
from subcensus.methods.formula.five.credits import (
    EDGES,
    GRAPH,
    OF_EDGE,
    OF_VERTEX,
    PENTAGONS,
    VERTICES,
    Credits,
    of_edge,
    of_vertex,
)
from subcensus.methods.formula.five.links import Links
from subcensus.methods.formula.five.lists import Lists, Root, higher_entries, neighbour_at
from subcensus.methods.formula.five.walks import BELOW, HIGHER_SHIFT, Walks
from subcensus.methods.formula.sums import add

_WALKS = (1 << HIGHER_SHIFT) - 1


@inline
def open_pentagons(walks: Walks, longer: Ints, credits: Credits) -> None:
    """`longer` will have the walks of three steps to each far vertex. Elsewhere it is rubbish."""
    for index in range(walks.far_counts[BELOW] if credits.target != GRAPH else 0):
        longer[walks.far[BELOW, unsigned(index)]] = 0


@inline
def add_far_edges(lists: Lists, far: int, walks: Walks, longer: Ints, credits: Credits) -> int:
    """For the edges up from this far vertex. Gives how many go to higher neighbours of the root."""
    first, end = higher_entries(lists, far)
    ways, onward = walks.cells[unsigned(far)], word(0)
    if credits.target == GRAPH:
        for entry in range(first, end):
            onward += walks.cells[lists.neighbours[unsigned(entry)]]
    else:
        for entry in range(first, end):
            other = lists.neighbours[unsigned(entry)]
            onward += walks.cells[other]
            longer[other] += ways
            if credits.target == EDGES and walks.cells[other] & _WALKS:
                of_edge(credits, entry)[OF_EDGE[28]] += ways * walks.cells[other]
        longer[unsigned(far)] += onward & _WALKS
    add(credits.totals, PENTAGONS, ways, onward & _WALKS)
    return onward >> HIGHER_SHIFT


@inline
def close_pentagons(
    lists: Lists,
    root: Root,
    is_done: bool,
    links: Links,
    walks: Walks,
    longer: Ints,
    credits: Credits,
) -> None:
    """Credit the first two steps of the walks so far. The last close adds those that pass twice."""
    lower, triangles = root.lower * is_done, word(0)  # both below the root
    for entry in range(root.start, root.start + lower):
        triangles += walks.cells[lists.neighbours[unsigned(entry)]]
    triangles >>= 1
    add(credits.totals, PENTAGONS, lower, triangles)
    if credits.target == GRAPH:
        return

    twice_all = word(0)
    for spoke in range(root.start, root.start + root.lower):
        middle = neighbour_at(lists, spoke)
        entry, onward = word(lists.offsets[unsigned(middle)]), word(0)
        while neighbour_at(lists, entry) < root.vertex:
            far = neighbour_at(lists, entry)
            onward += longer[unsigned(far)]
            if credits.target == EDGES:
                in_triangle = (far < middle) & (links.places[unsigned(far)] != 0)
                closed = longer[unsigned(far)] + in_triangle * lower
                of_edge(credits, entry)[OF_EDGE[28]] += closed
            entry += 1
        twice_all += onward
        closed = onward + lower * walks.cells[unsigned(middle)]
        if credits.target == EDGES:
            of_edge(credits, spoke)[OF_EDGE[28]] += closed + 2 * triangles
        else:
            of_vertex(credits, middle)[OF_VERTEX[34]] += closed + triangles
    if credits.target == VERTICES:
        closed = (twice_all >> 1) + 2 * lower * triangles
        of_vertex(credits, root.vertex)[OF_VERTEX[34]] += closed
        for index in range(walks.far_counts[BELOW]):
            far = word(walks.far[BELOW, unsigned(index)])
            closed = walks.cells[unsigned(far)] * longer[unsigned(far)]
            of_vertex(credits, far)[OF_VERTEX[34]] += closed
