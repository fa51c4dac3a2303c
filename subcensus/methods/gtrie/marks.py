"""Matching by marks: the steps of the walk that work on any graph, however large its hubs.

`masks[v]` holds v's links to the vertices on the path, laid out as a row of a code, so v matches a
node when its mask equals the node's row. A vertex on the path has CHOSEN set and matches nothing.
A vertex marks only its neighbours above its node's floor; no lower mask is read below that node.
"""

from subcensus.arrays import Array, Ints
from subcensus.graph.csr import Csr, first_above
from subcensus.jit.compile import inline
from subcensus.jit.intrinsics import trailing_zeros, unsigned, word
from subcensus.methods.gtrie.trie import ROW_BITS

CHOSEN = 1 << ROW_BITS
MASKS = 2 * CHOSEN

# Work is measured in entries of neighbour lists read. To reach a list and find its start costs:
LIST_WORK = 16


@inline
def degree(offsets: Array, vertex: int) -> int:
    return list_start(offsets, vertex + 1) - list_start(offsets, vertex)


@inline
def list_start(offsets: Array, vertex: int) -> int:
    return word(offsets[unsigned(vertex)])


@inline
def entries_above(csr: Csr, vertex: int, bound: int) -> tuple[int, int]:
    """Where the neighbours of `vertex` that exceed `bound` start and end."""
    start, end = list_start(csr.offsets, vertex), list_start(csr.offsets, vertex + 1)
    return first_above(csr.neighbours, start, end, bound), end


@inline
def lowest_vertex(path: Ints, levels: int) -> int:
    """Of the vertices at a set of levels, the one with the shortest list."""
    vertex = path[trailing_zeros(levels)]
    while levels:
        vertex = min(vertex, path[trailing_zeros(levels)])
        levels &= levels - 1
    return vertex


@inline
def toggle(csr: Csr, masks: Array, vertex: int, floor: int, shift: int) -> int:
    """Set the marks of `vertex`, or take them back. Gives the work done."""
    masks[unsigned(vertex)] ^= CHOSEN
    start, end = entries_above(csr, vertex, floor)
    for entry in range(start, end):
        masks[csr.neighbours[unsigned(entry)]] ^= csr.links[unsigned(entry)] << shift
    return end - start


@inline
def gather(
    csr: Csr, masks: Array, anchor: int, bound: int, row: int, found: Array
) -> tuple[int, int]:
    """List the neighbours of `anchor` above `bound` that match `row`: how many, and the work."""
    start, end = entries_above(csr, anchor, bound)
    size = 0
    for entry in range(start, end):
        found[unsigned(size)] = vertex = csr.neighbours[unsigned(entry)]
        size += masks[vertex] == row
    return size, end - start
