"""The members that are objects in Python, where reading each by itself would cost too much."""

import functools
import operator
import struct
from collections.abc import Hashable
from typing import Any

import numpy as np

from subcensus.graph.csr import OUT
from subcensus.graph.graph import Graph
from subcensus.graph.labels import Labels
from subcensus.graph.types import TypeColumn
from subcensus.readers.collections.union import Union
from subcensus.readers.objects import of_library
from subcensus.readers.parsed import Parsed

_MOST_EDGES = 1 << 17  # that are held as Python's objects at once
_EDGE_BYTES = 8


def add_graph(union: Union, name: Hashable, graph: Graph) -> None:
    """One that has been read. What cleaning dropped then is not told again."""
    offsets, neighbours, links = graph.csr
    owners = np.repeat(np.arange(graph.vertices), np.diff(offsets))
    entries = np.flatnonzero(links & OUT if graph.directed else neighbours > owners)
    ends = graph.origin[owners[entries]], graph.origin[neighbours[entries]]
    parsed = Parsed(graph.report.format, *ends, graph.labels, warnings=[*graph.report.warnings])
    parsed.declare(graph.directed, graph.report.direction_reason or "it was read so")
    names, vertex_types = graph.type_names, None
    if graph.types and names.edge:
        arcs = graph.types.links[entries] & (1 << names.arc_bits) - 1
        parsed.edge_types = TypeColumn(names.edge, arcs - 1)
    if graph.types and names.vertex:
        vertex_types = TypeColumn(names.vertex, graph.types.vertices[np.argsort(graph.origin)])
    union.add([name], parsed, vertex_types)


def is_bare_igraph(item: Any) -> bool:
    """Whether it is a small igraph graph with nothing but edges, which no check could object to."""
    is_igraph = hasattr(type(item), "get_edgelist")
    if not is_igraph or item.ecount() > _MOST_EDGES:
        return False
    return not (item.edge_attributes() or "name" in item.vertex_attributes())


class IgraphRun:
    """Bare igraph graphs of one direction, which reach the union together.

    Each is copied as it comes, since a generator may go on to change it.
    """

    def __init__(self, union: Union) -> None:
        self._union, self._directed = union, False
        self._clear()

    def add(self, name: Hashable, graph: Any) -> None:
        if graph.is_directed() != self._directed or len(self._ends) > _EDGE_BYTES * _MOST_EDGES:
            self.flush()
            self._directed = graph.is_directed()
        self._names.append(name)
        self._orders.append(graph.vcount())
        self._sizes.append(graph.ecount())
        self._ends += _packed_ends(graph)

    def flush(self) -> None:
        if self._names:
            self._union.add(self._names, self._parsed(), None, self._orders)
            self._clear()

    def _clear(self) -> None:
        self._names: list[Hashable] = []
        self._orders: list[int] = []
        self._sizes: list[int] = []
        self._ends = bytearray()

    def _parsed(self) -> Parsed:
        starts = np.cumsum([0, *self._orders])
        self._union.check_room(int(starts[-1]), sum(self._sizes))
        firsts = np.repeat(starts[:-1].astype(np.uint32), 2 * np.array(self._sizes))
        ends = (np.frombuffer(self._ends, np.uint32) + firsts).reshape(-1, 2)
        labels = Labels(np.arange(starts[-1]) - np.repeat(starts[:-1], self._orders))
        return of_library(Parsed("igraph", ends[:, 0], ends[:, 1], labels), self._directed)


def _packed_ends(graph: Any) -> bytes:
    """This takes a third of the time of any way that NumPy has."""
    ends: list[int] = functools.reduce(operator.iconcat, graph.get_edgelist(), [])
    return struct.pack(f"={len(ends)}I", *ends)
