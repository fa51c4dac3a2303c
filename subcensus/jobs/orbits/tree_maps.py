"""The kernels that count the maps of each tree around a root, and draw them uniformly.

Requires the invariants of `Csr`. The maps of a tree around a root stand in a line, entry by entry.
With n draws the line is cut into n equal stretches, and a draw takes a random point of its own
stretch. That point's *share* of the way along picks the first edge, the share that is left within
that edge's maps picks the next, and so on. With a draw for each map, the middles of the stretches
*list* every map once.
"""

from typing import NamedTuple

from subcensus.arrays import Floats, Ints
from subcensus.graph.csr import IN, OUT, Csr
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import scratch, shift_right, unsigned, word
from subcensus.jit.random import advance, mix
from subcensus.jobs.orbits.catalog import MAX_K_UNDIRECTED
from subcensus.jobs.orbits.rooted_trees import Credits
from subcensus.jobs.orbits.sides import (
    LEAVES,
    NO_TAIL,
    TAILS,
    Tails,
    maps_along,
    maps_before,
    side_maps,
)
from subcensus.methods.positions import child_origin, root_origin

# A float tells this many maps apart with bits to spare. Beyond, each choice gets new random bits.
MOST_LISTED = 2.0**36

_K = MAX_K_UNDIRECTED
_MISS = -1
_SIZE, _CODE, _RANDOM, _RENEWS, _BITS = range(5)  # the state of a draw


class Roots(NamedTuple):
    """The entries that can be a tree's first edge: a vertex's list, or an edge's two entries."""

    first: Ints
    step: Ints
    length: Ints


class Allotment(NamedTuple):
    """By row and tree."""

    maps: Floats
    draws: Ints
    listed: Ints  # by row: a bit for each tree that has a draw for each map


@kernel
def count_maps(
    csr: Csr, tails: Tails, roots: Roots, near: int, far: int, tree: int, maps: Floats
) -> None:
    for row in range(len(maps)):
        total = 0.0
        for place in range(roots.length[row]):
            total += _maps_from(csr, tails, near, far, roots.first[row] + place * roots.step[row])
        maps[row, tree] = total


@kernel
def draw_maps(
    csr: Csr,
    tails: Tails,
    bits: int,
    credits: Credits,
    roots: Roots,
    allotment: Allotment,
    seed: int,
    cursor: tuple[int, int, int],
    quota: int,
    sums: Ints,
) -> tuple[int, int, int]:
    """Go on from the cursor's row, tree and draw, for `quota` draws. Gives the next cursor.

    `sums` gets the hits by row and column, and, if it has a second layer, their squares.
    """
    members, taken, state = scratch(_K), scratch(_K), scratch(5)
    row, tree, draw = cursor
    state[_BITS] = bits
    while row < len(roots.first) and quota > 0:
        near, far = credits.sides[tree, 0], credits.sides[tree, 1]
        maps, draws = allotment.maps[row, tree], allotment.draws[row, tree]
        listed, end = allotment.listed[row], min(draws, draw + quota)
        origin = child_origin(child_origin(root_origin(seed), roots.first[row]), tree)
        state[_RENEWS], quota = maps > MOST_LISTED, quota - (end - draw)
        entry, left = roots.first[row] - roots.step[row], roots.length[row]
        passed, along = 0.0, 0.0  # the maps before this entry, and its own
        for number in range(draw, end):
            state[_RANDOM] = child_origin(origin, number)
            point = (number + (0.5 if listed >> tree & 1 else _uniform(state))) * (maps / draws)
            while passed + along <= point and left:
                entry, left, passed = entry + roots.step[row], left - 1, passed + along
                along = _maps_from(csr, tails, near, far, entry)
            if along:  # rounding can carry a point past the last map
                share = _uniform(state) if state[_RENEWS] else (point - passed) / along
                _lay_tree(csr, tails, near, far, entry, share, members, taken, state)
                if state[_CODE] != _MISS:
                    _credit(credits, tree, state[_CODE], listed, row, sums)
        draw = end
        if draw == draws:
            tree, draw = tree + 1, 0
            if tree == len(credits.sides):
                row, tree = row + 1, 0
    return row, tree, draw


@inline
def _maps_from(csr: Csr, tails: Tails, near: int, far: int, entry: int) -> float:
    back = word(tails.reverse[unsigned(entry)])
    root, other = word(csr.neighbours[unsigned(back)]), word(csr.neighbours[unsigned(entry)])
    return side_maps(csr, tails, near, root, entry) * side_maps(csr, tails, far, other, back)


@inline
def _credit(credits: Credits, tree: int, code: int, listed: int, row: int, sums: Ints) -> None:
    """A column that some listed tree spans is counted by the first such tree alone."""
    for at in range(credits.starts[tree, code], credits.starts[tree, code + 1]):
        column, hits = credits.columns[unsigned(at)], credits.hits[unsigned(at)]
        counting = listed & credits.spanning[unsigned(column)]
        if counting == 0 or counting & -counting == 1 << tree:
            sums[0, unsigned(row), unsigned(column)] += hits
            if len(sums) > 1 and counting == 0:
                sums[1, unsigned(row), unsigned(column)] += hits * hits


