"""Canonical labelling: the vertex order with the least mfinder number, for any k.

The number reads the adjacency matrix from its last row to its first, so the order is chosen from
the last place down. The vertices are kept in *cells*: runs of places whose order is still open.
For the next place, each vertex of the cell there is tried. Its row is least when its targets take
the lowest places of every cell, which splits the cells. Only vertices that tie for the least row
are followed, and of twins, which can be swapped without changing the graph, only one. Sinks have
the empty row, so they start as the first cell and are never tried one by one.

Below, *rank* 0 is the last place, k - 1.
"""

import numpy as np

from subcensus.arrays import Array, Ints, frozen
from subcensus.classes.codes import MAX_K_UNDIRECTED, link_bits
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import popcount, scratch, trailing_zeros

_K = MAX_K_UNDIRECTED
_PARTITIONS = _K * (_K + 1)
_NO_ROW = 1 << _K


def canonical_codes(codes: Array, k: int, directed: bool) -> Ints:
    """The canonical code of each code, connected or not."""
    result = np.empty(len(codes), np.int64)
    canonicalise(frozen(np.ascontiguousarray(codes, np.int64)), k, link_bits(directed), result)
    return result


def canonical_code(code: int, k: int, directed: bool) -> int:
    return int(canonical_codes(np.array([code]), k, directed)[0])


@kernel
def canonicalise(codes: Ints, k: int, bits: int, result: Ints) -> None:
    targets, sources, order = scratch(_K), scratch(_K), scratch(_K)
    for index in range(len(codes)):
        unpack_code(codes[index], k, bits, targets, sources)
        _least_order(targets, sources, k, order)
        result[index] = pack_code(targets, order, k, bits)


@inline
def unpack_code(code: int, k: int, bits: int, targets: Ints, sources: Ints) -> None:
    """Fill in each vertex's targets and sources, as sets of bits."""
    for later in range(k):
        targets[later] = sources[later] = 0
        for earlier in range(later):
            forward, backward = code & 1, code >> (bits - 1) & 1
            targets[earlier] |= forward << later
            sources[later] |= forward << earlier
            targets[later] |= backward << earlier
            sources[earlier] |= backward << later
            code >>= bits


@inline
def pack_code(targets: Ints, order: Ints, k: int, bits: int) -> int:
    """The code of the vertices `order[0]`, `order[1]` and so on."""
    code = shift = 0
    for later in range(1, k):
        for earlier in range(later):
            forward = targets[order[earlier]] >> order[later] & 1
            backward = targets[order[later]] >> order[earlier] & 1
            code |= (forward | backward << (bits - 1)) << shift
            shift += bits
    return code


@inline
def _least_order(targets: Ints, sources: Ints, k: int, order: Ints) -> None:
    # cells[rank * _K + r] is the cell that starts at rank r, when `rank` ranks are settled.
    cells, least, untried = scratch(_PARTITIONS), scratch(_K), scratch(_K)
    sinks = 0
    for vertex in range(k):
        least[vertex] = _NO_ROW
        sinks |= (targets[vertex] == 0) << vertex
    if popcount(sinks) == k:  # no edges: leave one vertex to try
        sinks >>= 1
    first = rank = popcount(sinks)
    cells[rank * _K] = sinks
    cells[rank * _K + rank] = ((1 << k) - 1) ^ sinks

    arrived = True
    while rank >= first:
        if arrived:
            untried[rank] = _least_rows(targets, cells, k, rank, least)
        arrived = False
        if untried[rank] == 0:
            rank -= 1
            continue
        vertex = trailing_zeros(untried[rank])
        untried[rank] = _without_twins(untried[rank], vertex, targets, sources)
        _split_cells(targets[vertex], vertex, cells, k, rank)
        if rank == k - 1:
            _read_order(cells, k, order)
        else:
            rank += 1
            arrived = True


@inline
def _least_rows(targets: Ints, cells: Ints, k: int, rank: int, least: Ints) -> int:
    """The vertices whose row at `rank` is as low as any found so far; `least` keeps the record."""
    tied = 0
    candidates = cells[rank * _K + rank]
    while candidates:
        vertex = trailing_zeros(candidates)
        candidates &= candidates - 1
        row = start = 0
        while start < k:
            cell = cells[rank * _K + start]
            size = popcount(cell)
            row = row << size | (1 << popcount(cell & targets[vertex])) - 1
            start += size
        if row < least[rank]:
            least[rank] = row
            for lower in range(rank + 1, k):
                least[lower] = _NO_ROW
            tied = 0
        tied |= (row == least[rank]) << vertex
    return tied


@inline
def _without_twins(vertices: int, vertex: int, targets: Ints, sources: Ints) -> int:
    vertices &= ~(1 << vertex)
    others = vertices
    while others:
        other = trailing_zeros(others)
        others &= others - 1
        differ = (targets[vertex] ^ targets[other]) | (sources[vertex] ^ sources[other])
        one_way = (targets[vertex] ^ sources[vertex]) >> other & 1
        if differ & ~(1 << vertex | 1 << other) == 0 and not one_way:
            vertices &= ~(1 << other)
    return vertices


@inline
def _split_cells(targets: int, vertex: int, cells: Ints, k: int, rank: int) -> None:
    """Settle `vertex` at `rank`, and put its targets last in every cell."""
    before, after = rank * _K, (rank + 1) * _K
    start = 0
    while start < k:
        cell = cells[before + start]
        end = start + popcount(cell)
        if start == rank:
            cells[after + start] = 1 << vertex
            cell ^= 1 << vertex
            start += 1
        if cell & ~targets:
            cells[after + start] = cell & ~targets
        if cell & targets:
            cells[after + end - popcount(cell & targets)] = cell & targets
        start = end


@inline
def _read_order(cells: Ints, k: int, order: Ints) -> None:
    """A cell that still holds several vertices holds twin sinks, whose order does not matter."""
    rank = 0
    while rank < k:
        cell = cells[k * _K + rank]
        while cell:
            order[k - 1 - rank] = trailing_zeros(cell)
            cell &= cell - 1
            rank += 1
