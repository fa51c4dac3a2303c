"""The last three levels of ESU where codes are typed, and too wide for the dense tables of `bulk`.

The idea is the same. A completion of a child is two vertices, and its code follows from their rows
and their link. So two small hash tables say all that is needed, and grow as each child is let in:

- `rows` has how many vertices that were let in have each row.
- `links` has the edges of those vertices, to each other or to the outside, by the end of the code.

A child changes only the rows of its own neighbours. It moves them, and their edges, to new keys for
as long as it is counted. Then each pair of rows is written with the product of their counts, and
each key of `links` with its count, which is also taken off the same pair without a link.

For example, let the parent be a hub with 900 friends and 100 foes let in, and the child a friend
with no other neighbour. The child costs three codes, with the counts C(900, 2), 900 · 100 and
C(100, 2), and one or two more for each kind of edge that those thousand have.
"""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.classes.coding import Coding, link_start, low_bits, row_start, turned
from subcensus.graph.csr import Csr
from subcensus.jit.compile import inline
from subcensus.jit.intrinsics import unsigned, word
from subcensus.methods.esu.bulk import Parent
from subcensus.methods.esu.children import (
    FINISHED,
    FOUND,
    NEEDS_ROOM,
    NODE_WORK,
    QUOTA,
    STOPPED,
    WORK,
    WORK_PER_RESUMPTION,
    WRITTEN,
    Children,
    degree_of,
    is_kept,
    is_spent,
)
from subcensus.methods.esu.small_table import (
    COUNT,
    KEY,
    TAKEN,
    SmallTable,
    add,
    cut_back,
    new_small_table,
)
from subcensus.methods.esu.space import MOST_CODES, Marks
from subcensus.methods.typed_graph import TypedGraph

# In `Marks.columns`. Any other vertex has its mask there, which is 0 if it touches nothing chosen.
TYPED_BARRED = -1


class TypedTables(NamedTuple):
    rows: SmallTable
    links: SmallTable
    codes: Ints  # the output, with `counts`, which may be negative
    counts: Ints


def new_typed_tables(keys: int) -> TypedTables:
    output = (np.empty(MOST_CODES + 4 * keys, np.int64) for _ in range(2))
    return TypedTables(new_small_table(keys), new_small_table(keys), *output)


class _Around(NamedTuple):
    """What stays the same for all children of a parent."""

    csr: Csr  # with typed links
    types: Array
    coding: Coding
    marks: Marks
    tables: TypedTables
    root: int
    to_child: int  # where a row has its link to the child
    row_bits: int  # of the first vertex of a completion


@inline
def count_typed_children(
    graph: TypedGraph, marks: Marks, tables: TypedTables, parent: Parent, children: Children,
    extension: tuple[int, int], k: int, counters: Ints,
) -> tuple[int, int]:  # fmt: skip
    """As `count_children`. The children are in the reverse order of the set, so hubs come last."""
    (csr, types, coding), (first, end) = graph, extension
    size = end - first
    while size > 0 and children.width and not is_kept(children, size - 1):
        size -= 1
    counters[WORK] += end - first
    to_child = link_start(coding, parent.chosen)
    around = _Around(
        csr, types, coding, marks, tables, parent.root, to_child, to_child + coding.link_bits
    )
    child, rows, links, ending = word(0), word(0), word(0), word(FINISHED)
    while child < size and ending == FINISHED:
        vertex = word(marks.extension[unsigned(end - 1 - child)])
        if child == children.first > 0:
            counters[QUOTA] = max(counters[QUOTA], WORK_PER_RESUMPTION * counters[WORK])
        row = _row(around, vertex, marks.masks[unsigned(vertex)])
        has_room = max(rows, links) + degree_of(csr, vertex) < len(tables.rows.entries)
        if has_room and is_kept(children, child):
            start = parent.code | row << row_start(coding, parent.chosen)
            shift = row_start(coding, parent.chosen + 1)
            has_room = _count_child(around, vertex, rows, links, start, shift, k > 3, counters)
            counters[FOUND] += (child + degree_of(csr, vertex)) ** 2 >> 1
            ending = STOPPED if is_spent(counters) else FINISHED
        if not has_room:
            ending = NEEDS_ROOM
            break
        marks.columns[unsigned(vertex)] = marks.masks[unsigned(vertex)]
        child += 1
        if child < size:
            rows = add(tables.rows, rows, row, word(COUNT), word(1))
            links = _tally_links(around, vertex, links) if k > 3 else links
        counters[WORK] += NODE_WORK + (degree_of(csr, vertex) if k > 3 else 0)
    for place in range(end - child, end):
        marks.columns[marks.extension[unsigned(place)]] = TYPED_BARRED
    cut_back(tables.rows, rows, word(0))
    cut_back(tables.links, links, word(0))
    return max(child, children.first), ending if child < size else FINISHED


@inline
def _row(around: _Around, vertex: int, mask: int) -> int:
    return word(around.types[unsigned(vertex)]) | mask << around.coding.vertex_bits


@inline
def _key(around: _Around, one: int, other: int, link: int) -> int:
    """The end of the code of two rows and the link from one to the other. The higher goes first."""
    back = turned(around.coding, link)
    link = link if one > other else back if one < other else min(link, back)
    return max(one, other) | (min(one, other) | link << around.row_bits) << around.row_bits


