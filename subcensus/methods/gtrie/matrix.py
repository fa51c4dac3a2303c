"""Matching by bit matrix: the steps of the walk below a node whose later vertices are few.

When every later vertex must be a neighbour of the path, all that could be one are the *members*.
They get *places* from 1 up, in rising order, and a vertex's links to them are a *line* of bits: one
plane, or for a directed graph two. A node's candidates are then an AND of the path's lines, and
a leaf's count is a popcount. A member's line is made when first needed and then kept, so a hub's
list is read once at most. Place 0 takes the bits of vertices that are not members, and no condition
lets it through.

The candidates, and their order, are the same as by marks. The walk may use either at any node.
"""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.classes.codes import MAX_K_UNDIRECTED
from subcensus.graph.csr import LINK_BITS, Csr, first_above
from subcensus.jit.compile import inline
from subcensus.jit.intrinsics import bit_length, popcount, trailing_zeros, unsigned, word
from subcensus.methods.gtrie.marks import (
    CHOSEN,
    LIST_WORK,
    entries_above,
    lowest_vertex,
)
from subcensus.methods.gtrie.trie import (
    ABOVE,
    COMMON,
    COVER,
    END,
    FIRST,
    FLOOR,
    ROW,
    SIEVE,
    SIEVE_BITS,
)

# With more members, the empty words of a line cost more than marks do.
MOST_MEMBERS = 1023

_WORD_SHIFT = 6
_IN_WORD = (1 << _WORD_SHIFT) - 1

# How much of a member's line has been made.
_NOTHING, _UPPER, _WHOLE = range(3)


class Matrix(NamedTuple):
    places: Array  # uint16, by vertex; 0 unless it is a member
    members: Array  # uint32, by place
    made: Array  # uint8, by place
    lines: Ints  # those of the members, then those of the path up to the node
    selected: Ints  # one set of members


def new_matrix(vertices: int) -> Matrix:
    places, words = MOST_MEMBERS + 1, (MOST_MEMBERS >> _WORD_SHIFT) + 1
    return Matrix(
        np.zeros(vertices, np.uint16),
        np.zeros(places, np.uint32),
        np.zeros(places, np.uint8),
        np.zeros((places + MAX_K_UNDIRECTED) * LINK_BITS * words, np.int64),
        np.zeros(words, np.int64),
    )


@inline
def words_for(size: int) -> int:
    return (size >> _WORD_SHIFT) + 1


@inline
def find_members(
    csr: Csr, nodes: Ints, node: int, bits: int, path: Ints, masks: Array, members: Array,
    spare: Array,
) -> tuple[int, int]:  # fmt: skip
    """List the members under a marked node: how many (-1 if too many), and the work."""
    common, sieve = nodes[node, COMMON], nodes[node, SIEVE]
    anchors = 1 if common else nodes[node, COVER]
    size = work = 0
    passed = CHOSEN  # a vertex with one of these marks is listed already, or is on the path
    while anchors:
        level = trailing_zeros(anchors)
        anchors &= anchors - 1
        anchor = lowest_vertex(path, common) if common else path[level]
        start, end = entries_above(csr, anchor, path[nodes[node, FLOOR]])
        fresh = 0
        for entry in range(start, end):
            spare[unsigned(fresh)] = vertex = csr.neighbours[unsigned(entry)]
            mask = word(masks[vertex])
            fresh += sieve >> mask % SIEVE_BITS & (mask & passed == 0)
            if size + fresh >= len(members):
                return -1, work + entry - start
        work += end - start
        passed |= (1 << bits) - 1 << level * bits
        old, size = size, size + fresh
        while fresh:  # merge from the back
            if old and members[old] > spare[fresh - 1]:
                members[old + fresh] = members[old]
                old -= 1
            else:
                members[old + fresh] = spare[fresh - 1]
                fresh -= 1
    return size, work


@inline
def open_matrix(
    matrix: Matrix, size: int, level: int, bits: int, path: Ints, masks: Array, place_of: Ints,
    line_of: Ints,
) -> None:  # fmt: skip
    """Number the members, and give the path up to `level` its lines and its bounds as places."""
    words = words_for(size)
    for earlier in range(level + 1):
        place_of[earlier] = first_above(matrix.members, word(1), size + 1, path[earlier]) - 1
        line_of[earlier] = (size + 1 + earlier) * bits * words
    planes = (level + 1) * bits
    for column in range(planes * words):
        matrix.lines[unsigned(line_of[0] + column)] = 0
    for place in range(1, size + 1):
        vertex = matrix.members[unsigned(place)]
        matrix.places[vertex] = place
        matrix.made[unsigned(place)] = _NOTHING
        mask = word(masks[vertex])
        while mask:
            column = line_of[0] + trailing_zeros(mask) * words + (place >> _WORD_SHIFT)
            matrix.lines[unsigned(column)] |= 1 << (place & _IN_WORD)
            mask &= mask - 1


