"""The last three levels of ESU: the children of one *parent*, and all that completes each of them.

The parent has k − 3 chosen vertices and an extension set. ESU orders that set; a child adds one of
its vertices, w, and may go on with those that come before w. A completion of the child is then

- two vertices of the child's extension set, linked or not, or
- one of them and a neighbour of it that touches nothing chosen.

Its code follows from three masks and one link, so only numbers of pairs are needed. The vertices of
one mask form a *group*. A vertex's *kind* is its group and its link to w; it is *near* if it has
such a link. `pairs[kind, kind, link]` gathers what a whole group of children adds, since these
share the start of their codes:

- Link 0 has all pairs, as products of the kinds' sizes. The linked ones are taken off at the end.
- Linked pairs with a near vertex come from one pass over the near vertices' neighbours.
- The other linked pairs are those of the parent, in `linked`, which grows as each w is let in, less
  the ones just found. So a child costs what its own neighbours cost, however large the set is.

At k = 3 the parent is the root, and one vertex completes a child: the sizes themselves are the
counts.
"""

from typing import NamedTuple

from subcensus.graph.csr import OUT, Csr
from subcensus.jit.compile import inline
from subcensus.jit.intrinsics import unsigned, word
from subcensus.methods.esu.space import BARRED, FIRST_GROUP, Marks, Tables
from subcensus.methods.esu.tidy import tidy_mask


class Parent(NamedTuple):
    root: int  # only lower vertices take part
    chosen: int  # how many
    code: int
    bits: int  # of a link
    stride: int  # of a row of `pairs`


@inline
def find_groups(
    marks: Marks, tables: Tables, parent: Parent, places: int, run: tuple[int, int]
) -> int:
    """Sort the extension set by mask. Give the end of the groups, or 0 if there are too many."""
    by_mask, keys, masks = tables.by_mask, tables.group_keys, tables.group_masks
    groups = FIRST_GROUP
    for place in range(*run):
        key = word(marks.masks[marks.extension[unsigned(place)]])
        if by_mask[unsigned(key)] == 0:
            if groups == len(masks):
                return 0
            mask, group = tidy_mask(key, places, parent.chosen, parent.bits), groups
            while group > FIRST_GROUP and masks[unsigned(group - 1)] > mask:
                masks[unsigned(group)] = masks[unsigned(group - 1)]
                keys[unsigned(group)] = keys[unsigned(group - 1)]
                group -= 1
            masks[unsigned(group)], keys[unsigned(group)] = mask, key
            groups += 1
        by_mask[unsigned(key)] += 1
    filled = 0
    for group in range(FIRST_GROUP, groups):
        filled += by_mask[unsigned(keys[group])]
        by_mask[unsigned(keys[group])] = tables.group_ends[group] = filled
    # Filled backwards: the set has its hubs first, and a hub let in late is seldom passed over.
    for place in range(*run):
        vertex = marks.extension[unsigned(place)]
        by_mask[marks.masks[vertex]] -= 1
        marks.order[unsigned(by_mask[marks.masks[vertex]])] = vertex
    for group in range(FIRST_GROUP, groups):
        by_mask[unsigned(keys[group])] = 0
    return groups


@inline
def mark_near(csr: Csr, marks: Marks, parent: Parent, child: int) -> int:
    """List the child's neighbours that may follow it, and mark their link. Give their number."""
    bits = parent.bits
    near = 0
    for entry in range(word(csr.offsets[child]), word(csr.offsets[child + 1])):
        vertex = csr.neighbours[unsigned(entry)]
        if vertex >= parent.root:
            break
        column = word(marks.columns[vertex])
        allowed = word(column != BARRED << 2 * bits)
        marks.columns[vertex] = column + (allowed * csr.links[unsigned(entry)] << bits)
        marks.around[unsigned(near)] = vertex
        near += allowed
    return near


@inline
def count_links(csr: Csr, marks: Marks, tables: Tables, parent: Parent, near: int) -> int:
    """Tally the links of the near vertices by kind. Give the work done."""
    neighbours, columns, pairs, root = csr.neighbours, marks.columns, tables.pairs, parent.root
    work = 0
    for place in range(near):
        vertex = word(marks.around[unsigned(place)])
        row = (columns[unsigned(vertex)] >> parent.bits) * parent.stride
        entry, end = word(csr.offsets[unsigned(vertex)]), csr.offsets[unsigned(vertex + 1)]
        work += end - entry
        while entry < end and neighbours[unsigned(entry)] < root:
            link = csr.links[unsigned(entry)] if parent.bits > 1 else OUT
            pairs[unsigned(row + columns[neighbours[unsigned(entry)]] + link)] += 1
            entry += 1
    return work


