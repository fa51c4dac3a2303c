"""The shapes that hold a 4-clique, from each triangle and the *apexes* that its corners share.

A triangle is found once, from its lowest corner, the root. The rows of its other two corners give
its apexes at once. One apex makes a 4-clique, two make a near-clique, and two that are linked
make a 5-clique.
"""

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
from subcensus.methods.formula.five.links import Links, link_at
from subcensus.methods.formula.five.lists import Lists, Root, neighbour_at, triangles_on
from subcensus.methods.formula.five.rows import (
    WORD_MASK,
    WORD_SHIFT,
    Rows,
    entry_of_link,
    find_apexes,
    row_start,
    words_of,
)
from subcensus.methods.formula.sums import add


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
    return LIST_COST + apexes * words_of(root)


@inline
def _add_fifths(
    lists: Lists, root: Root, tail: int, head: int, rows: Rows, credits: Credits
) -> int:
    """An apex above the head makes a 4-clique that is found only here. Count its own apexes."""
    total, above = word(0), -2 << (head & WORD_MASK)
    for part in range(head >> WORD_SHIFT, words_of(root)):
        bits, above = rows.apexes[unsigned(part)] & above, -1
        while bits:
            apex = part << WORD_SHIFT | trailing_zeros(bits)
            bits &= bits - 1
            row, cliques = row_start(root, apex), word(0)
            for other in range(words_of(root)):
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
    for part in range(words_of(root)):
        bits = rows.apexes[unsigned(part)]
        while bits:
            apex = part << WORD_SHIFT | trailing_zeros(bits)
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
    tail, head = link
    return (
        root.start + apex,
        entry_of_link(root, tail, apex, rows),
        entry_of_link(root, head, apex, rows),
    )