@inline
def close_matrix(matrix: Matrix, size: int) -> None:
    for place in range(1, size + 1):
        matrix.places[matrix.members[unsigned(place)]] = 0


@inline
def make_line(csr: Csr, matrix: Matrix, size: int, bits: int, place: int, upper: bool) -> int:
    """See that a member has its line, or if `upper` the part above itself. Gives the work done."""
    wanted = _UPPER if upper else _WHOLE
    if matrix.made[unsigned(place)] >= wanted:
        return 0
    matrix.made[unsigned(place)] = wanted
    words = words_for(size)
    line = place * bits * words
    for column in range(bits * words):
        matrix.lines[unsigned(line + column)] = 0
    vertex = word(matrix.members[unsigned(place)])
    other = 1 + place * upper
    if other > size:
        return 0
    entry, end = entries_above(csr, vertex, matrix.members[unsigned(other)] - 1)
    searches = 2 * (size + 1 - other) * bit_length(end - entry)
    work = min(searches, end - entry)
    searching = searches < end - entry  # a hub's list is searched for the members, not read
    while entry < end:
        if searching:
            if other > size:
                break
            entry = first_above(csr.neighbours, entry, end, matrix.members[unsigned(other)] - 1)
            if entry == end:
                break
            while other <= size and matrix.members[other] <= csr.neighbours[entry]:
                other += 1
        found = word(matrix.places[csr.neighbours[unsigned(entry)]])
        link, column = word(csr.links[unsigned(entry)]), line + (found >> _WORD_SHIFT)
        matrix.lines[unsigned(column)] |= (link & 1) << (found & _IN_WORD)
        if bits > 1:
            matrix.lines[unsigned(column + words)] |= (link >> 1) << (found & _IN_WORD)
        entry += 1
    return LIST_WORK + 2 * work


@inline
def _matches(lines: Ints, at: int, words: int, bits: int, link: int) -> int:
    """One word of the members to which the owner of a line has just this link."""
    matches = lines[unsigned(at)] ^ (link & 1) - 1
    if bits > 1:
        matches &= lines[unsigned(at + words)] ^ (link >> 1 & 1) - 1
    return matches


@inline
def select(
    matrix: Matrix, words: int, bits: int, row: int, bound: int, opened: int, level: int,
    place_of: Ints, line_of: Ints,
) -> None:  # fmt: skip
    """Select the members past the place `bound` that match `row` on the levels before `level`."""
    for column in range(words):
        kept = -2 << (bound & _IN_WORD) if column == bound >> _WORD_SHIFT else -1
        kept = 0 if column < bound >> _WORD_SHIFT else kept
        earlier = level
        while kept and earlier:
            earlier -= 1
            link = row >> earlier * bits
            kept &= _matches(matrix.lines, line_of[earlier] + column, words, bits, link)
            on_path = earlier > opened and place_of[earlier] >> _WORD_SHIFT == column
            kept &= ~(on_path << (place_of[earlier] & _IN_WORD))
        matrix.selected[unsigned(column)] = kept


@inline
def list_selected(matrix: Matrix, words: int, found: Array) -> int:
    size = 0
    for column in range(words):
        kept = matrix.selected[unsigned(column)]
        while kept:
            found[unsigned(size)] = column << _WORD_SHIFT | trailing_zeros(kept)
            size += 1
            kept &= kept - 1
    return size


@inline
def count_leaves(
    csr: Csr, nodes: Ints, node: int, level: int, bits: int, matrix: Matrix, size: int,
    opened: int, place_of: Ints, line_of: Ints, candidates: Array, counts: Ints,
) -> int:  # fmt: skip
    """The last two levels in bulk, for candidates given by place. Gives the work done."""
    words, work = words_for(size), 0
    upper = nodes[node, FLOOR] == level
    for index in range(len(candidates)):
        work += make_line(csr, matrix, size, bits, word(candidates[unsigned(index)]), upper)
    for leaf in range(nodes[node, FIRST], nodes[node, END]):
        row, twin = nodes[leaf, ROW], nodes[leaf, ABOVE] == level
        bound = word(candidates[0]) if twin else place_of[nodes[leaf, ABOVE]]
        select(matrix, words, bits, row, bound, opened, level, place_of, line_of)
        link, count = row >> level * bits, 0
        for column in range(bound >> _WORD_SHIFT, words):
            partners = matrix.selected[unsigned(column)]
            if partners == 0:
                continue
            for index in range(len(candidates)):
                place = word(candidates[unsigned(index)])
                if twin and place >> _WORD_SHIFT >= column:
                    if place >> _WORD_SHIFT > column:
                        break
                    partners &= -2 << (place & _IN_WORD)
                line = place * bits * words
                count += popcount(
                    partners & _matches(matrix.lines, line + column, words, bits, link)
                )
            work += len(candidates)
        counts[leaf] += count
        work += words * level
    return work
