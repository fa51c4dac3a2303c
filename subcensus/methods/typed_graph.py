"""A typed graph as kernels take it, and the typed code of vertices that a kernel has found."""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.classes.codes import MAX_K_UNDIRECTED
from subcensus.classes.coding import Coding, link_start, low_bits, row_start, turned
from subcensus.graph.csr import Csr
from subcensus.graph.graph import Graph, build_graph, with_types
from subcensus.graph.types import TypeColumn, entry_of
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import scratch, unsigned, word

UNKNOWN_LINKS = -1  # in place of a plain row or code: any pair may be linked


class TypedGraph(NamedTuple):
    csr: Csr  # with typed links
    types: Array  # by vertex
    coding: Coding


def kernel_view(graph: Graph) -> TypedGraph | None:
    """None if the graph's codes are plain."""
    coding = Coding.of(graph.type_names, graph.directed)
    if graph.types is None or coding.is_plain:
        return None
    return TypedGraph(graph.csr._replace(links=graph.types.links), graph.types.vertices, coding)


def typed_triangle() -> Graph:
    """A graph on which to warm the typed kernels, which are the same for any k and direction."""
    ends = np.arange(3), np.arange(1, 4) % 3
    types = TypeColumn("ab", np.arange(3) % 2)
    return with_types(build_graph(*ends, range(3), directed=False), *ends, types, types)


def typed_codes(graph: TypedGraph, sets: Array) -> Ints:
    """The code of each row of vertices, in its order. It is quickest if rows start alike."""
    codes = np.empty(len(sets), np.int64)
    _read_sets(graph, sets, codes)
    return codes


@kernel
def _read_sets(graph: TypedGraph, sets: Array, codes: Ints) -> None:
    members, k, code = scratch(MAX_K_UNDIRECTED), sets.shape[1], word(0)
    for index in range(len(sets)):
        same = word(0)
        while index and same < k and members[same] == sets[index, same]:
            same += 1
        code = low_bits(code, row_start(graph.coding, same))
        for later in range(same, k):
            vertex = members[later] = word(sets[index, later])
            row = typed_row(graph, members, later, vertex, word(UNKNOWN_LINKS))
            code |= row << row_start(graph.coding, later)
        codes[index] = code


@inline
def typed_code(graph: TypedGraph, members: Ints, size: int, plain: int) -> int:
    """Of the first `size` members, whose plain code is given."""
    code, bits = word(0), graph.coding.link_bits // graph.coding.arc_bits
    for later in range(size):
        row = typed_row(graph, members, later, members[later], low_bits(plain, later * bits))
        code |= row << row_start(graph.coding, later)
        plain >>= later * bits
    return code


@inline
def typed_row(graph: TypedGraph, members: Ints, size: int, vertex: int, plain: int) -> int:
    """The row of a vertex that follows `size` members. Only the links in `plain` are looked up."""
    coding, row = graph.coding, word(graph.types[unsigned(vertex)])
    if coding.arc_bits == 1 and plain != UNKNOWN_LINKS:
        return row | plain << coding.vertex_bits
    bits = 1 + (coding.link_bits > coding.arc_bits)
    for earlier in range(size):
        if low_bits(plain >> earlier * bits, bits):
            row |= _link(graph, members[earlier], vertex) << link_start(coding, earlier)
    return row


@inline
def _link(graph: TypedGraph, one: int, other: int) -> int:
    """As `one` has it, or 0. The lower vertex has the shorter list."""
    entry = entry_of(graph.csr, min(one, other), max(one, other))
    link = word(graph.csr.links[unsigned(entry)]) if entry >= 0 else 0
    return link if one < other else turned(graph.coding, link)
