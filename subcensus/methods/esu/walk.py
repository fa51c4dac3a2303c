"""Rand-ESU (Wernicke): walk the tree of connected vertex sets within a slice, from a cursor on.

A set's root is its highest vertex. A node has chosen vertices and an extension set; a child adds
one vertex of that set, keeps those after it, and adds the neighbours that touched nothing chosen
before. So every connected set is one leaf. Each vertex carries the mask of its links to the chosen
ones, so no edge is ever looked up. `bulk` counts what lies below the last level, or `typed_bulk`
if the codes are typed.

A step ends after a quota of work, or when its output is full. It leaves the scratch space clean and
the path of the next node in the cursor, from which any worker can go on.
"""

from typing import NamedTuple

from subcensus.arrays import Ints
from subcensus.classes.codes import MAX_K_UNDIRECTED
from subcensus.classes.coding import Coding, row_start
from subcensus.graph.csr import Csr
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import keep_loops_scalar, scratch, unsigned, word
from subcensus.methods.esu.bulk import Parent
from subcensus.methods.esu.children import (
    COUNTERS,
    FINISHED,
    FOUND,
    NODE_WORK,
    QUOTA,
    ROOM,
    STOPPED,
    WORK,
    WRITTEN,
    Children,
    count_children,
    degree_of,
    following,
    is_inside,
    is_spent,
)
from subcensus.methods.esu.space import BARRED, OUTSIDE, Marks, Tables
from subcensus.methods.esu.typed_bulk import TYPED_BARRED, TypedTables, count_typed_children
from subcensus.methods.positions import (
    child_origin,
    lattice_stride,
    reaches,
    return_steps,
    root_origin,
)
from subcensus.methods.typed_graph import TypedGraph

_K = MAX_K_UNDIRECTED


class Step(NamedTuple):
    k: int
    seed: int
    quota: int  # of work, in entries of a neighbour list
    room: int  # for codes
    roots: int  # the vertex after the last root


@kernel
def walk_undirected(
    csr: Csr, marks: Marks, tables: Tables, step: Step, windows: Ints, cursor: Ints
) -> tuple[int, int, int]:
    coding = Coding(word(0), word(1), word(1))
    return _walk(csr, coding, marks, tables, None, step, windows, cursor)


@kernel
def walk_directed(
    csr: Csr, marks: Marks, tables: Tables, step: Step, windows: Ints, cursor: Ints
) -> tuple[int, int, int]:
    coding = Coding(word(0), word(1), word(2))
    return _walk(csr, coding, marks, tables, None, step, windows, cursor)


@kernel
def walk_typed(
    graph: TypedGraph, marks: Marks, tables: TypedTables, step: Step, windows: Ints, cursor: Ints
) -> tuple[int, int, int]:
    return _walk(graph.csr, graph.coding, marks, None, (graph, tables), step, windows, cursor)


