"""One step of the walk over a g-trie: count or list the occurrences from a cursor on.

The walk matches a vertex to a node at each level, depth first. A node's candidates are the vertices
with exactly its links to the path that meet its condition, in rising order, so every occurrence is
met once, and always at the same list of (node, candidate's index) pairs. A cursor is such a list,
and a candidate's position is drawn from its index and from the links and conditions on the path.

A step replays the path to its cursor, works for a quota, and takes back all its marks. So the
scratch space is clean between steps, and going on in another task is no special case.
"""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.classes.codes import MAX_K_UNDIRECTED
from subcensus.engine.task import WHOLE
from subcensus.graph.csr import Csr
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import scratch, unsigned, word
from subcensus.methods.gtrie.marks import MASKS, degree, gather, lowest_vertex, toggle
from subcensus.methods.gtrie.matrix import (
    Matrix,
    close_matrix,
    count_leaves,
    find_members,
    list_selected,
    make_line,
    new_matrix,
    open_matrix,
    select,
    words_for,
)
from subcensus.methods.gtrie.pairs import count_pairs
from subcensus.methods.gtrie.trie import (
    ABOVE,
    COVER,
    DEGREE,
    END,
    FIRST,
    FLOOR,
    LINKED,
    NOBODY,
    ROW,
    ROW_BITS,
)
from subcensus.methods.positions import child_origin, keeps, lattice_stride, reaches, root_origin

_LEVELS = NOBODY + 1
_SPARE = 0  # the roots need no list, so their row of `lists` is free
_TURN_WORK = 16  # of one turn of the loop, in entries read
_ROOT_WORK = 2  # of passing over a root
_UNLIMITED = 1 << 62


class Scratch(NamedTuple):
    masks: Array  # uint16, by vertex; all zero between steps
    lists: Array  # uint32: the candidates at each level
    histogram: Ints  # by mask
    matrix: Matrix


def new_scratch(csr: Csr) -> Scratch:
    vertices = len(csr.offsets) - 1
    matrix = new_matrix(vertices)
    largest_degree = int(np.diff(csr.offsets[-2:]).sum())
    lists = np.empty((MAX_K_UNDIRECTED, max(largest_degree, len(matrix.members)) + 1), np.uint32)
    return Scratch(np.zeros(vertices, np.uint16), lists, np.zeros(MASKS, np.int64), matrix)


