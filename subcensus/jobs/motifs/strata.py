"""A graph's edges, grouped in strata: those that a null model may exchange for each other.

The edges of a stratum have the same types, and so have their tails and their heads. A mutual pair
counts as one edge with two types, unless the listing is `ordered`. The strata come in three runs:

1. One-way arcs.
2. Undirected edges and mutual pairs whose ends can be told apart, by their own types or by those of
   their arcs out. The lesser end is the tail, and from then on they are treated as arcs.
3. Those that look the same from both ends.

So a plain graph has two strata at most. Within each, the edges are sorted by tail.
"""

import math
from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Ints, frozen
from subcensus.engine.routines import Steps
from subcensus.graph.csr import spans
from subcensus.graph.graph import Graph

HEAD_BITS = 32  # an edge is tail << HEAD_BITS | head

# The columns of `Listing.kinds`. An arc is 0 if it is absent, and else 1 more than its type.
RUN, TAIL_TYPE, HEAD_TYPE, ARC_OUT, ARC_BACK = range(5)
ONE_WAY, UNLIKE_ENDS, LIKE_ENDS = range(3)


class Listing(NamedTuple):
    edges: Ints
    bounds: Ints  # the first place of each stratum, and then the number of edges
    kinds: Ints  # by stratum
    one_way: int  # how many edges the first run has
    arcs: int  # and the first two
    ordered: bool  # a mutual pair is two one-way arcs
    typed: bool

    def kinds_at(self, first: int, end: int) -> Ints:
        """By place."""
        return self.kinds[self.bounds.searchsorted(np.arange(first, end), "right") - 1]


def list_edges(graph: Graph, ordered: bool) -> Steps[Listing]:
    """A counting sort, whose first pass finds the strata and whose second fills them."""
    types, arcs = max(len(graph.vertex_types), 1), 1 << graph.type_names.arc_bits
    shape, parts = (LIKE_ENDS + 1, types, types, arcs, arcs), []
    narrow = np.min_scalar_type(math.prod(shape))  # NumPy sorts short keys in linear time
    for first, end in spans(graph.csr.offsets):
        edges, kinds = _edges_of(graph, first, end, ordered)
        keys = np.ravel_multi_index(kinds, shape).astype(narrow)
        parts.append((edges[keys.argsort(kind="stable")], *_runs_of(np.sort(keys, kind="stable"))))
        yield
    all_keys = np.unique(np.concatenate([keys for _, keys, _ in parts]))
    bounds = np.zeros(len(all_keys) + 1, np.int64)
    for _, keys, sizes in parts:
        bounds[all_keys.searchsorted(keys) + 1] += sizes
        yield
    bounds.cumsum(out=bounds)
    listed, cursors = np.empty(bounds[-1], np.int64), bounds.copy()
    for edges, keys, sizes in parts:
        strata = all_keys.searchsorted(keys)
        shifts = np.repeat(cursors[strata] - (sizes.cumsum() - sizes), sizes)
        listed[np.arange(len(edges)) + shifts] = edges
        cursors[strata] += sizes
        yield
    table = np.column_stack(np.unravel_index(all_keys, shape))
    ends = bounds[table[:, RUN].searchsorted([UNLIKE_ENDS, LIKE_ENDS])].tolist()
    arrays = frozen(listed), frozen(bounds), frozen(table)
    return Listing(*arrays, ends[0], ends[1], ordered, graph.types is not None)


def _runs_of(keys: Array) -> tuple[Ints, Ints]:
    """Each of these sorted keys once, and how often it occurs."""
    starts = np.flatnonzero(np.diff(keys.astype(np.int64), prepend=-1))
    return keys[starts].astype(np.int64), np.diff(starts, append=len(keys))


def _edges_of(graph: Graph, first: int, end: int, ordered: bool) -> tuple[Ints, tuple[Array, ...]]:
    """The edges whose tails are these vertices, and their columns of `kinds`."""
    offsets, neighbours, links = graph.csr
    entries, bits = slice(offsets[first], offsets[end]), graph.type_names.arc_bits
    tails = np.repeat(np.arange(first, end), np.diff(offsets[first : end + 1]))
    heads = neighbours[entries]
    tail_types = head_types = none = np.zeros(len(tails), np.int64)
    if graph.types:
        links = graph.types.links
        tail_types, head_types = (graph.types.vertices[v].astype(np.int64) for v in (tails, heads))
    out = links[entries] & (1 << bits) - 1
    back = none if ordered else links[entries] >> bits * graph.directed
    own, other = tail_types << bits | out, head_types << bits | back
    run = np.where(back == 0, ONE_WAY, np.where(own == other, LIKE_ENDS, UNLIKE_ENDS))
    is_tail = np.where(run == LIKE_ENDS, tails < heads, (run == ONE_WAY) | (own < other))
    kept = np.flatnonzero(is_tail & (out > 0))
    kinds = tuple(column[kept] for column in (run, tail_types, head_types, out, back))
    return tails[kept] << HEAD_BITS | heads[kept], kinds
