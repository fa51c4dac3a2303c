"""The kernels that count the maps of each tree around a root, and draw them uniformly.

Requires the invariants of `Csr`. The maps of a tree around a root stand in a line, entry by entry.
With n draws the line is cut into n equal stretches, and a draw takes a random point of its own
stretch. That point's *share* of the way along picks the first edge, the share that is left within
that edge's maps picks the next, and so on. With a draw for each map, the middles of the stretches
*list* every map once.
"""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Floats, Ints
from subcensus.graph.csr import Csr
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
from subcensus.methods.trees.edge_set import MOST_PAIRS, EdgeSet, find_links

# A float tells this many maps apart with bits to spare. Beyond, each choice gets new random bits.
MOST_LISTED = 2.0**36
DRAWS_PER_STEP = 1 << 15

_K = MAX_K_UNDIRECTED
_RANDOM, _RENEWS = range(2)  # the state of a draw
_ROW, _TREE, _SIZE, _CODE, _LINK = range(_K, _K + 5)  # after the vertices, in `laid`


class Roots(NamedTuple):
    """The entries that can be a tree's first edge: a vertex's list, or an edge's two entries."""

    first: Ints
    step: Ints
    length: Ints


class Allotment(NamedTuple):
    along: Floats  # by tree, and by entry of all the roots: the maps with that first edge
    starts: Ints  # by row: where its entries begin there
    maps: Floats  # by row and tree
    draws: Ints
    listed: Ints  # by row: a bit for each tree that has a draw for each map


def room_for_maps() -> Ints:
    """`laid`: a column for each map whose links are still to be read."""
    return np.zeros((_LINK + 1, MOST_PAIRS), np.int64)


@kernel
def count_maps(
    csr: Csr, tails: Tails, sides: Ints, roots: Roots, along: Floats, maps: Floats
) -> None:
    """Fills these two fields of an `Allotment`."""
    at = 0
    for row in range(len(maps)):
        for place in range(roots.length[row]):
            entry = unsigned(roots.first[row] + place * roots.step[row])
            back = word(tails.reverse[entry])
            root, other = word(csr.neighbours[unsigned(back)]), word(csr.neighbours[entry])
            for tree in range(len(sides)):
                near = side_maps(csr, tails, sides[tree, 0], root, word(entry))
                along[tree, at] = near * side_maps(csr, tails, sides[tree, 1], other, back)
                maps[row, tree] += along[tree, at]
            at += 1


@kernel
def draw_maps(
    csr: Csr,
    tails: Tails,
    edges: EdgeSet,
    credits: Credits,
    roots: Roots,
    allotment: Allotment,
    seed: int,
    cursor: tuple[int, int, int],
    laid: Ints,
    sums: Ints,
) -> tuple[int, int, int]:
    """Make a step of draws, from the cursor's row, tree and draw on. Gives the next cursor.

    `sums` gets the hits by row and column, and, if it has a second layer, their squares.
    """
    members, taken, state = scratch(_K), scratch(_K), scratch(2)
    (row, tree, draw), quota, count = cursor, DRAWS_PER_STEP, 0
    while row < len(roots.first) and quota > 0:
        near, far = credits.sides[tree, 0], credits.sides[tree, 1]
        maps, draws = allotment.maps[row, tree], allotment.draws[row, tree]
        is_listed, end = allotment.listed[row] >> tree & 1, min(draws, draw + quota)
        origin = child_origin(child_origin(root_origin(seed), roots.first[row]), tree)
        state[_RENEWS], quota = maps > MOST_LISTED, quota - (end - draw)
        place, last = -1, roots.length[row] - 1
        passed, along = 0.0, 0.0  # the maps before the entry at this place, and its own
        for number in range(draw, end):
            state[_RANDOM] = child_origin(origin, number)
            point = (number + (0.5 if is_listed else _uniform(state))) * (maps / draws)
            while passed + along <= point and place < last:
                place, passed = place + 1, passed + along
                along = allotment.along[tree, unsigned(allotment.starts[row] + place)]
            if not along:
                continue  # rounding has carried the point past the last map
            share = _uniform(state) if state[_RENEWS] else (point - passed) / along
            entry = roots.first[row] + place * roots.step[row]
            size = _lay_tree(csr, tails, near, far, entry, share, members, taken, state)
            for member in range(size):
                laid[member, count] = members[member]
            laid[_ROW, count], laid[_TREE, count], laid[_SIZE, count] = row, tree, size
            count += _are_distinct(members, size)
            if count == MOST_PAIRS:
                _credit(edges, credits, allotment.listed, laid, count, sums)
                count = 0
        draw = end
        if draw == draws:
            tree, draw = tree + 1, 0
            if tree == len(credits.sides):
                row, tree = row + 1, 0
    _credit(edges, credits, allotment.listed, laid, count, sums)
    return row, tree, draw


@inline
def _are_distinct(members: Ints, size: int) -> bool:
    distinct = True
    for later in range(2, size):
        for earlier in range(later):
            distinct &= members[earlier] != members[later]
    return distinct


@inline
def _credit(
    edges: EdgeSet, credits: Credits, listed: Ints, laid: Ints, count: int, sums: Ints
) -> None:
    """A column that some listed tree spans is counted by the first such tree alone."""
    _read_codes(edges, laid, count)
    for draw in range(count):
        row, tree, code = laid[_ROW, draw], laid[_TREE, draw], laid[_CODE, draw]
        for at in range(credits.starts[tree, code], credits.starts[tree, code + 1]):
            column, hits = credits.columns[unsigned(at)], credits.hits[unsigned(at)]
            counting = listed[unsigned(row)] & credits.spanning[unsigned(column)]
            if counting == 0 or counting & -counting == 1 << tree:
                sums[0, unsigned(row), unsigned(column)] += hits
                if len(sums) > 1 and counting == 0:
                    sums[1, unsigned(row), unsigned(column)] += hits * hits


@inline
def _read_codes(edges: EdgeSet, laid: Ints, count: int) -> None:
    largest = shift = 0
    for draw in range(count):
        largest, laid[_CODE, draw] = max(largest, laid[_SIZE, draw]), 0
    for later in range(1, largest):
        for earlier in range(later):
            find_links(edges, laid[earlier], laid[later], laid[_LINK][:count])
            for draw in range(count):
                laid[_CODE, draw] |= laid[_LINK, draw] << shift if later < laid[_SIZE, draw] else 0
            shift += edges.bits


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
) -> int:
    """Put the map at this share of an entry's maps into `members`. Gives their number."""
    reverse, size = word(tails.reverse[unsigned(entry)]), 2
    members[0], members[1] = csr.neighbours[unsigned(reverse)], csr.neighbours[unsigned(entry)]
    for end in range(2):
        side, back = (far, reverse) if end else (near, entry)
        vertex = members[end]
        while side:
            tail, head, first = TAILS[unsigned(side)], size, word(csr.offsets[unsigned(vertex)])
            degree = word(csr.offsets[unsigned(vertex + 1)]) - first
            taken[0] = back
            for count in range(1, 1 + LEAVES[unsigned(side)] + (tail != NO_TAIL)):
                if count == 1 and tail != NO_TAIL:
                    chosen, share = _choose_tail(csr, tails, tail, vertex, back, share, state)
                    back = word(tails.reverse[unsigned(chosen)])
                else:
                    place, share = _choose(degree - count, share, state)
                    chosen = _free_entry(taken, count, first + place)
                _take(taken, count, chosen)
                members[size] = csr.neighbours[unsigned(chosen)]
                size += 1
            vertex, side = members[head], tail
    return size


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
