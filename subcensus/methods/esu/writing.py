"""Turning the pairs that `bulk` has gathered for a group of children into codes and counts."""

from typing import NamedTuple

from subcensus.graph.csr import IN, OUT
from subcensus.jit.compile import inline
from subcensus.jit.intrinsics import unsigned
from subcensus.methods.esu.bulk import Parent
from subcensus.methods.esu.space import BARRED, FIRST_GROUP, OUTSIDE, Tables

_MUTUAL = OUT | IN


class Kept(NamedTuple):
    """The children of one group that are in the slice."""

    group: int
    children: int
    earlier: int  # the vertices of the group that had been let in, summed over these children
    earlier_pairs: int  # the same for pairs of them
    met: int  # the length of `near_kinds`


@inline
def _mask(tables: Tables, parent: Parent, kind: int) -> int:
    link = kind & ((1 << parent.bits) - 1)
    return tables.group_masks[unsigned(kind >> parent.bits)] | link << parent.chosen * parent.bits


@inline
def _row_start(parent: Parent, later: int) -> int:
    """Where a code has the row of the child (0), or of the first or second vertex after it."""
    vertex = parent.chosen + later
    return parent.bits * (vertex * (vertex - 1) >> 1)


@inline
def _write(tables: Tables, written: int, code: int, count: int) -> int:
    tables.codes[unsigned(written)] = code
    tables.counts[unsigned(written)] = count
    return written + (count != 0)


@inline
def _take(tables: Tables, cell: int) -> int:
    count = tables.pairs[unsigned(cell)]
    tables.pairs[unsigned(cell)] = 0
    return count


@inline
def _members(tables: Tables, bits: int, kept: Kept, group: int) -> int:
    """The vertices of a group that the children may go on with, summed over the children."""
    whole = kept.children * tables.sizes[unsigned(group << bits)]
    return kept.earlier if group == kept.group else whole


@inline
def write_singles(tables: Tables, parent: Parent, kept: Kept, written: int) -> int:
    """Write and clear the completions at k = 3."""
    bits = parent.bits
    start = tables.group_masks[kept.group] << _row_start(parent, 0)
    for step in range(BARRED, kept.group + 1):
        group = OUTSIDE if step == BARRED else step
        far = _members(tables, bits, kept, group)
        for link in range((1 << bits) - 1, -1, -1):
            kind = (group << bits) + link
            count = tables.met[kind] if link else far * (group != OUTSIDE)
            far -= count
            tables.met[kind] = 0
            code = start | _mask(tables, parent, kind) << _row_start(parent, 1)
            written = _write(tables, written, code, count)
    for column in range(parent.stride):  # what `mark_near` has entered
        _take(tables, (kept.group << bits) * parent.stride + column)
    return written


@inline
def write_pairs(tables: Tables, parent: Parent, kept: Kept, written: int) -> int:
    """Write and clear all pairs. Each step takes its own off those that the later ones write."""
    start = parent.code | tables.group_masks[unsigned(kept.group)] << _row_start(parent, 0)
    written = _write_near_pairs(tables, parent, kept, start, written)
    written = _write_mixed_pairs(tables, parent, kept, start, written)
    return _write_far_pairs(tables, parent, kept, start, written)


@inline
def _write_near_pairs(tables: Tables, parent: Parent, kept: Kept, start: int, written: int) -> int:
    bits, stride, second = parent.bits, parent.stride, _row_start(parent, 2)
    link_start = second + (parent.chosen + 1) * bits
    for place in range(kept.met):
        kind = tables.near_kinds[unsigned(place)]
        for before in range(place + 1):
            other = tables.near_kinds[unsigned(before)]
            high, low = max(kind, other), min(kind, other)
            code = start | _mask(tables, parent, high) << _row_start(parent, 1)
            code |= _mask(tables, parent, low) << second
            cell, mirror = high * stride + (low << bits), low * stride + (high << bits)
            far_cell = (high >> bits << bits) * stride + (low >> bits << 2 * bits)
            unlinked = _take(tables, cell) + _take(tables, mirror)
            tables.pairs[unsigned(high * stride + (low >> bits << 2 * bits))] -= unlinked
            tables.pairs[unsigned(low * stride + (high >> bits << 2 * bits))] -= unlinked
            tables.pairs[unsigned(far_cell)] -= unlinked
            for link in range(1, 1 << bits):
                count = _take(tables, cell + link)
                if high == low:  # each link was met from both ends
                    count = count >> 1 if bits == 1 or link == _MUTUAL else count * (link == OUT)
                tables.pairs[unsigned(far_cell + link)] -= count
                unlinked -= count
                written = _write(tables, written, code | link << link_start, count)
            written = _write(tables, written, code, unlinked)
            for link in range(1, 1 << bits):
                _take(tables, mirror + link)
    return written


