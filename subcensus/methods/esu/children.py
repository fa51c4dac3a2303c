"""The children of a node that are in a slice, and the loop that counts those of a parent."""

from typing import NamedTuple

from subcensus.arrays import Ints
from subcensus.graph.csr import Csr
from subcensus.jit.compile import inline
from subcensus.jit.intrinsics import unsigned, word
from subcensus.methods.esu.bulk import (
    Parent,
    add_links,
    close_groups,
    count_links,
    count_products,
    find_groups,
    mark_near,
    size_near_kinds,
    sum_near_kinds,
)
from subcensus.methods.esu.space import FIRST_GROUP, Marks, Tables
from subcensus.methods.esu.tidy import tidy_parent
from subcensus.methods.esu.writing import Kept, write_pairs, write_singles
from subcensus.methods.positions import keeps

FINISHED, STOPPED, NEEDS_ROOM = range(3)

NODE_WORK = 16  # a node's fixed cost, in entries of a neighbour list
WORK_PER_RESUMPTION = 4  # a step works at least this much longer than it took to find its cursor
_MOST_FOUND = 1 << 59  # occurrences in a step, so that no sum overflows

# The places of a step's counters.
WORK, QUOTA, WRITTEN, ROOM, FOUND = range(5)
COUNTERS = 5


class Children(NamedTuple):
    """Which children of a node are in the slice and still to do."""

    origin: int
    stride: int
    start: int
    width: int
    first: int  # in their order; earlier ones were counted by an earlier step


@inline
def degree_of(csr: Csr, vertex: int) -> int:
    return word(csr.offsets[unsigned(vertex + 1)]) - word(csr.offsets[unsigned(vertex)])


@inline
def is_spent(counters: Ints) -> bool:
    full = counters[WRITTEN] >= counters[ROOM] or counters[FOUND] >= _MOST_FOUND
    return full or counters[WORK] >= counters[QUOTA]


@inline
def is_inside(children: Children, child: int) -> bool:
    return keeps(children.origin, children.stride, child, children.start, children.width)


@inline
def is_kept(children: Children, child: int) -> bool:
    return is_inside(children, child) and child >= children.first


@inline
def following(children: Children, child: int, steps: tuple[int, int]) -> int:
    """The next child in the slice after one that is in it, without a look at those between."""
    for step in (min(steps), max(steps)):
        if is_inside(children, child + step):
            return child + step
    return child + steps[0] + steps[1]


@inline
def count_children(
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
    while size > 0 and children.width and not is_kept(children, size - 1):
        size -= 1
    counters[WORK] += end - first
    if size == 0:
        return 0, FINISHED
    code, places = tidy_parent(tables.parents, parent.code, parent.chosen, bits)
    groups = find_groups(marks, tables, parent, places, extension)
    if groups == 0:
        return children.first, NEEDS_ROOM
    parent = Parent(parent.root, parent.chosen, code, bits, groups << 2 * bits)

    child, group, spent = word(0), word(FIRST_GROUP), False
    work, written = counters[WORK], counters[WRITTEN]
    while child < size and not spent:
        kept = met = let_in = earlier = earlier_pairs = word(0)
        while child < min(size, tables.group_ends[group]) and not spent:
            vertex = word(marks.order[unsigned(child)])
            if child == children.first > 0:
                counters[QUOTA] = max(counters[QUOTA], WORK_PER_RESUMPTION * work)
            if is_kept(children, child):
                kept += 1
                earlier += let_in
                earlier_pairs += let_in * (let_in - 1) >> 1
                near = mark_near(csr, marks, tables, parent, vertex, group, kept)
                if k > 3:
                    work += count_links(csr, marks, tables, parent, near)
                kinds = size_near_kinds(marks, tables, bits, near)
                if k > 3:
                    count_products(tables, parent, group, kinds)
                met = sum_near_kinds(tables, kinds, met)
                work += NODE_WORK * (near + 1) + kinds * kinds
                counters[WORK] = work
                counters[FOUND] += (child + near) ** 2 >> 1
                spent = is_spent(counters)
            elif k > 3:
                add_links(csr, marks, tables, parent, vertex, group, kept)
            work += NODE_WORK + (degree_of(csr, vertex) if k > 3 else 0)
            marks.columns[vertex] = group << 2 * bits
            let_in += 1
            tables.sizes[unsigned(group << bits)] = let_in
            child += 1
        if kept:
            summed = Kept(group, kept, earlier, earlier_pairs, met)
            if k > 3:
                written = write_pairs(tables, parent, summed, written)
            else:
                written = write_singles(tables, parent, summed, written)
            work += (group + met) ** 2
            counters[WRITTEN] = written
            spent = is_spent(counters)
        group += 1
    close_groups(marks, tables, parent, group, child)
    counters[WORK] = work
    return child, STOPPED if child < size else FINISHED
