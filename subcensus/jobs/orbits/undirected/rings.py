"""A root's sums for the orbits of five vertices that lie on cycles through it, from its nearby.

Numbers are Pržulj's orbits; `equations` says what a sum is. `add_far_edges` looks at the edges
between reached vertices, and `add_squares` at the 4-cycles through the root. Neither lists an
occurrence of five vertices. Every partial sum here is at most a degree times 2m, so it fits a word.
"""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.graph.csr import LINK_BITS, Csr
from subcensus.jit.compile import inline
from subcensus.jit.intrinsics import popcount, prefetch, unsigned, word
from subcensus.jobs.orbits.neighbourhood import INNER, LIST_COST, REACHED, Neighbourhood, middles_of
from subcensus.jobs.orbits.sums import add
from subcensus.jobs.orbits.undirected.edge_counts import (
    CLIQUES,
    CYCLES,
    TRIANGLES,
    WORD_MASK,
    WORD_SHIFT,
    bit_rows,
)

_LOOKAHEAD = 4


class Space(NamedTuple):
    """Scratch, clean between steps. A *place* is one in the root's list."""

    marks: Array  # uint8 by place
    shared: Ints  # by place: the floor, plus the neighbours that it shares with the one in work
    inner: Array  # uint32 by place: those of them that are the root's neighbours too
    slots: Array  # uint32 by place: its row, from 1, if it is linked to the one in work and higher
    rows: Ints  # of bits: the links among the slots. Row 0 is for the far corner of a square
    listed: Array  # uint32: slots
    floor: Ints  # one number, which rises past all of `shared` and so spares clearing it

    @classmethod
    def of(cls, csr: Csr) -> "Space":
        places = int(np.diff(csr.offsets[-2:]).sum())
        marks, shared = np.zeros(places, np.uint8), np.zeros(places, np.int64)
        inner, slots = np.zeros((2, places), np.uint32)
        return cls(marks, shared, inner, slots, *bit_rows(csr), np.zeros(1, np.int64))


@inline
def add_far_edges(
    csr: Csr, edges: Array, index: int, nearby: Neighbourhood, marks: Array, sums: Ints
) -> int:
    """For the reached vertex at `index`, and its edges to higher ones. Gives the entries read."""
    offsets, neighbours, _ = csr
    walks, _, places, reached, middles, state = nearby
    prefetch(offsets, word(reached[min(index + 2 * _LOOKAHEAD, state[REACHED])]))
    ahead = reached[min(index + _LOOKAHEAD, state[REACHED] - 1)]
    prefetch(neighbours, word(offsets[ahead + 1]) - 1)
    vertex = word(reached[index])
    first, last = word(offsets[vertex]), word(offsets[vertex + 1]) - 1
    ways, degree, near = word(walks[vertex]), last + 1 - first, word(places[vertex] != 0)
    entry, onward = last, 0
    while entry >= first and neighbours[unsigned(entry)] > vertex:
        onward += walks[neighbours[unsigned(entry)]]
        entry -= 1
    add(sums, 34, ways, onward)
    work = LIST_COST + last - entry
    if ways + near < 2:
        return work

    add(sums, 36, ways * (ways - 1), degree)
    add(sums, 50, ways * (ways - 1), ways)
    start, end = middles_of(nearby, vertex)
    for middle in range(start, end):
        marks[middles[unsigned(middle)] >> LINK_BITS] = 1
    pairs = rims = tails = fans = squares = 0
    for far in range(entry + 1, last + 1):
        other = word(neighbours[unsigned(far)])
        other_ways, other_near = (
            word(walks[unsigned(other)]),
            word(places[unsigned(other)] != 0),
        )
        if other_ways + other_near < 2:
            continue
        common = word(0)  # neighbours of the root and of both ends of this edge
        other_start, other_end = middles_of(nearby, other)
        for middle in range(other_start, other_end):
            common += marks[middles[unsigned(middle)] >> LINK_BITS]
        work += other_ways
        pairs += common * (common - 1) >> 1
        if near + other_near:
            other_degree = word(offsets[other + 1]) - word(offsets[other])
            triangles = word(edges[unsigned(far), TRIANGLES])
            rims += (near + other_near) * (common * (common - 1) >> 1)
            fans += (near + other_near) * common * triangles
            tails += common * (near * other_degree + other_near * degree)
            squares += common * (near * other_ways + other_near * ways)
            if near & other_near:
                _add_triangle(edges[far], common, (ways, other_ways), (degree, other_degree), sums)
    for middle in range(start, end):
        marks[middles[unsigned(middle)] >> LINK_BITS] = 0
    add(sums, 46, 1, tails)
    add(sums, 59, 1, fans)
    add(sums, 62, 1, pairs)
    add(sums, 63, 1, squares)
    add(sums, 68, 1, rims)
    return work


@inline
def _add_triangle(
    base: Array, cliques: int, sides: tuple[int, int], degrees: tuple[int, int], sums: Ints
) -> None:
    """A triangle at the root: the counts on its base, its 4-cliques, the triangles on its sides."""
    triangles = word(base[TRIANGLES])
    add(sums, 25, degrees[0], degrees[1])
    add(sums, 40, triangles, degrees[0] + degrees[1])
    add(sums, 48, 1, sides[0] * degrees[1] + sides[1] * degrees[0])
    add(sums, 52, 1, word(base[CYCLES]))
    add(sums, 54, triangles, triangles)
    add(sums, 60, triangles, sides[0] + sides[1])
    add(sums, 61, sides[0], sides[1])
    add(sums, 65, 1, word(base[CLIQUES]))
    add(sums, 66, cliques, triangles)
    add(sums, 71, cliques, cliques)


