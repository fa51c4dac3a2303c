"""Rand-ESU (Wernicke): walk the tree of connected vertex sets within a slice, from a cursor on.

A set's root is its highest vertex. A node has chosen vertices and an extension set; a child adds
one vertex of that set, keeps those after it, and adds the neighbours that touched nothing chosen
before. So every connected set is one leaf. Each vertex carries the mask of its links to the chosen
ones, so no edge is ever looked up. `bulk` counts what lies below the last level.

A step ends after a quota of work, or when its output is full. It leaves the scratch space clean and
the path of the next node in the cursor, from which any worker can go on.
"""

from typing import NamedTuple

from subcensus.arrays import Ints
from subcensus.classes.codes import MAX_K_UNDIRECTED
from subcensus.graph.csr import Csr
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import scratch, unsigned, word
from subcensus.methods.esu.bulk import (
    Parent,
    add_links,
    close_groups,
    count_links,
    count_products,
    find_groups,
    mark_near,
    restore_sizes,
    size_near_kinds,
    write_far_pairs,
    write_near_pairs,
    write_singles,
)
from subcensus.methods.esu.space import BARRED, FIRST_GROUP, OUTSIDE, Marks, Tables
from subcensus.methods.positions import child_origin, keeps, lattice_stride, reaches, root_origin

FINISHED, STOPPED, NEEDS_GROUPS = range(3)

_K = MAX_K_UNDIRECTED
_NODE_WORK = 16  # a node's fixed cost, in entries of a neighbour list
_WORK_PER_RESUMPTION = 4  # a step works at least this much longer than it took to find its cursor
_MOST_FOUND = 1 << 59  # occurrences in a step, so that no sum overflows

# The places of a step's counters.
_WORK, _QUOTA, _WRITTEN, _ROOM, _FOUND = range(5)
_COUNTERS = 5


class Step(NamedTuple):
    k: int
    seed: int
    quota: int  # of work, in entries of a neighbour list
    room: int  # for codes


class Children(NamedTuple):
    """Which children of a node are in the slice and still to do."""

    origin: int
    stride: int
    start: int
    width: int
    first: int  # in their order; earlier ones were counted by an earlier step


@kernel
def walk_undirected(
    csr: Csr, marks: Marks, tables: Tables, step: Step, windows: Ints, cursor: Ints
) -> tuple[int, int, int]:
    return _walk(csr, marks, tables, step, windows, cursor, word(1))


@kernel
def walk_directed(
    csr: Csr, marks: Marks, tables: Tables, step: Step, windows: Ints, cursor: Ints
) -> tuple[int, int, int]:
    return _walk(csr, marks, tables, step, windows, cursor, word(2))


@inline
def _walk(
    csr: Csr, marks: Marks, tables: Tables, step: Step, windows: Ints, cursor: Ints, bits: int
) -> tuple[int, int, int]:
    """Take one step. Give how it ended, the number of codes written, and the work done."""
    path, chosen, codes = scratch(_K), scratch(_K), scratch(_K)
    firsts, ends, origins, strides = scratch(_K), scratch(_K), scratch(_K), scratch(_K)
    counters = scratch(_COUNTERS)
    counters[_WORK] = counters[_WRITTEN] = counters[_FOUND] = 0
    counters[_QUOTA], counters[_ROOM] = step.quota, step.room
    last = len(cursor) - 1
    path[0], firsts[0], ends[0], codes[0] = cursor[0], 0, len(marks.masks), 0
    origins[0], strides[0] = root_origin(step.seed), lattice_stride(ends[0])

    ending, resuming, level = word(FINISHED), True, word(0)
    while level >= 0:
        size = ends[level] - firsts[level]
        child = size
        if ending == FINISHED and level < last:
            children = Children(
                origins[level], strides[level], windows[level, 0], windows[level, 1], path[level]
            )
            child = _next_child(csr, marks, children, level, (firsts[level], ends[level]), windows)
        if child >= size:
            counters[_WORK] += max(size - path[level], 0)
            level -= 1
            if level >= 0:
                _drop(csr, marks, chosen[0], chosen[level], level, bits)
                path[level] += 1
            continue
        counters[_WORK] += _NODE_WORK + child - path[level]
        path[level] = child
        resuming = resuming and child == cursor[level]
        if not resuming and _spent(counters):
            ending = _stop_at(cursor, path, level, word(STOPPED))
            continue

        place = firsts[level] + child
        vertex = word(marks.extension[unsigned(place)]) if level else child
        first, end = (place + 1, ends[level]) if level else (0, 0)
        degree = _degree(csr, vertex)
        origin, bound = child_origin(origins[level], child), end - first + degree
        chosen[level] = vertex
        code = codes[level] | word(marks.masks[vertex]) << bits * (level * (level - 1) >> 1)
        end = _choose(csr, marks, chosen[0], vertex, level, bits, end)
        counters[_WORK] += 2 * degree
        level += 1
        path[level] = cursor[level] if resuming else 0
        firsts[level], ends[level], codes[level] = first, end, code
        origins[level], strides[level] = origin, lattice_stride(bound)
        if level == last:
            parent = Parent(chosen[0], level, code, bits, word(0))
            children = Children(
                origin, strides[level], windows[level, 0], windows[level, 1], path[level]
            )
            path[level], ending = _count_children(
                csr, marks, tables, parent, children, (first, end), step.k, counters
            )
            if ending != FINISHED:
                _stop_at(cursor, path, level, ending)
    return ending, counters[_WRITTEN], counters[_WORK]


