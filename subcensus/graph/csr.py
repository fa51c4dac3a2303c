"""The adjacency arrays that every kernel reads, and how they are built from a list of edges.

Invariants, set here once:

- Vertices are numbered by rising degree, so a hub has a high number.
- A vertex's neighbours, by arcs either way, are listed once each, in rising order, never itself.
- `links[e]`, for the entry e that lists v under u, has OUT set for an arc u→v and IN for v→u. In
  an undirected graph it is 1.
- The arrays are read-only.
"""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, frozen
from subcensus.jit.compile import kernel
from subcensus.jit.intrinsics import widen

OUT = 1
IN = 2
LINK_BITS = 2

# While lists are built, a neighbour shares 32 bits with its link; offsets have 32 bits too.
MAX_VERTICES = 2 ** (32 - LINK_BITS) - 1
MAX_EDGES = 2**31 - 1


class Csr(NamedTuple):
    offsets: Array  # uint32: vertex v owns the entries offsets[v] to offsets[v + 1]
    neighbours: Array  # uint32
    links: Array  # uint8


class Built(NamedTuple):
    csr: Csr
    origin: Array  # uint32: the number that each vertex had in the list of edges
    edges: int  # arcs, if directed
    self_loops: int


def build_csr(sources: Array, targets: Array, vertices: int, directed: bool) -> Built:
    """Build from two uint32 arrays of numbers below `vertices`, dropping loops and repeats."""
    sources, targets = frozen(sources), frozen(targets)
    starts = np.zeros(vertices + 1, np.uint32)
    self_loops = _count_ends(sources, targets, starts[1:])
    np.cumsum(starts, out=starts)

    entries = np.empty(starts[-1], np.uint32)
    _scatter(sources, targets, IN if directed else OUT, starts[:-1].copy(), entries)
    degrees = np.empty(vertices, np.uint32)
    arcs = _merge_repeats(starts, entries, np.zeros(vertices, np.uint32), degrees)

    origin = np.argsort(degrees, kind="stable").astype(np.uint32)
    offsets = np.zeros(vertices + 1, np.uint32)
    np.cumsum(degrees[origin], out=offsets[1:])
    cursors = np.empty(vertices, np.uint32)
    cursors[origin] = offsets[:-1]
    csr = Csr(offsets, np.empty(offsets[-1], np.uint32), np.empty(offsets[-1], np.uint8))
    _transpose(starts, degrees, entries, origin, cursors, directed, csr)
    edges = arcs if directed else arcs // 2
    return Built(Csr(*map(frozen, csr)), frozen(origin), edges, self_loops)


@kernel
def _count_ends(sources: Array, targets: Array, ends: Array) -> int:
    self_loops = 0
    for edge in range(len(sources)):
        if sources[edge] == targets[edge]:
            self_loops += 1
        else:
            ends[sources[edge]] += 1
            ends[targets[edge]] += 1
    return self_loops


@kernel
def _scatter(sources: Array, targets: Array, back: int, cursors: Array, entries: Array) -> None:
    for edge in range(len(sources)):
        source, target = sources[edge], targets[edge]
        if source != target:
            entries[cursors[source]] = target << LINK_BITS | OUT
            entries[cursors[target]] = source << LINK_BITS | back
            cursors[source] += 1
            cursors[target] += 1


@kernel
def _merge_repeats(starts: Array, entries: Array, after: Array, degrees: Array) -> int:
    """Shorten each list in place to one entry a neighbour; give the number of outgoing links.

    `after[v]` is one past where v was last kept, so it lies in this list only if v is a repeat.
    """
    arcs = widen(0)
    for vertex in range(len(degrees)):
        start = end = widen(starts[vertex])
        for place in range(start, widen(starts[vertex + 1])):
            entry = widen(entries[place])
            kept = widen(after[entry >> LINK_BITS])
            if kept > start:
                arcs += entry & ~widen(entries[kept - 1]) & OUT
                entries[kept - 1] |= entry
            else:
                arcs += entry & OUT
                entries[end] = entry
                end += 1
                after[entry >> LINK_BITS] = end
        degrees[vertex] = end - start
    return arcs


@kernel
def _transpose(
    starts: Array,
    degrees: Array,
    entries: Array,
    origin: Array,
    cursors: Array,
    directed: bool,
    csr: Csr,
) -> None:
    """Enter each vertex, in its new order, in its neighbours' lists, which thus come out sorted."""
    for vertex in range(len(origin)):
        start = widen(starts[origin[vertex]])
        for place in range(start, start + degrees[origin[vertex]]):
            entry = widen(entries[place])
            slot = cursors[entry >> LINK_BITS]
            cursors[entry >> LINK_BITS] += 1
            csr.neighbours[slot] = vertex
            csr.links[slot] = (entry & OUT) << 1 | (entry & IN) >> 1 if directed else OUT
