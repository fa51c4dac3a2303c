"""Finds every vertex with two links or more to a drawn set of k - 1 vertices, its *parent*.

A rare class mostly grows from a rare parent. Extending just the draws of those finds it far more
often than one more random step would, and costs little since they are rare. The vertices with the
same links to the parent are a *cluster*: they all make the same class.

Such a vertex is a neighbour of some vertex other than the one of highest degree, so that one's
list, which may be a hub's, is read only if that is cheaper than asking the edge set.

In a typed graph the parent is still a shape. Each such vertex then gives its own typed code, and
the ledger puts together those of one class.
"""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.classes.codes import MAX_K_DIRECTED
from subcensus.classes.coding import row_start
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
from subcensus.methods.typed_graph import TypedGraph, typed_code, typed_row

BY_SCOUT = 1  # in a cluster's `owner`, below the number of its extension

_ROW_BITS = LINK_BITS * (MAX_K_DIRECTED - 1)
_ROWS = 1 << _ROW_BITS
# A vertex's *cell* has its row of links to the parent, above that their number, and above that a
# stamp that grows with each extension, so that cells need no clearing.
_LINK, _STAMP = _ROWS, _ROWS << 4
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
    """One worker's scratch arrays. `by_row` is zero between extensions."""

    cells: Array  # uint32, by vertex
    blank: Ints  # of one element
    listed: Ints  # vertices
    by_row: Array  # int32: the size of each cluster
    question: Ints  # three rows: two vertices, and the edge set's answer
    # What is found, by cluster: the code of the parent and one of its vertices, and so on.
    codes: Ints
    sizes: Ints
    owners: Ints


def new_space(vertices: int, typed: bool = False) -> Space:
    most_in_one = vertices if typed else _ROWS
    return Space(
        np.zeros(vertices, np.uint32),
        np.zeros(1, np.int64),
        np.zeros(vertices + 1, np.int64),
        np.zeros(_ROWS, np.int32),
        np.zeros((3, BATCH), np.int64),
        *np.zeros((3, _MOST_CLUSTERS + 2 * most_in_one + 2), np.int64),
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
    csr: Csr, edges: EdgeSet, chosen: Chosen, first: int, quota: int, space: Space, work: Ints,
    typed: TypedGraph | None,
) -> tuple[int, int]:  # fmt: skip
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

        closing, entries = _find_closing(csr, edges, members, chosen.size, space)
        parent, shift = chosen.codes[index], edges.bits * (chosen.size * (chosen.size - 1) >> 1)
        if typed is None:
            found = _form_clusters(closing, parent, shift, space, clusters)
        else:
            found = _list_typed(typed, members, chosen.size, closing, parent, space, clusters)
        for cluster in range(found):
            space.owners[unsigned(clusters + cluster)] = index << 1

        random = mix(mix(wrapping_add(chosen.seed, position)))
        cluster = multiply_high(random, found << widen(chosen.scouting[index]))
        if cluster < found:
            members[chosen.size] = space.listed[cluster] >> _ROW_BITS
            child, at = parent | (space.listed[cluster] & _ROWS - 1) << shift, clusters + found
            space.codes[at], space.sizes[at], asked = scout(
                csr, edges, members, chosen.size + 1, child, mix(random), space.question, typed
            )
            space.owners[at] = index << 1 | BY_SCOUT
            found += space.sizes[at] > 1
            entries += asked * _ENTRIES_PER_QUERY
        clusters += found
        work[index] = PER_EXTENSION + entries * PER_ENTRY + found * chosen.cluster_work
        quota -= work[index]
    return len(positions), clusters


@inline
def _find_closing(
    csr: Csr, edges: EdgeSet, members: Ints, size: int, space: Space
) -> tuple[int, int]:
    """List the vertices with two links or more. Give their number, and the entries read."""
    cells, listed, blank = space.cells, space.listed, _next_blank(space)
    top = entries = widen(0)  # vertices are numbered by degree
    for slot in range(size):
        cells[members[slot]] = blank + 2 * _LINK  # so that no member is listed
        entries += degree_of(csr, members[slot])
        top = slot if members[slot] > members[top] else top
    others = entries - degree_of(csr, members[top])
    asking = degree_of(csr, members[top]) > _ENTRIES_PER_QUERY * others

    # A vertex is listed at its second link; or at its first, if the top one is yet to be asked.
    count, listed_at = 0, (blank >> _ROW_BITS) + 2 - asking
    for slot in range(size):
        start, degree = widen(csr.offsets[members[slot]]), degree_of(csr, members[slot])
        for place in range(start, start + degree * (slot != top or not asking)):
            other = listed[unsigned(count)] = csr.neighbours[unsigned(place)]
            link = widen(csr.links[unsigned(place)]) << (slot * edges.bits & 63)
            cell = cells[other] = max(widen(cells[other]), blank) + _LINK + link
            count += cell >> _ROW_BITS == listed_at
    if not asking:
        return count, entries

    closing = 0
    for start in range(0, count, BATCH):
        links = space.question[2, : min(count - start, BATCH)]
        for index in range(len(links)):
            space.question[0, index] = members[top]
        find_links(edges, space.question[0], listed[start:], links)
        for index in range(len(links)):
            other = listed[closing] = listed[start + index]
            cells[other] += (links[index] << top * edges.bits) + _LINK * (links[index] != 0)
            closing += widen(cells[other]) >> _ROW_BITS > listed_at
    return closing, others + _ENTRIES_PER_QUERY * count


@inline
def _next_blank(space: Space) -> int:
    """The cell of a vertex without links. Those of earlier extensions are all lower."""
    space.blank[0] += _STAMP
    if space.blank[0] > 0xFFFFFFFF:
        space.blank[0] = _STAMP
        for vertex in range(len(space.cells)):
            space.cells[vertex] = 0
    return widen(space.blank[0])


@inline
def _form_clusters(count: int, parent: int, shift: int, space: Space, first: int) -> int:
    """Enter them from `first` on, and leave in `listed` each one's row, below a vertex of it."""
    clusters = 0
    for index in range(count):
        vertex = space.listed[index]
        row = widen(space.cells[unsigned(vertex)]) & _ROWS - 1
        space.listed[unsigned(clusters)] = vertex << _ROW_BITS | row
        clusters += space.by_row[unsigned(row)] == 0
        space.by_row[unsigned(row)] += 1
    for cluster in range(clusters):
        row, at = space.listed[cluster] & _ROWS - 1, unsigned(first + cluster)
        space.codes[at], space.sizes[at] = parent | row << shift, space.by_row[unsigned(row)]
        space.by_row[unsigned(row)] = 0
    return clusters


@inline
def _list_typed(
    graph: TypedGraph, members: Ints, size: int, count: int, parent: int, space: Space, first: int
) -> int:
    """As `_form_clusters`, with each vertex as a cluster."""
    parent = typed_code(graph, members, size, parent) if count else 0
    for index in range(count):
        vertex = space.listed[index]
        row = widen(space.cells[unsigned(vertex)]) & _ROWS - 1
        space.listed[index] = vertex << _ROW_BITS | row
        row = typed_row(graph, members, size, vertex, row)
        space.codes[first + index] = parent | row << row_start(graph.coding, size)
        space.sizes[first + index] = 1
    return count