@inline
def _uniform(state: Ints) -> float:
    state[_RANDOM] = advance(state[_RANDOM])
    return shift_right(mix(state[_RANDOM]), 11) * 2.0**-53


@inline
def _choose(choices: int, share: float, state: Ints) -> tuple[int, float]:
    """The choice at this share of them, and the share that is left within it."""
    choice = min(word(share * choices), choices - 1)
    return choice, _uniform(state) if state[_RENEWS] else share * choices - choice


@inline
def _lay_tree(
    csr: Csr,
    tails: Tails,
    near: int,
    far: int,
    entry: int,
    share: float,
    members: Ints,
    taken: Ints,
    state: Ints,
) -> None:
    """Leaves in `state` the code of the map's vertices, or _MISS."""
    reverse = word(tails.reverse[unsigned(entry)])
    members[0], members[1] = csr.neighbours[unsigned(reverse)], csr.neighbours[unsigned(entry)]
    state[_SIZE], state[_CODE] = 2, csr.links[unsigned(entry)]
    for end in range(2):
        member, side, back = (1, far, reverse) if end else (0, near, entry)
        while side and state[_CODE] != _MISS:
            vertex, tail, head = members[member], TAILS[unsigned(side)], state[_SIZE]
            first = word(csr.offsets[unsigned(vertex)])
            degree = word(csr.offsets[unsigned(vertex + 1)]) - first
            taken[0] = back
            for count in range(1, 1 + LEAVES[unsigned(side)] + (tail != NO_TAIL)):
                if count == 1 and tail != NO_TAIL:
                    chosen, share = _choose_tail(csr, tails, tail, vertex, back, share, state)
                    back = word(tails.reverse[unsigned(chosen)])
                    _take(taken, count, chosen)
                else:
                    place, share = _choose(degree - count, share, state)
                    chosen = _free_entry(taken, count, first + place)
                    _take(taken, count, chosen)
                _add_member(csr, members, member, chosen, state)
            member, side = head, tail


@inline
def _choose_tail(
    csr: Csr, tails: Tails, side: int, vertex: int, back: int, share: float, state: Ints
) -> tuple[int, float]:
    """An entry of the vertex other than `back`, each by the maps of the side beyond it."""
    entry, end = word(csr.offsets[unsigned(vertex)]), word(csr.offsets[unsigned(vertex + 1)])
    barred = maps_along(tails, side, vertex, back)
    place, share = _choose(maps_before(tails, side, vertex, end) - barred, share, state)
    place += barred if place >= maps_before(tails, side, vertex, back) else 0
    length = end - entry
    while length > 1:
        half = length >> 1
        entry += half if maps_before(tails, side, vertex, entry + half) <= place else 0
        length -= half
    place -= maps_before(tails, side, vertex, entry)
    return entry, (place + share) / maps_along(tails, side, vertex, entry)


@inline
def _free_entry(taken: Ints, count: int, entry: int) -> int:
    """Where `entry` lies once the taken ones are stepped over."""
    for at in range(count):
        entry += entry >= taken[at]
    return entry


@inline
def _take(taken: Ints, count: int, entry: int) -> None:
    """They are kept in rising order."""
    for at in range(count):
        taken[at], entry = min(taken[at], entry), max(taken[at], entry)
    taken[count] = entry


@inline
def _add_member(csr: Csr, members: Ints, parent: int, entry: int, state: Ints) -> None:
    vertex, size, bits = word(csr.neighbours[unsigned(entry)]), state[_SIZE], state[_BITS]
    members[size], state[_SIZE], row = vertex, size + 1, 0
    for member in range(size):
        if members[member] == vertex or state[_CODE] == _MISS:
            state[_CODE] = _MISS
            return
        if member == parent:
            row |= word(csr.links[unsigned(entry)]) << member * bits
        else:
            row |= _link(csr, bits, members[member], vertex) << member * bits
    state[_CODE] |= row << (bits * size * (size - 1) >> 1)


@inline
def _link(csr: Csr, bits: int, source: int, target: int) -> int:
    """By bisecting the shorter list, which is the lower vertex's."""
    lower, higher = min(source, target), max(source, target)
    entry = word(csr.offsets[lower])
    length = word(csr.offsets[lower + 1]) - entry
    while length > 1:
        half = length >> 1
        entry += half if csr.neighbours[unsigned(entry + half)] <= higher else 0
        length -= half
    link = word(csr.links[unsigned(entry)]) if csr.neighbours[unsigned(entry)] == higher else 0
    return link if lower == source or bits == 1 else (link & OUT) << 1 | (link & IN) >> 1