@inline
def _write_mixed_pairs(tables: Tables, parent: Parent, kept: Kept, start: int, written: int) -> int:
    """Those of a near vertex and one that is not."""
    bits, stride, second = parent.bits, parent.stride, _row_start(parent, 2)
    link_start = second + (parent.chosen + 1) * bits
    for place in range(kept.met):
        kind = tables.near_kinds[unsigned(place)]
        near = tables.met[unsigned(kind)]
        tables.met[unsigned(kind)] = 0
        row, far_row = kind * stride, (kind >> bits << bits) * stride
        first = start | _mask(tables, parent, kind) << _row_start(parent, 1)
        tables.pairs[unsigned(row + (kind >> bits << 2 * bits))] -= near  # none pairs with itself
        _take(tables, row)
        for link in range(1, 1 << bits):
            _take(tables, row + (BARRED << 2 * bits) + link)
            count = _take(tables, row + link)
            tables.pairs[unsigned(far_row + link)] -= count
            written = _write(tables, written, first | link << link_start, count)
        for far in range(FIRST_GROUP, kept.group + 1):
            code, column = first | tables.group_masks[unsigned(far)] << second, far << 2 * bits
            unlinked = _take(tables, row + column)
            unlinked += near * tables.sizes[unsigned(far << bits)] * (far != kept.group)
            tables.pairs[unsigned(far_row + column)] -= unlinked
            for link in range(1, 1 << bits):
                count = _take(tables, row + column + link)
                tables.pairs[unsigned(far_row + column + link)] -= count
                unlinked -= count
                written = _write(tables, written, code | link << link_start, count)
            written = _write(tables, written, code, unlinked)
    return written


@inline
def _write_far_pairs(tables: Tables, parent: Parent, kept: Kept, start: int, written: int) -> int:
    bits, stride, second = parent.bits, parent.stride, _row_start(parent, 2)
    link_start = second + (parent.chosen + 1) * bits
    for high in range(FIRST_GROUP, kept.group + 1):
        first = start | tables.group_masks[unsigned(high)] << _row_start(parent, 1)
        members = _members(tables, bits, kept, high)
        among = members * (tables.sizes[unsigned(high << bits)] - 1) >> 1
        among = kept.earlier_pairs if high == kept.group else among
        for step in range(BARRED, high + 1):
            low = OUTSIDE if step == BARRED else step
            code = first | tables.group_masks[unsigned(low)] << second
            cell = (high << bits) * stride + (low << 2 * bits)
            mirror = (low << bits) * stride + (high << 2 * bits)
            linked = high * stride + (low << 2 * bits)
            unlinked = _take(tables, cell) + _take(tables, mirror)
            unlinked += among if high == low else members * tables.sizes[unsigned(low << bits)]
            for link in range(1, 1 << bits):
                back = link if bits == 1 or link == _MUTUAL else link ^ _MUTUAL
                count = _take(tables, cell + link) + _take(tables, mirror + back)
                count += kept.children * tables.linked[unsigned(linked + link)]
                if high == low and link != back:  # within a group, IN is OUT from the other end
                    count += kept.children * tables.linked[unsigned(linked + back)]
                    count *= link == OUT
                unlinked -= count
                written = _write(tables, written, code | link << link_start, count)
            written = _write(tables, written, code, unlinked * (low != OUTSIDE))
    for link in range(1 << bits):  # cells that stand for no completion
        _take(tables, link)
        _take(tables, (kept.group << bits) * stride + (BARRED << 2 * bits) + link)
    return written
