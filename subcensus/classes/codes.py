"""Codes: the adjacency of k ordered vertices in one integer, as kernels tally it.

Vertex j's *row* holds its links to the vertices before it, and starts at `row_offset(j, bits)`.
Within the row, the link to vertex i starts at bit i·bits. An undirected link is one bit. A directed
one is two: the low bit for i→j and the high bit for j→i. A code has at most 56 bits.

Inside subcensus a class is its *canonical* code: that of the vertex order with the least mfinder
number. The number itself, of up to 100 bits, appears only in ids.
"""

from collections.abc import Iterable

MIN_K = 3
MAX_K_UNDIRECTED = 10
MAX_K_DIRECTED = 8


def max_k(directed: bool) -> int:
    return MAX_K_DIRECTED if directed else MAX_K_UNDIRECTED


def link_bits(directed: bool) -> int:
    return 2 if directed else 1


def row_offset(vertex: int, bits: int) -> int:
    return bits * vertex * (vertex - 1) // 2


def encode(edges: Iterable[tuple[int, int]], directed: bool) -> int:
    """The code of the edges among the vertices 0, 1, 2 and so on."""
    bits = link_bits(directed)
    code = 0
    for source, target in edges:
        earlier, later = sorted((source, target))
        backward = directed and source > target
        code |= 1 << (row_offset(later, bits) + earlier * bits + backward)
    return code


def decode(code: int, k: int, directed: bool) -> list[tuple[int, int]]:
    """The edges of a code, sorted. An undirected edge has its lower vertex first."""
    edges = []
    for later in range(1, k):
        for earlier in range(later):
            if code & 1:
                edges.append((earlier, later))
            if directed and code & 2:
                edges.append((later, earlier))
            code >>= link_bits(directed)
    return sorted(edges)


def mfinder_number(edges: Iterable[tuple[int, int]], k: int, directed: bool) -> int:
    """The number in which arc i→j sets bit i·k + j, for the vertices in the order given."""
    number = 0
    for source, target in edges:
        number |= 1 << (source * k + target)
        if not directed:
            number |= 1 << (target * k + source)
    return number