@inline
def _tally_links(around: _Around, vertex: int, links: int) -> int:
    """Enter its edges. One between two neighbours of the child is entered from its higher end."""
    csr, columns = around.csr, around.marks.columns
    row = _row(around, vertex, columns[unsigned(vertex)])
    near = around.to_child - around.coding.vertex_bits
    for entry in range(word(csr.offsets[vertex]), word(csr.offsets[vertex + 1])):
        other = word(csr.neighbours[unsigned(entry)])
        if other >= around.root:
            break
        mask = columns[unsigned(other)]
        if mask != TYPED_BARRED and (mask >> near == 0 or other < vertex):
            key = _key(around, row, _row(around, other, mask), word(csr.links[unsigned(entry)]))
            links = add(around.tables.links, links, key, word(COUNT), word(1))
    return links


@inline
def _count_child(
    around: _Around, child: int, old_rows: int, old_links: int, start: int, shift: int,
    in_pairs: bool, counters: Ints,
) -> bool:  # fmt: skip
    """Write its completions. If the tables or the output lack the room, write none and say so."""
    tables, listed = around.tables, around.marks.around
    near, rows = _mark_near(around, child, old_rows)
    links, has_room, work = old_links, True, NODE_WORK * near
    for place in range(near * in_pairs):
        vertex = word(listed[unsigned(place)])
        has_room = links + degree_of(around.csr, vertex) <= len(tables.links.entries)
        if not has_room:
            break
        links = _tally_links(around, vertex, links)
        work += degree_of(around.csr, vertex)
    written, most = counters[WRITTEN], (rows * (rows + 1) >> 1) + 2 * links if in_pairs else rows
    has_room = has_room and written + most < len(tables.codes)
    if has_room and in_pairs:
        _take_moved_links(around, old_links, links)
        written = _write_links(around, links, start, shift, written)
        written = _write_products(around, rows, start, shift, written)
    elif has_room:
        for place in range(rows):
            row = tables.rows.entries[unsigned(place), KEY]
            written = _write(tables, written, start | row << shift, _left(tables.rows, place))
    counters[WRITTEN] = written
    counters[WORK] += work + most
    mask_bits = around.to_child - around.coding.vertex_bits
    for place in range(near):
        vertex = listed[unsigned(place)]
        around.marks.columns[vertex] = low_bits(around.marks.columns[vertex], mask_bits)
    cut_back(tables.rows, rows, old_rows)
    cut_back(tables.links, links, old_links)
    return has_room


@inline
def _mark_near(around: _Around, child: int, rows: int) -> tuple[int, int]:
    """List the neighbours that may follow the child, and move their rows. Give both sizes."""
    csr, marks, table = around.csr, around.marks, around.tables.rows
    near = word(0)
    for entry in range(word(csr.offsets[child]), word(csr.offsets[child + 1])):
        vertex = word(csr.neighbours[unsigned(entry)])
        if vertex >= around.root:
            break
        mask = marks.columns[unsigned(vertex)]
        if mask != TYPED_BARRED:
            if mask:
                add(table, rows, _row(around, vertex, mask), word(TAKEN), word(1))
            row = _row(around, vertex, mask) | word(csr.links[unsigned(entry)]) << around.to_child
            rows = add(table, rows, row, word(COUNT), word(1))
            marks.columns[unsigned(vertex)] = row >> around.coding.vertex_bits
            marks.around[unsigned(near)] = vertex
            near += 1
    return near, rows


@inline
def _take_moved_links(around: _Around, old: int, links: int) -> None:
    """The edges under the child's own keys had other keys before, if one end had been let in."""
    table, bits = around.tables.links, around.row_bits
    for place in range(old, links):
        key, count = table.entries[unsigned(place), KEY], table.entries[unsigned(place), COUNT]
        one, other = low_bits(key, around.to_child), low_bits(key >> bits, around.to_child)
        if (one | other) >> around.coding.vertex_bits:
            add(table, links, _key(around, one, other, key >> 2 * bits), word(TAKEN), count)


@inline
def _left(table: SmallTable, place: int) -> int:
    return table.entries[unsigned(place), COUNT] - table.entries[unsigned(place), TAKEN]


@inline
def _write(tables: TypedTables, written: int, code: int, count: int) -> int:
    tables.codes[unsigned(written)], tables.counts[unsigned(written)] = code, count
    return written + (count != 0)


@inline
def _write_links(around: _Around, links: int, start: int, shift: int, written: int) -> int:
    tables, bits = around.tables, around.row_bits
    for place in range(links):
        key, count = tables.links.entries[unsigned(place), KEY], _left(tables.links, place)
        written = _write(tables, written, start | key << shift, count)
        unlinked = low_bits(key, 2 * bits)
        is_a_pair = unlinked >> bits + around.coding.vertex_bits != 0  # neither is outside
        written = _write(tables, written, start | unlinked << shift, -count * is_a_pair)
    return written


@inline
def _write_products(around: _Around, rows: int, start: int, shift: int, written: int) -> int:
    tables = around.tables
    for place in range(rows):
        one, size = tables.rows.entries[unsigned(place), KEY], _left(tables.rows, place)
        for before in range((place + 1) * (size != 0)):
            other = tables.rows.entries[unsigned(before), KEY]
            count = size * _left(tables.rows, before) if before < place else size * (size - 1) >> 1
            key = max(one, other) | min(one, other) << around.row_bits
            written = _write(tables, written, start | key << shift, count)
    return written
