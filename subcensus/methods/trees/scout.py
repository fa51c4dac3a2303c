"""Looks for large clusters that the extensions have not met yet.

Say that two hubs share 20,000 neighbours. A parent that holds both hubs finds a cluster of 20,000,
and may be so rare that it is never drawn. Its pair then looks steady and falls far short.

But those occurrences are also found from their other parents, in small clusters. So a *scout* takes
an occurrence that was found, removes another vertex, and measures the cluster of that one. It meets
a cluster in proportion to the occurrences in it, however rare its parent. Nothing that it finds is
counted: it only tells the estimator how large a pair's clusters can be.
"""

from subcensus.arrays import Ints
from subcensus.classes.canonical import pack_code, unpack_code
from subcensus.graph.csr import Csr
from subcensus.jit.compile import inline
from subcensus.jit.intrinsics import multiply_high, popcount, scratch, trailing_zeros, widen
from subcensus.jit.random import advance, mix
from subcensus.methods.trees.draw import BATCH
from subcensus.methods.trees.edge_set import EdgeSet, find_links
from subcensus.methods.trees.shapes import MAX_K
from subcensus.methods.trees.weights import degree_of
from subcensus.methods.typed_graph import TypedGraph, typed_code, typed_row


@inline
def scout(
    csr: Csr, edges: EdgeSet, members: Ints, k: int, code: int, state: int, question: Ints,
    typed: TypedGraph | None,
) -> tuple[int, int, int]:  # fmt: skip
    """The code with the removed vertex last, the size of its cluster, and the questions asked.

    `members` are the occurrence's vertices, the one that was found last. If no other can be
    removed, the size is 0. `code` is plain, and the code that is given is typed if the graph is.
    """
    targets, sources, order = scratch(MAX_K), scratch(MAX_K), scratch(MAX_K)
    unpack_code(code, k, edges.bits, targets, sources)
    removed, narrowest = _most_suspect(csr, members, targets, sources, k, state)
    if removed < 0:
        return 0, 0, 0
    for slot in range(k):
        order[slot] = slot
    order[removed], order[k - 1] = k - 1, removed
    code = pack_code(targets, order, k, edges.bits)

    # The cluster lies among the neighbours of `narrowest`. Of a long list, an even sample is tried.
    start, degree = widen(csr.offsets[narrowest]), degree_of(csr, narrowest)
    count = tried = min(degree, BATCH)
    stride, offset = (degree << 16) // tried, mix(~state) & 0xFFFF
    for index in range(count):
        question[1, index] = csr.neighbours[start + (((index << 16) + offset) * stride >> 32)]
    row, asked = code >> edges.bits * ((k - 1) * (k - 2) >> 1), 0
    for slot in range(k - 1):
        member, kept = members[order[slot]], 0
        for index in range(count):
            question[0, index] = member
        find_links(edges, question[0], question[1], question[2, :count])
        link = row >> slot * edges.bits & (1 << edges.bits) - 1
        for index in range(count):
            other = question[1, kept] = question[1, index]
            kept += (question[2, index] == link) & (other != member)
        count, asked = kept, asked + count
    if typed is not None:
        members[removed], members[k - 1] = members[k - 1], members[removed]
        code, asked = typed_code(typed, members, k, code), asked + k * count
        count = _of_the_same_types(typed, members, k - 1, row, question[1, :count])
    return code, 1 + max(count - 1, 0) * degree // tried, asked


@inline
def _of_the_same_types(graph: TypedGraph, members: Ints, size: int, row: int, others: Ints) -> int:
    """How many of the vertices with this plain row have the typed row of the next member."""
    typed, alike = typed_row(graph, members, size, members[size], row), 0
    for index in range(len(others)):
        alike += typed_row(graph, members, size, others[index], row) == typed
    return alike


@inline
def _most_suspect(
    csr: Csr, members: Ints, targets: Ints, sources: Ints, k: int, state: int
) -> tuple[int, int]:
    """A slot that an extension could have added, or -1, and its neighbour of least degree.

    That degree bounds the slot's cluster, and is its weight in the choice.
    """
    chosen, narrowest, total = -1, 0, 0
    for slot in range(k - 1):
        around, least = targets[slot] | sources[slot], len(csr.offsets)
        if popcount(around) < 2 or not stays_connected(targets, sources, k, slot):
            continue
        while around:
            least = min(least, members[trailing_zeros(around)])  # vertices are numbered by degree
            around &= around - 1
        total, state = total + degree_of(csr, least), advance(state)
        if multiply_high(mix(state), total) < degree_of(csr, least):
            chosen, narrowest = slot, least
    return chosen, narrowest


@inline
def stays_connected(targets: Ints, sources: Ints, k: int, removed: int) -> bool:
    waiting = 1 << (removed == 0)
    reached = 1 << removed | waiting
    while waiting:
        slot = trailing_zeros(waiting)
        new = (targets[slot] | sources[slot]) & ~reached
        reached, waiting = reached | new, waiting & waiting - 1 | new
    return reached == (1 << k) - 1
