"""Finds every vertex with two links or more to a drawn set of k - 1 vertices, its *parent*.

A rare class mostly grows from a rare parent. Extending just the draws of those finds it far more
often than one more random step would, and costs little since they are rare. The vertices with the
same links to the parent are a *cluster*: they all make the same class.

Such a vertex is a neighbour of some vertex other than the one of highest degree, so that one's
list, which may be a hub's, is read only if that is cheaper than asking the edge set.
"""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.classes.codes import MAX_K_DIRECTED
from subcensus.graph.csr import LINK_BITS, Csr
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import (
    multiply_high,
    prefetch,
    scratch,
    trailing_zeros,
    unsigned,
    widen,
    wrapping_add,
)
from subcensus.jit.random import mix
from subcensus.methods.trees.costs import PER_ENTRY, PER_EXTENSION
from subcensus.methods.trees.draw import BATCH
from subcensus.methods.trees.edge_set import EdgeSet, find_links
from subcensus.methods.trees.normal_form import RANK_BITS, RANK_MASK
from subcensus.methods.trees.scout import scout
from subcensus.methods.trees.shapes import MAX_K
from subcensus.methods.trees.weights import degree_of

BY_SCOUT = 1  # in a cluster's `owner`, below the number of its extension

_ROW_BITS = LINK_BITS * (MAX_K_DIRECTED - 1)
_ROWS = 1 << _ROW_BITS
_MOST_CLUSTERS = 8192  # in one call, but for those of its last two extensions
_ENTRIES_PER_QUERY = 4  # that can be read in the time of one question to the edge set


class Chosen(NamedTuple):
    """The draws that are to be extended."""

    positions: Ints  # from the start of their run
    codes: Ints  # in normal form
    ranks: Ints
    scouting: Array  # halvings of the chance of a scout
    vertices: Array  # of the whole run
    size: int
    seed: int  # with a position added, for that draw's random numbers
    cluster_work: int


class Space(NamedTuple):
    """One worker's scratch arrays. `rows` and `by_row` are zero between extensions."""

    rows: Array  # uint16, by vertex: its links to the parent
    touched: Ints  # the vertices that have some
    by_row: Array  # int32: the size of each cluster
    question: Ints  # three rows: two vertices, and the edge set's answer
    # What is found, by cluster: the code of the parent and one of its vertices, and so on.
    codes: Ints
    sizes: Ints
    owners: Ints


def new_space(vertices: int) -> Space:
    return Space(
        np.zeros(vertices, np.uint16),
        np.zeros(vertices + 1, np.int64),
        np.zeros(_ROWS, np.int32),
        np.zeros((3, BATCH), np.int64),
        *np.zeros((3, _MOST_CLUSTERS + 2 * _ROWS + 1), np.int64),
    )


@kernel
def choose(parents: Array, halvings: Array, seed: int, positions: Ints) -> int:
    """List the draws to extend, each with the chance 2^-halvings of its parent; give how many."""
    count = 0
    for position in range(len(parents)):
        heads = trailing_zeros(mix(wrapping_add(seed, position)) | 1 << 62)
        positions[unsigned(count)] = position
        count += heads >= halvings[unsigned(widen(parents[position]))]
    return count


