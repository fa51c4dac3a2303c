"""Classes of one size that differ only by further edges.

A *copy* of one class in another is a set of the other's edges that forms the first class, on all k
vertices. The 4-clique holds 3 copies of the 4-cycle, and a mutual pair holds each of its arcs.

Taking one edge away at a time reaches each copy that lacks j edges in j! orders, and every graph on
the way is connected, since it holds the copy. So single steps are all that has to be listed.
"""

from itertools import combinations, permutations

import numpy as np

from subcensus.arrays import Array, Floats, Ints, frozen
from subcensus.classes.canonical import canonical_codes, unpack_code
from subcensus.classes.codes import MAX_K_UNDIRECTED, link_bits, row_offset
from subcensus.classes.coding import Coding, without_types
from subcensus.classes.typed_order import classes_of
from subcensus.jit.compile import kernel
from subcensus.jit.intrinsics import scratch, trailing_zeros
from subcensus.type_names import NO_TYPES


def edge_counts(codes: Ints, k: int, coding: Coding) -> Ints:
    """A mutual pair is two edges."""
    return np.bitwise_count(without_types(codes, k, coding)).astype(np.int64)


def one_edge_less(codes: Ints, k: int, coding: Coding) -> tuple[Ints, Ints]:
    """For each edge that leaves its class connected: the row of that class, and what is left."""
    pairs = (permutations if coding.directed else combinations)(range(k), 2)
    arcs = np.array([(1 << coding.arc_bits) - 1 << coding.arc_offset(*pair) for pair in pairs])
    rows, taken = np.nonzero(codes[:, None] & arcs)
    smaller, connected = codes[rows] & ~arcs[taken], np.empty(len(rows), bool)
    shapes = frozen(without_types(smaller, k, coding))
    _find_connected(shapes, k, link_bits(coding.directed), connected)
    return rows[connected], classes_of(smaller[connected], k, coding)


def classes_within(codes: Ints, k: int, coding: Coding, most: int) -> Ints | None:
    """These classes and all that they hold a copy of, rising; None if there are over `most`."""
    found = new = np.unique(codes)
    while len(new) and len(found) <= most:
        new = np.setdiff1d(one_edge_less(new, k, coding)[1], found)
        found = np.union1d(found, new)
    return found if len(found) <= most else None


def classes_around(shapes: Ints, k: int, directed: bool, most: int) -> Ints | None:
    """These shapes and all that hold a copy of one, rising; None if there are over `most`."""
    arcs = 1 << np.arange(row_offset(k, link_bits(directed)))
    found = new = np.unique(shapes)
    while len(new) and len(found) <= most:
        larger = (new[:, None] | arcs)[new[:, None] & arcs == 0]
        new = np.setdiff1d(canonical_codes(larger, k, directed), found)
        found = np.union1d(found, new)
    return found if len(found) <= most else None


def copies_among(hosts: Ints, shapes: Ints, k: int, directed: bool) -> Floats:
    """[host, shape]: the copies. `hosts` rise, and are what `classes_around` gives for `shapes`."""
    coding = Coding.of(NO_TYPES, directed)
    edges, own_edges = edge_counts(hosts, k, coding), edge_counts(shapes, k, coding)
    rows, smaller = one_edge_less(hosts, k, coding)
    kept = np.isin(smaller, hosts)
    below = np.split(np.searchsorted(hosts, smaller[kept]), _starts(rows[kept], len(hosts)))
    copies = (hosts[:, None] == shapes).astype(np.float64)
    for host in np.argsort(edges).tolist():
        copies[host] += copies[below[host]].sum(axis=0) / np.maximum(edges[host] - own_edges, 1)
    return copies


def _starts(rows: Ints, count: int) -> Ints:
    return np.searchsorted(rows, np.arange(1, count))


@kernel
def _find_connected(codes: Ints, k: int, bits: int, connected: Array) -> None:
    targets, sources = scratch(MAX_K_UNDIRECTED), scratch(MAX_K_UNDIRECTED)
    for index in range(len(codes)):
        unpack_code(codes[index], k, bits, targets, sources)
        reached, visited = 1, 0
        while reached != visited:
            vertex = trailing_zeros(reached & ~visited)
            visited |= 1 << vertex
            reached |= targets[vertex] | sources[vertex]
        connected[index] = reached == (1 << k) - 1