@inline
def _walk(
    csr: Csr, coding: Coding, marks: Marks, tables: Tables | None,
    typed: tuple[TypedGraph, TypedTables] | None, step: Step, windows: Ints, cursor: Ints,
) -> tuple[int, int, int]:  # fmt: skip
    """Take one step. Give how it ended, the number of codes written, and the work done.

    One of `tables` and `typed` is None, and Numba compiles nothing that depends on that one.
    """
    keep_loops_scalar()
    bits = coding.link_bits
    barred = BARRED << 2 * bits if typed is None else word(TYPED_BARRED)
    path, chosen, codes = scratch(_K), scratch(_K), scratch(_K)
    firsts, ends, origins, strides = scratch(_K), scratch(_K), scratch(_K), scratch(_K)
    counters = scratch(COUNTERS)
    counters[WORK] = counters[WRITTEN] = counters[FOUND] = 0
    counters[QUOTA], counters[ROOM] = step.quota, step.room
    last = len(cursor) - 1
    path[0], firsts[0], ends[0], codes[0] = cursor[0], 0, step.roots, 0
    origins[0], strides[0] = root_origin(step.seed), lattice_stride(ends[0])
    steps = return_steps(strides[0], windows[0, 1])  # only the roots are many enough to need them

    ending, resuming, level = word(FINISHED), True, word(0)
    while level >= 0:
        size = ends[level] - firsts[level]
        child = size
        if ending == FINISHED and level < last:
            children = Children(
                origins[level], strides[level], windows[level, 0], windows[level, 1], path[level]
            )
            child = _next_child(
                csr, marks, children, level, (firsts[level], ends[level]), windows, steps
            )
        if child >= size:
            counters[WORK] += max(size - path[level], 0)
            level -= 1
            if level >= 0:
                _drop(csr, marks, chosen[0], chosen[level], level * bits, barred)
                path[level] += 1
            continue
        counters[WORK] += NODE_WORK + (0 if steps[0] and not level else child - path[level])
        path[level] = child
        if level == 0 and len(marks.root_starts):
            marks.root_starts[unsigned(child)] = counters[WRITTEN]
        resuming = resuming and child == cursor[level]
        if not resuming and is_spent(counters):
            ending = _stop_at(cursor, path, level, word(STOPPED))
            continue

        place = firsts[level] + child
        vertex = word(marks.extension[unsigned(place)]) if level else child
        first, end = (place + 1, ends[level]) if level else (0, 0)
        degree = degree_of(csr, vertex)
        origin, bound = child_origin(origins[level], child), end - first + degree
        chosen[level] = vertex
        row = word(marks.masks[vertex]) << coding.vertex_bits
        if typed is not None:
            row |= word(typed[0].types[vertex])
        code = codes[level] | row << row_start(coding, level)
        end = _choose(csr, marks, chosen[0], vertex, level * bits, barred, end)
        counters[WORK] += 2 * degree
        level += 1
        path[level] = cursor[level] if resuming else 0
        firsts[level], ends[level], codes[level] = first, end, code
        origins[level], strides[level] = origin, lattice_stride(bound)
        if level == last:
            parent = Parent(chosen[0], level, code, bits, word(0))
            children = Children(
                origin, strides[level], windows[level, 0], windows[level, 1], path[level]
            )
            if tables is not None:
                path[level], ending = count_children(
                    csr, marks, tables, parent, children, (first, end), step.k, counters
                )
            if typed is not None:
                path[level], ending = count_typed_children(
                    typed[0], marks, typed[1], parent, children, (first, end), step.k, counters
                )
            if ending != FINISHED:
                _stop_at(cursor, path, level, ending)
    return ending, counters[WRITTEN], counters[WORK]


@inline
def _next_child(
    csr: Csr,
    marks: Marks,
    children: Children,
    level: int,
    run: tuple[int, int],
    windows: Ints,
    steps: tuple[int, int],
) -> int:
    """The next child that is in the slice and may have a child of its own there, if any."""
    first, end = run
    start, width = windows[level + 1, 0], windows[level + 1, 1]
    # Nearly every slice opens nearly every parent, so the floor of the last level does too.
    opens_all = width == 0 and level + 2 == len(windows)
    child = children.first
    if steps[0] and level == 0 and child and is_inside(children, child - 1):
        child = following(children, child - 1, steps)
    while child < end - first:
        if is_inside(children, child):
            vertex = word(marks.extension[unsigned(first + child)]) if level else child
            bound = degree_of(csr, vertex) + (end - first - child - 1 if level else 0)
            if opens_all or reaches(child_origin(children.origin, child), bound, start, width):
                return child
        child += 1
    return end - first


@inline
def _stop_at(cursor: Ints, path: Ints, level: int, ending: int) -> int:
    for above in range(len(cursor)):
        cursor[above] = path[above] if above <= level else 0
    return ending


@inline
def _choose(
    csr: Csr, marks: Marks, root: int, vertex: int, shift: int, barred: int, end: int
) -> int:
    """Enter a vertex in its neighbours' masks, and push the new ones, hubs first. Give the top."""
    first = word(csr.offsets[vertex])
    for entry in range(word(csr.offsets[vertex + 1]) - 1, first - 1, -1):
        neighbour = csr.neighbours[unsigned(entry)]
        if neighbour < root:
            marks.extension[unsigned(end)] = neighbour
            end += marks.masks[neighbour] == 0
            marks.masks[neighbour] |= word(csr.links[unsigned(entry)]) << shift
            marks.columns[neighbour] = barred
    return end


@inline
def _drop(csr: Csr, marks: Marks, root: int, vertex: int, shift: int, barred: int) -> None:
    for entry in range(word(csr.offsets[vertex]), word(csr.offsets[vertex + 1])):
        neighbour = csr.neighbours[unsigned(entry)]
        if neighbour >= root:
            break
        mask = word(marks.masks[neighbour]) & ((1 << shift) - 1)
        marks.masks[neighbour] = mask
        marks.columns[neighbour] = barred if mask else OUTSIDE