@kernel
def extend_chosen(
    csr: Csr, edges: EdgeSet, chosen: Chosen, first: int, quota: int, space: Space, work: Ints
) -> tuple[int, int]:
    """Extend from `first` on, until the quota is spent. Give where it ended, and the clusters.

    It never ends between an even position and the next, so that both folds have the same draws.
    """
    members, clusters, positions = scratch(MAX_K), 0, chosen.positions
    for index in range(first, len(positions)):
        position = positions[index]
        if (quota <= 0 or clusters >= _MOST_CLUSTERS) and position ^ 1 != positions[index - 1]:
            return index, clusters
        ahead = positions[min(index + 1, len(positions) - 1)]
        for slot in range(chosen.size):
            rank = chosen.ranks[index] >> slot * RANK_BITS & RANK_MASK
            members[rank] = chosen.vertices[position // BATCH, slot, position % BATCH]
            coming = chosen.vertices[ahead // BATCH, slot, ahead % BATCH]
            prefetch(csr.neighbours, widen(csr.offsets[coming]))

        touched, entries = _read_links(csr, edges, members, chosen.size, space)
        found = _form_clusters(touched, edges.bits, space)
        shift = edges.bits * (chosen.size * (chosen.size - 1) >> 1)
        for cluster in range(found):
            row, at = unsigned(space.touched[cluster] & _ROWS - 1), unsigned(clusters + cluster)
            space.codes[at] = chosen.codes[index] | widen(row) << shift
            space.sizes[at], space.owners[at] = space.by_row[row], index << 1
            space.by_row[row] = 0

        random = mix(mix(wrapping_add(chosen.seed, position)))
        cluster = multiply_high(random, found << widen(chosen.scouting[index]))
        if cluster < found:
            members[chosen.size] = space.touched[cluster] >> _ROW_BITS
            child, at = space.codes[clusters + cluster], clusters + found
            space.codes[at], space.sizes[at], asked = scout(
                csr, edges, members, chosen.size + 1, child, mix(random), space.question
            )
            space.owners[at] = index << 1 | BY_SCOUT
            found += space.sizes[at] > 1
            entries += asked * _ENTRIES_PER_QUERY
        clusters += found
        work[index] = PER_EXTENSION + entries * PER_ENTRY + found * chosen.cluster_work
        quota -= work[index]
    return len(positions), clusters


@inline
def _read_links(
    csr: Csr, edges: EdgeSet, members: Ints, size: int, space: Space
) -> tuple[int, int]:
    """Fill in `rows` and `touched`; give the number of vertices touched and of entries read."""
    rows, touched, bits = space.rows, space.touched, edges.bits
    top = widen(0)  # vertices are numbered by degree
    for slot in range(1, size):
        if members[slot] > members[top]:
            top = slot

    count = entries = 0
    for slot in range(size):
        if slot != top:
            start, degree = widen(csr.offsets[members[slot]]), degree_of(csr, members[slot])
            entries += degree
            for place in range(start, start + degree):
                other = csr.neighbours[unsigned(place)]
                row = widen(rows[other])
                touched[unsigned(count)] = other
                count += row == 0
                rows[other] = row | widen(csr.links[unsigned(place)]) << slot * bits

    start, degree = widen(csr.offsets[members[top]]), degree_of(csr, members[top])
    entries += min(degree, _ENTRIES_PER_QUERY * count)
    if degree <= _ENTRIES_PER_QUERY * count:
        for place in range(start, start + degree):
            other = csr.neighbours[unsigned(place)]
            row = widen(rows[other])
            rows[other] = row | widen(csr.links[unsigned(place)]) * (row != 0) << top * bits
    else:
        for start in range(0, count, BATCH):
            links = space.question[2, : min(count - start, BATCH)]
            for index in range(len(links)):
                space.question[0, index] = members[top]
            find_links(edges, space.question[0], touched[start:], links)
            for index in range(len(links)):
                rows[unsigned(touched[start + index])] |= links[index] << top * bits
    for slot in range(size):
        rows[members[slot]] = 0
    return count, entries


@inline
def _form_clusters(count: int, bits: int, space: Space) -> int:
    """Fill in `by_row`, and leave in `touched` each cluster's row, below one of its vertices."""
    rows, touched = space.rows, space.touched
    # Most rows have one link. They are dropped first, since counting them would stall on one cell.
    closing, low_bits = 0, 0xFFFF if bits == 1 else 0x5555
    for index in range(count):
        vertex = touched[index]
        row = widen(rows[unsigned(vertex)])
        rows[unsigned(vertex)] = 0
        linked = (row | row >> bits - 1) & low_bits
        touched[unsigned(closing)] = vertex << _ROW_BITS | row
        closing += linked & linked - 1 != 0
    clusters = 0
    for index in range(closing):
        entry = touched[unsigned(clusters)] = touched[index]
        clusters += space.by_row[unsigned(entry & _ROWS - 1)] == 0
        space.by_row[unsigned(entry & _ROWS - 1)] += 1
    return clusters
