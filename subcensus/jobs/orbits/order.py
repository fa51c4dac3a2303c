"""The order in which the vertices get their rows, such that any run of *turns* is typical.

Vertices are numbered by degree, and a row's cost follows the degree. Golden-ratio steps through the
numbers spread every run evenly, so the first tasks predict the time of all.
"""

import math

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.graph.graph import Graph

_GOLDEN = (5**0.5 - 1) / 2


def _stride(vertices: int) -> int:
    stride = max(int(vertices * _GOLDEN), 1)
    while math.gcd(stride, vertices) != 1:
        stride -= 1
    return stride


def vertices_at(vertices: int, first: int, end: int) -> Ints:
    return np.arange(first, end, dtype=np.int64) * _stride(vertices) % max(vertices, 1)


def edge_ends(graph: Graph) -> tuple[Array, Array]:
    """The lower and the higher end of each edge. Edges are numbered in this order."""
    offsets, neighbours, _ = graph.csr
    owners = np.repeat(np.arange(graph.vertices, dtype=np.uint32), np.diff(offsets))
    upward = neighbours > owners
    return owners[upward], neighbours[upward]


def positions_by_label(graph: Graph) -> Array:
    """The turn of each vertex, in the order of the graph's labels."""
    turns = np.empty(graph.vertices, np.uint32)
    turns[graph.origin[vertices_at(graph.vertices, 0, graph.vertices)]] = np.arange(graph.vertices)
    return turns