@kernel
def walk(
    csr: Csr,
    bits: int,
    nodes: Ints,
    windows: Ints,
    seed: int,
    cursor: Ints,
    depth: int,
    quota: int,
    space: Scratch,
    counts: Ints,
    found: Array,
) -> tuple[int, int]:
    """Go on from `cursor[:depth]`. Gives the new depth, 0 at the end, and how many were listed.

    `windows` has a row for each of the k levels. If `found` has rows, occurrences are listed there
    until it is full, and the last level is not sampled. Otherwise they are added to `counts`, by
    leaf, and the last two are not.
    """
    masks, lists, histogram, matrix = space
    last = len(windows) - (1 if len(found) else 2)
    # By level: the node, the index and number of its candidates, and how their positions are drawn.
    node_of, index_of, size_of = scratch(_LEVELS), scratch(_LEVELS), scratch(_LEVELS)
    seed_of, origin_of, stride_of = scratch(_LEVELS), scratch(_LEVELS), scratch(_LEVELS)
    # By level: the vertex, and while a matrix is open its place and line there.
    path, place_of, line_of = scratch(_LEVELS), scratch(_LEVELS), scratch(_LEVELS)
    path[NOBODY], place_of[NOBODY], seed_of[0] = -1, 0, root_origin(seed)
    # The level under which the matrix is open, and its size. Given bare constants, Numba would
    # compile every step twice.
    opened, members = word(NOBODY), word(0)

    level = work = listed = stopped = word(0)
    limit, arrived = _UNLIMITED, True
    while True:
        if arrived:
            arrived = False
            index_of[level] = size_of[level] = 0
            if level < depth:
                node_of[level], index_of[level] = cursor[level, 0], cursor[level, 1]
            node, bound = node_of[level], len(masks)
            anchor = lowest_vertex(path, nodes[node, LINKED]) if level else 0
            reached = True
            if level < last:
                bound = degree(csr.offsets, anchor) if level else bound
                origin_of[level] = _origin(nodes, node, seed_of[level])
                stride_of[level] = lattice_stride(bound)
                reached = reaches(origin_of[level], bound, windows[level, 0], windows[level, 1])
            row, above = nodes[node, ROW], nodes[node, ABOVE]
            if reached and level == 0:
                size_of[level] = bound
            elif reached and level > opened:
                words = words_for(members)
                select(matrix, words, bits, row, place_of[above], opened, level, place_of, line_of)
                size_of[level] = list_selected(matrix, words, lists[level])
                work += words * level + size_of[level]
            elif reached:
                size_of[level], read = gather(csr, masks, anchor, path[above], row, lists[level])
                work += read

        node, index, size = node_of[level], index_of[level], size_of[level]
        work += _TURN_WORK
        if depth == 0 and not stopped and (work > limit or 0 < len(found) == listed):
            stopped = level + 1
            for earlier in range(stopped):
                cursor[earlier, 0], cursor[earlier, 1] = node_of[earlier], index_of[earlier]
        replaying, depth = depth, 0
        if replaying:
            limit = 2 * work + quota  # the replay must not be most of a step

        if stopped or index >= size:
            if not stopped and level and node + 1 < nodes[node_of[level - 1], END]:
                node_of[level] += 1
                arrived = True
                continue
            if level == 0:
                return stopped, listed
            level -= 1
            if level == opened:
                close_matrix(matrix, members)
                opened = NOBODY
            if level < opened:
                floor = path[nodes[node_of[level], FLOOR]]
                work += toggle(csr, masks, path[level], floor, level * bits)
            index_of[level] += 1
            continue

        if level == last:
            rest = lists[level][index:size]
            taken = len(rest)
            if len(found):
                taken = done = min(taken, len(found) - listed)
                for place in range(taken):
                    for earlier in range(level):
                        found[listed, earlier] = path[earlier]
                    vertex = rest[place]
                    found[listed, level] = matrix.members[vertex] if level > opened else vertex
                    listed += 1
            elif level > opened:
                done = count_leaves(
                    csr, nodes, node, level, bits, matrix, members, opened, place_of, line_of,
                    rest, counts,
                )  # fmt: skip
            else:
                taken, done = count_pairs(
                    csr, nodes, node, level, bits, path, masks, rest, limit - work,
                    lists[_SPARE], histogram, counts,
                )  # fmt: skip
            work += done
            index_of[level] += taken
            continue

        origin, start, width = origin_of[level], windows[level, 0], windows[level, 1]
        end, kept = min(size, index + quota), index
        while kept < end and not keeps(origin, stride_of[level], kept, start, width):
            kept += 1
        if level == 0 and width == WHOLE:
            kept = _next_root(csr.offsets, nodes, origin, index, end, windows[1])
            work += _ROOT_WORK * (kept - index)
        if kept > index:
            work += kept - index
            index_of[level] = kept
            continue

        place = path[level] = word(lists[level, unsigned(index)]) if level else index
        if level > opened:
            path[level] = matrix.members[unsigned(place)]
        seed_of[level + 1] = child_origin(origin, index)
        if degree(csr.offsets, path[level]) < nodes[node, DEGREE] or not _leads_on(
            csr.offsets, nodes, node, path, seed_of[level + 1], windows[level + 1]
        ):
            index_of[level] += 1
            continue

        if level > opened:
            place_of[level], line_of[level] = place, place * bits * words_for(members)
            work += make_line(csr, matrix, members, bits, place, nodes[node, FLOOR] == level)
        else:
            work += toggle(csr, masks, path[level], path[nodes[node, FLOOR]], level * bits)
            if nodes[node, COVER]:
                members, read = find_members(
                    csr, nodes, node, bits, path, masks, matrix.members, lists[_SPARE]
                )
                work += 2 * read
                if members >= 0:
                    open_matrix(matrix, members, level, bits, path, masks, place_of, line_of)
                    opened = level
        level += 1
        node_of[level] = nodes[node, FIRST]
        depth = replaying if level < replaying else 0
        arrived = True


@inline
def _origin(nodes: Ints, node: int, seed: int) -> int:
    """Drawn from what the node asks for, since its number depends on the other classes."""
    return child_origin(seed, nodes[node, ABOVE] << ROW_BITS | nodes[node, ROW])


@inline
def _next_root(offsets: Array, nodes: Ints, origin: int, root: int, end: int, window: Ints) -> int:
    """The first root from here that leads on, or `end`. Each task cut below the roots pays it."""
    start, width = window[0], window[1]
    while root < end:
        seed, bound = child_origin(origin, root), degree(offsets, root)
        for child in range(nodes[0, FIRST], nodes[0, END]):
            if reaches(_origin(nodes, child, seed), bound, start, width):
                return root
        root += 1
    return root


@inline
def _leads_on(offsets: Array, nodes: Ints, node: int, path: Ints, seed: int, window: Ints) -> bool:
    """Whether the next window can hold a candidate of any child. If not, no mark need be set."""
    if window[1] == WHOLE:
        return True
    for child in range(nodes[node, FIRST], nodes[node, END]):
        bound = degree(offsets, lowest_vertex(path, nodes[child, LINKED]))
        if reaches(_origin(nodes, child, seed), bound, window[0], window[1]):
            return True
    return False
