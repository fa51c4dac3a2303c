"""A graph whose file lists vertices with ids, and edges with attributes and perhaps a direction."""

from collections.abc import Mapping, Sequence
from enum import IntEnum
from typing import Any

import numpy as np

from subcensus.readers.attributes import EdgeValues, VertexValues
from subcensus.readers.files.effort import Effort
from subcensus.readers.parsed import Parsed
from subcensus.readers.reading import Reading
from subcensus.readers.wording import WEIGHTS_IGNORED


class Way(IntEnum):
    """Which way an edge runs."""

    UNSAID = 0
    ARC = 1
    EDGE = 2
    MUTUAL = 3  # two arcs


class ListedGraph:
    def __init__(
        self, format: str, effort: Effort, reading: Reading, usual: Sequence[str] = ("weight",)
    ) -> None:
        self.format = format
        self.name = ""
        self.names: dict[str, str] = {}  # a name or "" for each listed id
        self.default = Way.UNSAID  # of the edges that do not say
        self.reason = ""  # where the file says so, if not just in its edges
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self.edges = effort.collector()
        self.weights = EdgeValues(reading, usual)
        self.vertex_values = VertexValues(reading)
        self._ways = bytearray()

    def vertex(self, id: str, name: str = "", attributes: Mapping[str, Any] = {}) -> None:
        self.vertex_values.add(self.edges.vertex(id), attributes)
        self.names[id] = name

    def edge(
        self, source: str, target: str, attributes: Mapping[str, Any], way: Way = Way.UNSAID
    ) -> None:
        self.edges.edge(source, target)
        self.weights.add(attributes)
        self._ways.append(way)

    def describe(self, count: int, attributes: Mapping[str, Any]) -> None:
        """Give their attributes to the last `count` edges, which went straight to `edges`."""
        self.weights.add(attributes, count)
        self._ways += bytes(count)

    def forget_ways(self) -> None:
        """Let the default hold for every edge."""
        self._ways = bytearray(len(self._ways))

    def parsed(self) -> Parsed:
        return self.completed(self.edges.parsed_with_names(self.format, self.names))

    def completed(self, parsed: Parsed) -> Parsed:
        """`parsed`, which has the edges and the labels, with all else that is known."""
        self.weights.give_to(parsed)
        self.vertex_values.give_to(parsed)
        parsed.notes += self.notes + [WEIGHTS_IGNORED] * self.weights.has_attributes
        parsed.warnings += self.warnings
        ways = np.frombuffer(self._ways or bytes(1), np.uint8)
        if not self.default and not ways.any():
            return parsed
        said = ways.any()
        ways = np.where(ways == Way.UNSAID, self.default or Way.EDGE, ways)
        directed = bool((ways == Way.ARC).any())
        reason = f"the file declares {'un' * (not directed)}directed edges"
        parsed.declare(directed, self.reason if self.reason and not said else reason)
        # In a graph that is undirected throughout, a directed reading takes the edges as written.
        mixed = directed or self.default is Way.ARC
        two_way = ways != Way.ARC if mixed else ways == Way.MUTUAL
        if self._ways and two_way.any():
            parsed.two_way = two_way
        return parsed


def say_once(messages: list[str], message: str) -> None:
    if message not in messages:
        messages.append(message)