@inline
def add_squares(
    csr: Csr, edges: Array, root: int, place: int, nearby: Neighbourhood, space: Space, sums: Ints
) -> int:
    """For the 4-cycles that leave the root by this place and come back by a later one."""
    offsets, neighbours, _ = csr
    walks, _, places, _, middles, state = nearby
    _, shared, inner, slots, rows, listed, floors = space
    vertex = word(neighbours[offsets[root] + place])
    first, last = word(offsets[vertex]), word(offsets[vertex + 1]) - 1
    words, work = _open_neighbour(csr, root, place, nearby, space, sums)
    floor, later, entry = floors[0], (place + 1) << LINK_BITS, last
    floors[0] += last + 1 - first
    roofs = thetas = wheels = near_cliques = cliques = 0
    while entry >= first and word(neighbours[unsigned(entry)]) >= state[INNER]:
        far = word(neighbours[unsigned(entry)])
        if walks[unsigned(far)] > 1:
            roofs += word(edges[unsigned(entry), TRIANGLES]) * (word(walks[unsigned(far)]) - 1)
            # This place is among the middles, and ends the part that is read.
            middle = end = word(nearby.ends[unsigned(far)]) - 1
            found = word(0)
            while middles[unsigned(middle)] >= later:
                other = middles[unsigned(middle)] >> LINK_BITS
                count = max(shared[other], floor)
                shared[other] = count + 1
                thetas += count - floor
                wheels += inner[other]
                listed[unsigned(found)] = slots[other]
                found += slots[other] != 0
                middle -= 1
            work += end - middle
            if found > 1:
                links = _links_among(listed, found, rows, words)
                near_cliques += links
                cliques += links if places[unsigned(far)] else 0
                work += found * words
        entry -= 1
    _close_neighbour(csr, root, place, nearby, space)
    # Walks of five steps that turn round in a leaf, which the neighbourhood leaves out.
    add(sums, 34, word(walks[vertex]), entry + 1 - first)
    add(sums, 49, 1, thetas)
    add(sums, 51, 1, roofs)
    add(sums, 64, 1, wheels)
    add(sums, 70, 1, near_cliques)
    add(sums, 72, 1, cliques)
    return work + LIST_COST + last - entry


@inline
def _open_neighbour(
    csr: Csr, root: int, place: int, nearby: Neighbourhood, space: Space, sums: Ints
) -> tuple[int, int]:
    """Set `slots`, `rows` and `inner`. Gives the words in a row, and the entries read."""
    middles, around = nearby.middles, csr.neighbours[csr.offsets[root] :]
    _, _, inner, slots, rows, _, _ = space
    start, end = middles_of(nearby, word(around[place]))
    later, higher = (place + 1) << LINK_BITS, 0
    while higher < end - start and middles[end - 1 - higher] >= later:
        higher += 1
        slots[middles[end - higher] >> LINK_BITS] = higher
    words, work, hubs = (higher >> WORD_SHIFT) + 1, 0, 0
    for part in range((higher + 1) * words):
        rows[part] = 0
    for linked in range(start, end):
        row = word(slots[middles[linked] >> LINK_BITS]) * words
        middle = last = word(nearby.ends[around[middles[linked] >> LINK_BITS]]) - 1
        while middles[unsigned(middle)] >= later:
            other = middles[unsigned(middle)] >> LINK_BITS
            hubs += inner[other]
            inner[other] += 1
            slot = word(slots[other])
            rows[unsigned(row + (slot >> WORD_SHIFT))] |= 1 << (slot & WORD_MASK)
            middle -= 1
        work += last - middle
    add(sums, 69, 1, hubs)
    return words, work


@inline
def _close_neighbour(csr: Csr, root: int, place: int, nearby: Neighbourhood, space: Space) -> None:
    middles, around = nearby.middles, csr.neighbours[csr.offsets[root] :]
    start, end = middles_of(nearby, word(around[place]))
    for linked in range(start, end):
        space.slots[middles[linked] >> LINK_BITS] = 0
        middle = word(nearby.ends[around[middles[linked] >> LINK_BITS]]) - 1
        while middles[unsigned(middle)] >> LINK_BITS > place:
            space.inner[middles[unsigned(middle)] >> LINK_BITS] = 0
            middle -= 1


@inline
def _links_among(listed: Array, found: int, rows: Ints, words: int) -> int:
    """The edges among the listed slots, which rise. Row 0 gathers the slots of finished words."""
    links = index = 0
    for part in range(words):
        bits = 0
        while index < found and listed[unsigned(index)] >> WORD_SHIFT == part:
            slot = word(listed[unsigned(index)])
            for earlier in range(part):
                links += popcount(rows[unsigned(earlier)] & rows[unsigned(slot * words + earlier)])
            links += popcount(bits & rows[unsigned(slot * words + part)])
            bits |= 1 << (slot & WORD_MASK)
            index += 1
        rows[unsigned(part)] = bits
    return links
