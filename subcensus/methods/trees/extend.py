"""Counts, by pair, every vertex with two links or more to a drawn set of k - 1 vertices.

A rare class mostly grows from a rare parent. Extending just the draws of those finds it far more
often than one more random step would, and costs little since they are rare.

Such a vertex is a neighbour of some vertex other than the one of highest degree, so that one's
list, which may be a hub's, is read only if that is cheaper than asking the edge set.
"""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.graph.csr import Csr
from subcensus.jit.compile import inline
from subcensus.jit.intrinsics import scratch, unsigned, widen
from subcensus.methods.trees.draw import BATCH
from subcensus.methods.trees.edge_set import EdgeSet, find_links
from subcensus.methods.trees.family import ORDER_BITS, ORDER_MASK, Family, Lookup
from subcensus.methods.trees.ledger import Ledger
from subcensus.methods.trees.shapes import MAX_K
from subcensus.methods.trees.weights import degree_of

_ROWS = 256  # a row has at most 8 bits
_ENTRIES_PER_QUERY = 4  # that can be read in the time of one question to the edge set


class Space(NamedTuple):
    """One worker's scratch arrays. `rows` and `by_pair` are zero between extensions."""

    drawn: Ints
    codes: Ints
    links: Ints
    asked: Ints  # two rows: the pairs of a question to the edge set
    rows: Array  # uint8, by vertex: its links to the drawn set
    touched: Array  # uint32: the vertices that have some
    by_pair: Ints


def new_space(vertices: int, family: Family) -> Space:
    return Space(
        np.zeros(MAX_K * BATCH, np.int64),
        np.zeros(BATCH, np.int64),
        np.zeros(BATCH, np.int64),
        np.zeros((2, BATCH), np.int64),
        np.zeros(vertices, np.uint8),
        np.zeros(vertices + 1, np.uint32),
        np.zeros(len(family.pair_class), np.int64),
    )


@inline
def extend(
    csr: Csr,
    edges: EdgeSet,
    lookup: Lookup,
    space: Space,
    ledger: Ledger,
    fold: int,
    size: int,
    draw: int,
) -> int:
    """Extend a draw of `size` distinct vertices; give the number of adjacency entries read."""
    drawn, rows, touched = space.drawn, space.rows, space.touched
    bits = edges.bits
    top = widen(0)  # vertices are numbered by degree
    for slot in range(1, size):
        if drawn[slot * BATCH + draw] > drawn[top * BATCH + draw]:
            top = slot

    count = entries = 0
    for slot in range(size):
        if slot != top:
            vertex = drawn[slot * BATCH + draw]
            start, degree = widen(csr.offsets[vertex]), degree_of(csr, vertex)
            entries += degree
            for place in range(start, start + degree):
                other = csr.neighbours[unsigned(place)]
                row = widen(rows[other])
                touched[unsigned(count)] = other
                count += row == 0
                rows[other] = row | widen(csr.links[unsigned(place)]) << slot * bits

    vertex = drawn[top * BATCH + draw]
    start, degree = widen(csr.offsets[vertex]), degree_of(csr, vertex)
    entries += min(degree, _ENTRIES_PER_QUERY * count)
    if degree <= _ENTRIES_PER_QUERY * count:
        for place in range(start, start + degree):
            other = csr.neighbours[unsigned(place)]
            row = widen(rows[other])
            rows[other] = row | widen(csr.links[unsigned(place)]) * (row != 0) << top * bits
    else:
        for start in range(0, count, BATCH):
            links = space.links[: min(count - start, BATCH)]
            for index in range(len(links)):
                space.asked[0, index], space.asked[1, index] = vertex, touched[start + index]
            find_links(edges, space.asked[0], space.asked[1], links)
            for index in range(len(links)):
                rows[touched[start + index]] |= links[index] << top * bits
    for slot in range(size):
        rows[drawn[slot * BATCH + draw]] = 0

    # Most rows have one link. They are dropped first, since counting them would stall on one cell.
    closing, low_bits = 0, 0xFF if bits == 1 else 0x55
    for index in range(count):
        row = widen(rows[touched[index]])
        rows[touched[index]] = 0
        linked = (row | row >> bits - 1) & low_bits
        touched[unsigned(closing)] = row
        closing += linked & linked - 1 != 0

    known = widen(lookup.parent_of[space.codes[draw]])
    parent, order = unsigned(known >> ORDER_BITS), unsigned(known & ORDER_MASK)
    pairs, distinct = scratch(_ROWS), 0
    for index in range(closing):
        pair = widen(lookup.pair[parent, lookup.reordered[order, touched[index]]])
        pairs[distinct] = pair
        distinct += space.by_pair[unsigned(pair)] == 0
        space.by_pair[unsigned(pair)] += 1
    for index in range(distinct):
        pair = pairs[index]
        found, space.by_pair[pair] = float(space.by_pair[pair]), 0
        ledger.found[fold, pair] += found
        ledger.squares[fold, pair] += found * found
    return entries
