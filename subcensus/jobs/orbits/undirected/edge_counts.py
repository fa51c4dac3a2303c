"""What every edge has of the shapes of four vertices, further edges allowed.

It takes the same links, rows and walks as the loops for five vertices. Each find is credited to one
of an edge's two entries, and at the end both get the total. Every count is below 2m.
"""

from collections.abc import Callable

import numpy as np

from subcensus.arrays import Array
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import keep_loops_scalar, unsigned, word
from subcensus.methods.formula.blocks import LIST_COST
from subcensus.methods.formula.five.links import Links, clear_links, link_at, links_from, list_links
from subcensus.methods.formula.five.lists import Lists, Root, root_at, triangles_on
from subcensus.methods.formula.five.rows import Rows, fill_rows, find_apexes
from subcensus.methods.formula.five.walks import BELOW, Walks, clear_walks, list_walks, walk_at
from subcensus.methods.formula.stepping import over_vertices

# The 4-cycles, and twice the 4-cliques. Then three sums over the edge's triangles: of the third
# corner's degree, and of the triangles on the side at the entry's own vertex, and at the other.
CYCLES, CLIQUES, THIRD_DEGREES, NEAR_SIDES, FAR_SIDES = range(5)


def edge_counts(lists: Lists, check: Callable[[], object]) -> Array:
    """A row for each entry."""
    vertices = range(len(lists.uppers))
    counts = np.zeros((len(lists.neighbours), FAR_SIDES + 1), np.uint32)
    space = Links.of(lists), Rows.of(lists, with_entries=False), Walks.of(lists)
    over_vertices(_count, vertices, check, lists, *space, counts)
    over_vertices(_join_entries, vertices, check, lists, lists.offsets.copy(), counts)
    return counts


@kernel
def _count(
    lists: Lists,
    links: Links,
    rows: Rows,
    walks: Walks,
    counts: Array,
    first: int,
    end: int,
    quota: int,
) -> int:
    keep_loops_scalar()
    for vertex in range(first, end):
        if quota <= 0:
            return vertex
        root = root_at(lists, vertex)
        quota -= list_links(lists, root, links) + _add_triangles(lists, root, links, rows, counts)
        clear_links(lists, root, links)
        if root.lower > 1:
            quota -= list_walks(lists, root, walks, False)
            _add_cycles(root, walks, counts)
            clear_walks(lists, root, walks)
    return end


@inline
def _add_triangles(lists: Lists, root: Root, links: Links, rows: Rows, counts: Array) -> int:
    fill_rows(root, root.lower, links, rows)
    first_high, end = links_from(links, root.lower, root.degree)
    for link in range(end):
        tail, head, base = link_at(links, link)
        cliques = find_apexes(root, tail, head, rows) if link >= first_high else 0
        for place, third in ((tail, head), (head, tail)):
            spoke = counts[unsigned(root.start + place)]
            spoke[CLIQUES] += cliques
            spoke[THIRD_DEGREES] += links.degrees[unsigned(third)]
            spoke[NEAR_SIDES] += triangles_on(lists, root.start + third)
        if cliques:
            counts[unsigned(base), CLIQUES] += cliques
    return LIST_COST * (end + 1)


@inline
def _add_cycles(root: Root, walks: Walks, counts: Array) -> None:
    for index in range(walks.far_counts[BELOW]):
        far = walks.far[BELOW, unsigned(index)]
        others = walks.cells[far] - 1
        walk = word(walks.latest[far]) if others else 0
        while walk:
            place, entry, walk = walk_at(walks, walk)
            counts[unsigned(root.start + place), CYCLES] += others
            counts[unsigned(entry), CYCLES] += others


@kernel
def _join_entries(
    lists: Lists, cursors: Array, counts: Array, first: int, end: int, quota: int
) -> int:
    """Vertices come in rising order, so each is next in the lists of its higher neighbours."""
    for vertex in range(first, end):
        if quota <= 0:
            return vertex
        for entry in range(word(lists.uppers[vertex]), word(lists.offsets[vertex + 1])):
            own, mirror = counts[entry], counts[cursors[lists.neighbours[entry]]]
            cursors[lists.neighbours[entry]] += 1
            for kind in (CYCLES, CLIQUES):
                own[kind] = mirror[kind] = own[kind] + mirror[kind]
            own[FAR_SIDES], mirror[FAR_SIDES] = mirror[NEAR_SIDES], own[NEAR_SIDES]
            quota -= LIST_COST
        quota -= 1
    return end
