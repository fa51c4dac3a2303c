"""The adjacency arrays that every kernel reads, and how they are built from a list of edges.

Invariants, set here once:

- Vertices are numbered by rising degree, so a hub has a high number.
- A vertex's neighbours, by arcs either way, are listed once each, in rising order, never itself.
- `links[e]`, for the entry e that lists v under u, has OUT set for an arc u→v and IN for v→u. In
  an undirected graph it is 1.
- The arrays are read-only.
"""

from collections.abc import Generator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, frozen
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import prefetch, scratch, unsigned, widen

OUT = 1
IN = 2
LINK_BITS = 2

# While lists are built, a neighbour shares 32 bits with its link; offsets have 32 bits too.
MAX_VERTICES = 2 ** (32 - LINK_BITS) - 1
MAX_EDGES = 2**31 - 1

_STEP = 1 << 17  # edges or entries
# How long before its use a place is fetched, since a large graph misses the cache each time.
_AHEAD = 32
_LISTS_AHEAD = 4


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
    steps = building(sources, targets, vertices, directed)
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return end.value


def building(
    sources: Array, targets: Array, vertices: int, directed: bool
) -> Generator[None, None, Built]:
    """`build_csr` in steps of some milliseconds, for a task that may be told to stop."""
    sources, targets = frozen(sources), frozen(targets)
    pieces = [slice(at, at + _STEP) for at in range(0, len(sources) + 1, _STEP)]
    starts = np.zeros(vertices + 1, np.uint32)
    self_loops = arcs = 0
    for piece in pieces:
        self_loops += _count_ends(sources[piece], targets[piece], starts[1:])
        yield
    starts.cumsum(out=starts)

    entries, cursors = np.empty(starts[-1], np.uint32), starts[:-1].copy()
    for piece in pieces:
        _scatter(sources[piece], targets[piece], IN if directed else OUT, cursors, entries)
        yield
    degrees, after = np.empty(vertices, np.uint32), np.zeros(vertices, np.uint32)
    for first, end in spans(starts):
        arcs += _merge_repeats(starts[first:], entries, after, degrees[first:end])
        yield

    # NumPy sorts 16-bit keys in linear time.
    narrow = degrees.astype(np.uint16) if degrees.max(initial=0) < 2**16 else degrees
    origin = narrow.argsort(kind="stable").astype(np.uint32)
    offsets = np.zeros(vertices + 1, np.uint32)
    degrees[origin].cumsum(out=offsets[1:])
    cursors[origin] = offsets[:-1]
    csr = Csr(offsets, np.empty(offsets[-1], np.uint32), np.empty(offsets[-1], np.uint8))
    for first, end in spans(offsets):
        yield
        lists = starts[origin[first:end]]
        _transpose(first, lists, entries, cursors, directed, csr)
    for at in range(0, len(csr.links), _STEP):
        yield
        csr.links[at : at + _STEP] = csr.neighbours[at : at + _STEP] & (OUT | IN)
        csr.neighbours[at : at + _STEP] >>= LINK_BITS
    edges = arcs if directed else arcs // 2
    return Built(Csr(*map(frozen, csr)), frozen(origin), edges, self_loops)


def spans(offsets: Array) -> list[tuple[int, int]]:
    """All vertices, as runs whose lists make about one step: the first, and one past the last."""
    marks = np.arange(_STEP, int(offsets[-1]), _STEP, dtype=np.uint32)
    return list(pairwise([0, *offsets.searchsorted(marks).tolist(), len(offsets) - 1]))


@inline
def first_above(values: Array, start: int, end: int, bound: int) -> int:
    """The first place from `start` to `end` of sorted `values` that holds more than `bound`."""
    length = end - start if bound >= 0 else 0
    while length > 1:
        half = length >> 1
        start += half * (values[unsigned(start + half - 1)] <= bound)
        length -= half
    return start + (length == 1 and values[unsigned(start)] <= bound)


@kernel
def _count_ends(sources: Array, targets: Array, ends: Array) -> int:
    self_loops = 0
    for edge in range(len(sources)):
        if edge + _AHEAD < len(sources):
            prefetch(ends, sources[edge + _AHEAD])
            prefetch(ends, targets[edge + _AHEAD])
        if sources[edge] == targets[edge]:
            self_loops += 1
        else:
            ends[sources[edge]] += 1
            ends[targets[edge]] += 1
    return self_loops


@kernel
def _scatter(sources: Array, targets: Array, back: int, cursors: Array, entries: Array) -> None:
    for edge in range(len(sources)):
        if edge + _AHEAD < len(sources):
            prefetch(cursors, sources[edge + _AHEAD])
            prefetch(cursors, targets[edge + _AHEAD])
            prefetch(entries, cursors[sources[edge + _AHEAD // 2]])
            prefetch(entries, cursors[targets[edge + _AHEAD // 2]])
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
            if place + _AHEAD < len(entries):
                prefetch(after, entries[place + _AHEAD] >> LINK_BITS)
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
    first: int, lists: Array, entries: Array, cursors: Array, directed: bool, csr: Csr
) -> None:
    """Enter each vertex, in its new order, in its neighbours' lists, which thus come out sorted.

    `lists` says where the entries of the vertices from `first` on start. An entry passes through a
    ring of delay: its cursor is fetched as it goes in, the place that the cursor points to when it
    is halfway, and it is written, still sharing its bits with its link, as it comes out.
    """
    owners, values = scratch(_AHEAD), scratch(_AHEAD)
    offsets = csr.offsets[first:]
    total = widen(offsets[len(lists)]) - widen(offsets[0])
    current, place, left = widen(-1), widen(0), widen(0)
    for step in range(total + _AHEAD):
        ring = step % _AHEAD
        if step >= _AHEAD:
            owner = unsigned(owners[ring])
            csr.neighbours[cursors[owner]] = values[ring]
            cursors[owner] += 1
        if step >= total:
            continue
        while left == 0:
            current += 1
            place, left = widen(lists[current]), widen(offsets[current + 1] - offsets[current])
            if current + _LISTS_AHEAD < len(lists):
                prefetch(entries, lists[current + _LISTS_AHEAD])
        entry = widen(entries[unsigned(place)])
        place, left = place + 1, left - 1
        link = (entry & OUT) << 1 | (entry & IN) >> 1 if directed else OUT
        owners[ring], values[ring] = entry >> LINK_BITS, (first + current) << LINK_BITS | link
        prefetch(cursors, owners[ring])
        if step >= _AHEAD // 2:
            prefetch(csr.neighbours, cursors[unsigned(owners[(step - _AHEAD // 2) % _AHEAD])])
