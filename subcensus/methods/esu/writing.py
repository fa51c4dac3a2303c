"""Turning the pairs that `bulk` has gathered for a group of children into codes and counts."""

from subcensus.graph.csr import IN, OUT
from subcensus.jit.compile import inline
from subcensus.jit.intrinsics import unsigned
from subcensus.methods.esu.bulk import Parent
from subcensus.methods.esu.space import BARRED, FIRST_GROUP, OUTSIDE, Tables

_MUTUAL = OUT | IN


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
def write_singles(tables: Tables, parent: Parent, group: int, kinds: int, written: int) -> int:
    """Write the completions of one child at k = 3."""
    start = tables.group_masks[group] << _row_start(parent, 0)
    for place in range(kinds + group + 1 - FIRST_GROUP):
        far = (place - kinds + FIRST_GROUP) << parent.bits
        kind = tables.child_kinds[place] if place < kinds else far
        code = start | _mask(tables, parent, kind) << _row_start(parent, 1)
        written = _write(tables, written, code, tables.sizes[kind])
    return written


@inline
def write_near_pairs(tables: Tables, parent: Parent, group: int, met: int, written: int) -> int:
    """Write and clear the pairs with a near vertex, and take their links off the far pairs."""
    bits, stride, second = parent.bits, parent.stride, _row_start(parent, 2)
    link_start = second + (parent.chosen + 1) * bits
    start = parent.code | tables.group_masks[unsigned(group)] << _row_start(parent, 0)
    for place in range(met):
        kind = tables.near_kinds[unsigned(place)]
        tables.met[unsigned(kind)] = 0
        row, far_row = kind * stride, (kind >> bits << bits) * stride
        first = start | _mask(tables, parent, kind) << _row_start(parent, 1)
        for link in range(1, 1 << bits):
            _take(tables, row + (BARRED << 2 * bits) + link)
            count = _take(tables, row + link)
            tables.pairs[unsigned(far_row + link)] -= count
            written = _write(tables, written, first | link << link_start, count)
        for far in range(FIRST_GROUP, group + 1):
            code, column = first | tables.group_masks[unsigned(far)] << second, far << 2 * bits
            unlinked = _take(tables, row + column)
            for link in range(1, 1 << bits):
                count = _take(tables, row + column + link)
                tables.pairs[unsigned(far_row + column + link)] -= count
                unlinked -= count
                written = _write(tables, written, code | link << link_start, count)
            written = _write(tables, written, code, unlinked)
        for before in range(place + 1):
            other = tables.near_kinds[unsigned(before)]
            high, low = max(kind, other), min(kind, other)
            code = start | _mask(tables, parent, high) << _row_start(parent, 1)
            code |= _mask(tables, parent, low) << second
            cell, mirror = high * stride + (low << bits), low * stride + (high << bits)
            far_cell = (high >> bits << bits) * stride + (low >> bits << 2 * bits)
            unlinked = _take(tables, cell)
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
def write_far_pairs(tables: Tables, parent: Parent, group: int, kept: int, written: int) -> int:
    """Write and clear the pairs without a near vertex, for the `kept` children of `group`."""
    bits, stride, second = parent.bits, parent.stride, _row_start(parent, 2)
    link_start = second + (parent.chosen + 1) * bits
    start = parent.code | tables.group_masks[unsigned(group)] << _row_start(parent, 0)
    for high in range(FIRST_GROUP, group + 1):
        first = start | tables.group_masks[unsigned(high)] << _row_start(parent, 1)
        for step in range(BARRED, high + 1):
            low = OUTSIDE if step == BARRED else step
            code = first | tables.group_masks[unsigned(low)] << second
            cell = (high << bits) * stride + (low << 2 * bits)
            mirror = (low << bits) * stride + (high << 2 * bits)
            linked = high * stride + (low << 2 * bits)
            unlinked = _take(tables, cell)
            for link in range(1, 1 << bits):
                back = link if bits == 1 or link == _MUTUAL else link ^ _MUTUAL
                count = _take(tables, cell + link) + _take(tables, mirror + back)
                count += kept * tables.linked[unsigned(linked + link)]
                if high == low and link != back:  # within a group, IN is OUT from the other end
                    count += kept * tables.linked[unsigned(linked + back)]
                    count *= link == OUT
                unlinked -= count
                written = _write(tables, written, code | link << link_start, count)
            written = _write(tables, written, code, unlinked * (low != OUTSIDE))
    for link in range(1, 1 << bits):  # cells that stand for no completion
        _take(tables, link)
        _take(tables, (group << bits) * stride + (BARRED << 2 * bits) + link)
    return written