@inline
def size_near_kinds(marks: Marks, tables: Tables, bits: int, near: int) -> int:
    """Move the near vertices to their kinds in `sizes`, and unmark them. Give the kinds' number."""
    sizes = tables.sizes
    kinds = 0
    for place in range(near):
        vertex = marks.around[unsigned(place)]
        kind = word(marks.columns[vertex]) >> bits
        marks.columns[vertex] = kind >> bits << 2 * bits
        tables.child_kinds[unsigned(kinds)] = kind
        kinds += sizes[unsigned(kind)] == 0
        sizes[unsigned(kind)] += 1
    for place in range(kinds):
        kind = tables.child_kinds[unsigned(place)]
        sizes[unsigned(kind >> bits << bits)] -= sizes[unsigned(kind)]
    return kinds


@inline
def count_products(tables: Tables, parent: Parent, group: int, kinds: int) -> None:
    """Tally all pairs of the child's extension set, whose last group is `group`."""
    sizes, pairs, bits = tables.sizes, tables.pairs, parent.bits
    for place in range(kinds):
        kind = tables.child_kinds[unsigned(place)]
        size, row = sizes[unsigned(kind)], kind * parent.stride
        pairs[unsigned(row + (kind << bits))] += size * (size - 1) >> 1
        for before in range(place):
            other = tables.child_kinds[unsigned(before)]
            cell = max(kind, other) * parent.stride + (min(kind, other) << bits)
            pairs[unsigned(cell)] += size * sizes[unsigned(other)]
        for far in range(FIRST_GROUP, group + 1):
            pairs[unsigned(row + (far << 2 * bits))] += size * sizes[unsigned(far << bits)]
    for far in range(FIRST_GROUP, group + 1):
        size, row = sizes[unsigned(far << bits)], (far << bits) * parent.stride
        pairs[unsigned(row + (far << 2 * bits))] += size * (size - 1) >> 1
        for other in range(FIRST_GROUP, far):
            pairs[unsigned(row + (other << 2 * bits))] += size * sizes[unsigned(other << bits)]


@inline
def restore_sizes(tables: Tables, bits: int, kinds: int, met: int) -> int:
    """Undo `size_near_kinds`, and note the kinds in `near_kinds`. Give that list's new length."""
    for place in range(kinds):
        kind = tables.child_kinds[unsigned(place)]
        tables.sizes[unsigned(kind >> bits << bits)] += tables.sizes[unsigned(kind)]
        tables.sizes[unsigned(kind)] = 0
        tables.near_kinds[unsigned(met)] = kind
        met += 1 - tables.met[unsigned(kind)]
        tables.met[unsigned(kind)] = 1
    return met


@inline
def add_links(
    csr: Csr, marks: Marks, tables: Tables, parent: Parent, child: int, group: int, kept: int
) -> None:
    """Enter the child's links in `linked`. The `kept` children of its group so far lack them."""
    linked_row, pairs_row = group * parent.stride, (group << parent.bits) * parent.stride
    for entry in range(word(csr.offsets[child]), word(csr.offsets[child + 1])):
        vertex = csr.neighbours[unsigned(entry)]
        if vertex >= parent.root:
            break
        column = word(marks.columns[vertex]) + csr.links[unsigned(entry)]
        tables.linked[unsigned(linked_row + column)] += 1
        tables.pairs[unsigned(pairs_row + column)] -= kept


@inline
def close_groups(marks: Marks, tables: Tables, parent: Parent, groups: int, let_in: int) -> None:
    """Bar the first `let_in` vertices of the order again, and clear what their groups left."""
    bits = parent.bits
    for place in range(let_in):
        marks.columns[marks.order[unsigned(place)]] = BARRED << 2 * bits
    for high in range(FIRST_GROUP, groups):
        tables.sizes[unsigned(high << bits)] = 0
        for low in range(high + 1):
            for link in range(1, 1 << bits):
                tables.linked[unsigned(high * parent.stride + (low << 2 * bits) + link)] = 0
