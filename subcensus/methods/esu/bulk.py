"""The last three levels of ESU: the children of one *parent*, and all that completes each of them.

The parent has k − 3 chosen vertices and an extension set. ESU orders that set; a child adds one of
its vertices, w, and may go on with those that come before w. A completion of the child is then

- two vertices of the child's extension set, linked or not, or
- one of them and a neighbour of it that touches nothing chosen.

Its code follows from three masks and one link, so only numbers of pairs are needed. The vertices of
one mask form a *group*. A vertex's *kind* is its group and its link to w; it is *near* if it has
such a link. `pairs[kind, kind, link]` gathers what a whole group of children adds, since these
share the start of their codes:

- Link 0 has all pairs, as products of the kinds' sizes. A child adds only those of two near
  vertices; the rest follow from the groups' sizes. The linked ones are taken off at the end.
- Linked pairs with a near vertex come from one pass over the near vertices' neighbours.
- The other linked pairs are those of the parent, in `linked`, which grows as each w is let in, less
  the ones just found. So a child costs what its own neighbours cost, however large the set is.

At k = 3 the parent is the root, and one vertex completes a child: the sizes themselves are the
counts, and no pairs are gathered.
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
def mark_near(
    csr: Csr, marks: Marks, tables: Tables, parent: Parent, child: int, group: int, kept: int
) -> int:
    """List the child's neighbours that may follow it, and mark their link. Give their number.

    The same pass does what `add_links` does for a child that is not kept.
    """
    bits = parent.bits
    near = 0
    for entry in range(word(csr.offsets[child]), word(csr.offsets[child + 1])):
        vertex = csr.neighbours[unsigned(entry)]
        if vertex >= parent.root:
            break
        column, link = word(marks.columns[vertex]), word(csr.links[unsigned(entry)])
        _add_link(tables, parent, group, column + link, kept)
        allowed = word(column != BARRED << 2 * bits)
        marks.columns[vertex] = column + (allowed * link << bits)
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
        first, end = word(csr.offsets[unsigned(vertex)]), word(csr.offsets[unsigned(vertex + 1)])
        work += end - first
        while first < end and neighbours[unsigned(end - 1)] >= root:
            end -= 1
        for entry in range(first, end):
            link = csr.links[unsigned(entry)] if parent.bits > 1 else OUT
            pairs[unsigned(row + columns[neighbours[unsigned(entry)]] + link)] += 1
    return work


@inline
def size_near_kinds(marks: Marks, tables: Tables, bits: int, near: int) -> int:
    """Count the near vertices by kind in `sizes`, and unmark them. Give the kinds' number."""
    kinds = 0
    for place in range(near):
        vertex = marks.around[unsigned(place)]
        kind = word(marks.columns[vertex]) >> bits
        marks.columns[vertex] = kind >> bits << 2 * bits
        tables.child_kinds[unsigned(kinds)] = kind
        kinds += tables.sizes[unsigned(kind)] == 0
        tables.sizes[unsigned(kind)] += 1
    return kinds


@inline
def count_products(tables: Tables, parent: Parent, group: int, kinds: int) -> None:
    """Pair the near vertices with each other, and with all of `group` that have been let in."""
    sizes, pairs, bits = tables.sizes, tables.pairs, parent.bits
    let_in = sizes[unsigned(group << bits)]
    for place in range(kinds):
        kind = tables.child_kinds[unsigned(place)]
        size, row = sizes[unsigned(kind)], kind * parent.stride
        pairs[unsigned(row + (kind << bits))] += size * (size - 1) >> 1
        pairs[unsigned(row + (group << 2 * bits))] += size * let_in
        for before in range(place):
            other = tables.child_kinds[unsigned(before)]
            pairs[unsigned(row + (other << bits))] += size * sizes[unsigned(other)]


@inline
def sum_near_kinds(tables: Tables, kinds: int, met: int) -> int:
    """Move the near kinds' sizes to `met`, and list them in `near_kinds`. Give its length."""
    for place in range(kinds):
        kind = tables.child_kinds[unsigned(place)]
        tables.near_kinds[unsigned(met)] = kind
        met += tables.met[unsigned(kind)] == 0
        tables.met[unsigned(kind)] += tables.sizes[unsigned(kind)]
        tables.sizes[unsigned(kind)] = 0
    return met


@inline
def add_links(
    csr: Csr, marks: Marks, tables: Tables, parent: Parent, child: int, group: int, kept: int
) -> None:
    """Enter the child's links in `linked`. The `kept` children of its group so far lack them."""
    for entry in range(word(csr.offsets[child]), word(csr.offsets[child + 1])):
        vertex = csr.neighbours[unsigned(entry)]
        if vertex >= parent.root:
            break
        column = word(marks.columns[vertex]) + csr.links[unsigned(entry)]
        _add_link(tables, parent, group, column, kept)


@inline
def _add_link(tables: Tables, parent: Parent, group: int, column: int, kept: int) -> None:
    tables.linked[unsigned(group * parent.stride + column)] += 1
    tables.pairs[unsigned((group << parent.bits) * parent.stride + column)] -= kept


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