@inline
def _next_child(
    csr: Csr, marks: Marks, children: Children, level: int, run: tuple[int, int], windows: Ints
) -> int:
    """The next child that is in the slice and may have a child of its own there, if any."""
    first, end = run
    start, width = windows[level + 1, 0], windows[level + 1, 1]
    # Nearly every slice opens nearly every parent, so the floor of the last level does too.
    opens_all = width == 0 and level + 2 == len(windows)
    for child in range(children.first, end - first):
        if _is_kept(children, child):
            vertex = word(marks.extension[unsigned(first + child)]) if level else child
            bound = _degree(csr, vertex) + (end - first - child - 1 if level else 0)
            if opens_all or reaches(child_origin(children.origin, child), bound, start, width):
                return child
    return end - first


@inline
def _degree(csr: Csr, vertex: int) -> int:
    return word(csr.offsets[unsigned(vertex + 1)]) - word(csr.offsets[unsigned(vertex)])


@inline
def _spent(counters: Ints) -> bool:
    full = counters[_WRITTEN] >= counters[_ROOM] or counters[_FOUND] >= _MOST_FOUND
    return full or counters[_WORK] >= counters[_QUOTA]


@inline
def _stop_at(cursor: Ints, path: Ints, level: int, ending: int) -> int:
    for above in range(len(cursor)):
        cursor[above] = path[above] if above <= level else 0
    return ending


@inline
def _choose(csr: Csr, marks: Marks, root: int, vertex: int, level: int, bits: int, end: int) -> int:
    """Enter a vertex in its neighbours' masks, and push the new ones, hubs first. Give the top."""
    first = word(csr.offsets[vertex])
    for entry in range(word(csr.offsets[vertex + 1]) - 1, first - 1, -1):
        neighbour = csr.neighbours[unsigned(entry)]
        if neighbour < root:
            marks.extension[unsigned(end)] = neighbour
            end += marks.masks[neighbour] == 0
            marks.masks[neighbour] |= word(csr.links[unsigned(entry)]) << level * bits
            marks.columns[neighbour] = BARRED << 2 * bits
    return end


@inline
def _drop(csr: Csr, marks: Marks, root: int, vertex: int, level: int, bits: int) -> None:
    for entry in range(word(csr.offsets[vertex]), word(csr.offsets[vertex + 1])):
        neighbour = csr.neighbours[unsigned(entry)]
        if neighbour >= root:
            break
        mask = word(marks.masks[neighbour]) & ((1 << level * bits) - 1)
        marks.masks[neighbour] = mask
        marks.columns[neighbour] = BARRED << 2 * bits if mask else OUTSIDE


@inline
def _is_kept(children: Children, child: int) -> bool:
    inside = keeps(children.origin, children.stride, child, children.start, children.width)
    return inside and child >= children.first


@inline
def _count_children(
    csr: Csr,
    marks: Marks,
    tables: Tables,
    parent: Parent,
    children: Children,
    extension: tuple[int, int],
    k: int,
    counters: Ints,
) -> tuple[int, int]:
    """Count a parent's children until the step is spent. Give the next child and the ending."""
    bits, (first, end) = parent.bits, extension
    size = end - first
    while size > 0 and children.width and not _is_kept(children, size - 1):
        size -= 1
    counters[_WORK] += end - first
    if size == 0:
        return 0, FINISHED
    groups = find_groups(marks, tables, first, end)
    if groups == 0:
        return children.first, NEEDS_GROUPS
    parent = Parent(parent.root, parent.chosen, parent.code, bits, groups << 2 * bits)

    child, group, spent = word(0), word(FIRST_GROUP), False
    work, written = counters[_WORK], counters[_WRITTEN]
    while child < size and not spent:
        kept = met = word(0)
        while child < min(size, tables.group_ends[group]) and not spent:
            vertex = word(marks.order[unsigned(child)])
            if child == children.first > 0:
                counters[_QUOTA] = max(counters[_QUOTA], _WORK_PER_RESUMPTION * work)
            if _is_kept(children, child):
                near = mark_near(csr, marks, parent, vertex)
                if k > 3:
                    work += count_links(csr, marks, tables, parent, near)
                kinds = size_near_kinds(marks, tables, bits, near)
                if k > 3:
                    count_products(tables, parent, group, kinds)
                else:
                    written = write_singles(tables, parent, group, kinds, written)
                met = restore_sizes(tables, bits, kinds, met)
                kept += 1
                work += _NODE_WORK * (near + 1) + (group + kinds) ** 2
                counters[_WORK], counters[_WRITTEN] = work, written
                counters[_FOUND] += (child + near) ** 2 >> 1
                spent = _spent(counters)
            if k > 3:
                add_links(csr, marks, tables, parent, vertex, group, kept)
                work += _degree(csr, vertex)
            marks.columns[vertex] = group << 2 * bits
            tables.sizes[unsigned(group << bits)] += 1
            work += _NODE_WORK
            child += 1
        if kept and k > 3:
            written = write_near_pairs(tables, parent, group, met, written)
            written = write_far_pairs(tables, parent, group, kept, written)
            counters[_WRITTEN] = written
            spent = _spent(counters)
        group += 1
    close_groups(marks, tables, parent, group, child)
    counters[_WORK] = work
    return child, STOPPED if child < size else FINISHED
