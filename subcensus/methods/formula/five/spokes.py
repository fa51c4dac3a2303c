"""The shapes that follow from the degrees and the triangles on a root's spokes and links."""

from subcensus.jit.compile import inline
from subcensus.jit.intrinsics import unsigned, word
from subcensus.methods.formula.five.credits import (
    BOOKS,
    BOWTIES,
    BULLS,
    CRICKETS,
    DARTS,
    DIAMONDS,
    FORKS,
    GEMS,
    KITES,
    PATHS,
    PAWS,
    TADPOLES,
    TRIANGLES,
    Credits,
    pairs_of,
)
from subcensus.methods.formula.five.links import Links, link_at, links_from
from subcensus.methods.formula.five.lists import Lists, Root, triangles_on
from subcensus.methods.formula.sums import add


@inline
def add_spokes(lists: Lists, root: Root, links: Links, credits: Credits) -> None:
    """For a root of degree 2 or more. A factor is negative only where the other one is 0."""
    totals, degree = credits.totals, root.degree
    triangles = links_from(links, 0, degree)[1]
    onward = paths = tails = diamonds = word(0)
    for place in range(degree):
        beyond = word(links.degrees[unsigned(place)]) - 1
        sides = triangles_on(lists, root.start + place)
        paths += onward * beyond
        onward += beyond
        tails += sides * beyond
        diamonds += pairs_of(sides)
        add(totals, BOOKS, pairs_of(sides), sides - 2)
    add(totals, PATHS, paths, 1)
    add(totals, FORKS, pairs_of(degree - 1), onward)
    if not triangles:
        return

    gems = kites = word(0)
    for link in range(triangles):
        tail, head, _ = link_at(links, link)
        beside_tail = triangles_on(lists, root.start + tail) - 1
        beside_head = triangles_on(lists, root.start + head) - 1
        gems += beside_tail * beside_head
        kites += beside_tail * (word(links.degrees[unsigned(head)]) - 2)
        kites += beside_head * (word(links.degrees[unsigned(tail)]) - 2)
    add(totals, TRIANGLES, triangles, 1)
    add(totals, PAWS, triangles, degree - 2)
    add(totals, DIAMONDS, diamonds, 1)
    add(totals, BULLS, tails - 2 * triangles, degree - 2)
    add(totals, TADPOLES, triangles * onward - tails, 1)
    add(totals, CRICKETS, triangles, pairs_of(degree - 2))
    add(totals, BOWTIES, pairs_of(triangles), 1)
    add(totals, DARTS, diamonds, degree - 3)
    add(totals, KITES, kites, 1)
    add(totals, GEMS, gems, 1)
