"""Traits: numbers that a vertex has in a graph, and cannot exceed in a connected induced subgraph.

| Trait | What it rules out, for example |
|---|---|
| Neighbours | A star with more leaves than any vertex has, or more hubs than there are |
| Core number | A cycle in a forest; a 5-clique where there is no 4-core |
| Other vertices in its component | Every class, where no component has k vertices |
| Those of them that are not its neighbours | A path in a union of cliques |
| Vertices on the smaller side of its component; `ENDLESS` if that is not bipartite | An odd cycle |
| Arcs out, arcs in, and each of those that go one way only | A fan that is too wide |
| Mutual links, and one-way links | A mutual pair where there is none, and the reverse |
| Arcs on the longest walk that ends at it; `ENDLESS` after a cycle | A cycle in an acyclic graph |

So if a class has more vertices that reach some level of a trait than the graph has, it cannot
occur. The 4-cycle has four vertices of core number 2, and a forest has none.

A *table* of traits holds those numbers of vertices, as [trait, level - 1]. No class can tell a
number past `MOST` from `MOST`, or a finite trait past `MOST - 1` from that, so both stop there.
"""

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.classes.codes import MAX_K_UNDIRECTED, link_bits, row_offset

MOST = ENDLESS = MAX_K_UNDIRECTED
_OTHERS_IN_COMPONENT = 2  # its row in a table
_NEED_MISSING_EDGES = (3, 7, 8, 10)  # the rows of unlinked vertices and of one-way links


def traits_of_links(out: Array, into: Array, mutual: Array) -> list[Array]:
    """From how many links of each vertex go only out, only in, and both ways."""
    return [out + mutual, into + mutual, out, into, mutual, out + into]


def ruled_out(codes: Ints, k: int, directed: bool, table: Array) -> Array:
    """By class: whether a graph with this table of traits cannot hold it."""
    return np.asarray((tables_of_classes(codes, k, directed) > table).any(axis=(1, 2)))


def for_any_subgraph(table: Array) -> Array:
    """The table that rules out only the classes that have no copy, induced or not."""
    needs_missing = np.isin(np.arange(len(table)), _NEED_MISSING_EDGES)
    return np.where(needs_missing[:, None], MOST, table).astype(table.dtype)


def holds_no_class(k: int, table: Array) -> bool:
    """Whether every component has fewer than k vertices."""
    return not table[_OTHERS_IN_COMPONENT, k - 2]


def tables_of_classes(codes: Ints, k: int, directed: bool) -> Array:
    """[class, trait, level - 1]. Each array on the way is [vertex, class]."""
    out, into = _arcs(codes, k, directed)
    around = out | into
    degrees = np.bitwise_count(around)
    others = np.full_like(degrees, k - 1)
    traits = [degrees, _core_numbers(around), others, others - degrees, _smaller_sides(around)]
    if directed:
        traits += traits_of_links(*map(np.bitwise_count, (out & ~into, into & ~out, out & into)))
        traits.append(_longest_walks(into))
    values = np.array(traits, np.uint8)
    levels = range(1, MOST + 1)
    return np.array([(values >= level).sum(axis=1, dtype=np.uint8) for level in levels]).T


def _arcs(codes: Ints, k: int, directed: bool) -> tuple[Ints, Ints]:
    """The vertices that each one has an arc to, and from, as bits."""
    bits = link_bits(directed)
    out, into = np.zeros((2, k, len(codes)), np.int64)
    for later in range(k):
        for earlier in range(later):
            link = codes >> (row_offset(later, bits) + earlier * bits)
            forward, backward = link & 1, link >> (bits - 1) & 1
            out[earlier] |= forward << later
            into[later] |= forward << earlier
            out[later] |= backward << earlier
            into[earlier] |= backward << later
    return out, into


def _as_bits(chosen: Array) -> Ints:
    return (chosen << np.arange(len(chosen))[:, None]).sum(axis=0)


def _core_numbers(around: Ints) -> Ints:
    """A vertex of least degree is removed, k times. Its core number is the most such degree yet."""
    k, classes = around.shape
    cores, level = np.zeros_like(around), np.zeros(classes, np.int64)
    left = np.ones(around.shape, bool)
    for _ in range(k):
        degrees = np.where(left, np.bitwise_count(around & _as_bits(left)), k)
        level = np.maximum(level, degrees.min(axis=0))
        lowest = degrees.argmin(axis=0), np.arange(classes)
        cores[lowest], left[lowest] = level, False
    return cores


def _smaller_sides(around: Ints) -> Ints:
    """The sides are where walks of even and of odd length from vertex 0 end."""
    k, classes = around.shape
    even, odd = np.ones(classes, np.int64), np.zeros(classes, np.int64)
    for _ in range(k):
        even, odd = even | _as_bits(around & odd != 0), odd | _as_bits(around & even != 0)
    smaller = np.minimum(np.bitwise_count(even), np.bitwise_count(odd))
    return np.broadcast_to(np.where(even & odd, ENDLESS, smaller), around.shape)


def _longest_walks(into: Ints) -> Ints:
    """A walk of k arcs repeats a vertex, and so could go on for ever."""
    lengths, reached = np.zeros_like(into), np.ones(into.shape, bool)
    for _ in range(len(into)):
        reached = into & _as_bits(reached) != 0
        lengths += reached
    return np.where(reached, ENDLESS, lengths)
